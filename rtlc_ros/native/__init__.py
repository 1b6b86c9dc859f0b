"""Runs the filters' inner modules as machine code, where that was built from this very source."""
