"""What a robot remembers of the things round it.

It keeps them in the frame of its own odometry, so a jump of the pose does not move them.
"""
