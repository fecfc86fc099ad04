"""ROS 1 and ROS 2 bags, read as a logged run, and MCAP files for ROS tools to show."""
