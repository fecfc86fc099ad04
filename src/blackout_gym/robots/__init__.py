"""A robot as data: its drive, odometry, camera and noise figures."""
