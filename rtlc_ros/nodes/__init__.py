"""The filter nodes: parameters, topics, clocks and diagnostics."""
