"""What is wrong with a configuration, judged by a few seconds of a robot's messages."""
