"""Simulated vehicles, leads and planners, and their plots. No ROS."""
