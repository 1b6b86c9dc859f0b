"""The ROS 2 nodes: parameters, topics and clocks. Decisions are made in `gate`."""
