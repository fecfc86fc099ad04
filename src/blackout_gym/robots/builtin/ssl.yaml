format: 1
description: RobôCIn's four-wheeled Small Size League robot with a Logitech C922

body:
  radius: 0.09
  height: 0.146
  mass: 2.4  # with the wheels
  center_of_mass_height: 0.05

drive:
  wheel_angles_deg: [60, 135, 225, 300]
  wheel_distance: 0.081
  wheel_radius: 0.02475
  wheel_inertia: 0.00016  # with the geared rotor
  max_wheel_rpm: 1557
  max_wheel_torque: 0.07
  encoder_counts: 3413.333  # 1024 a motor turn, geared 18:60
  friction_along: 0.8
  friction_across: 0.05
  max_speed: 2.0
  max_turn_rate: 6.0
  latency: 0.02

camera:
  width: 640
  height: 480
  fx: 642.41
  fy: 642.54
  cx: 322.80
  cy: 239.76
  position: [0.09, 0.0, 0.17]
  pitch_deg: 16.7
  exposure: 0.016
  latency: 0.05

kicker:
  face_distance: 0.081
  max_speed: 6.5
  recharge: 1.0
  dribbler_grip: 1.5

# `noise` is left out: its defaults are this robot's figures.
