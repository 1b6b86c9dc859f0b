"""One cycle for any filter, as plain code that is given the time, in integer nanoseconds."""
