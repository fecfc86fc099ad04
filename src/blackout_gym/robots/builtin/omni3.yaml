format: 1
description: A three-wheeled Middle Size robot with an omnidirectional camera, after Cabecinhas

# The paper gives the layout but no measures: all figures here are estimates.
body: {radius: 0.22, height: 0.55, mass: 15, center_of_mass_height: 0.15}

drive:
  wheel_angles_deg: [60, 180, 300]
  wheel_distance: 0.19
  wheel_radius: 0.05
  wheel_inertia: 0.005
  max_wheel_rpm: 600
  max_wheel_torque: 1.2
  encoder_counts: 4096
  friction_along: 0.8
  friction_across: 0.05
  max_speed: 2.0
  max_turn_rate: 4.0
  latency: 0.02

camera:
  model: omnidirectional
  width: 480
  height: 480
  fx: 115
  fy: 115
  cx: 239.5
  cy: 239.5
  position: [0.0, 0.0, 0.75]
  pitch_deg: 0
  exposure: 0.008

# At the image's rim this distortion is about the share that the other robots' is in their corners.
noise: {distortion: 0.0015, camera_position: 0.004}
