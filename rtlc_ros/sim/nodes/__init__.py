"""The simulated plants and planners, as ROS nodes."""
