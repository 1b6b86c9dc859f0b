"""A node's decisions as plain code that is given the time, in integer nanoseconds."""
