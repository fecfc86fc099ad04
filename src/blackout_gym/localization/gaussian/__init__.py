"""The `default` localizer: a particle filter whose particles are Gaussians.

Each particle is a Kalman filter over the pose and the robot's own calibration errors. Many are
needed while the robot could be in several places, and one or two once it knows.
"""
