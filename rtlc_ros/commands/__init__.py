"""The planner's messages to numbers, and decisions back to messages. One file for each kind."""
