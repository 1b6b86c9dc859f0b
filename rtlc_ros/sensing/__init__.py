"""Messages to states. Each kind of sensor message has a file of its own."""
