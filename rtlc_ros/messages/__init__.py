"""What `sensing` and `commands` share: fields, stamps and ages of any message, without ROS."""
