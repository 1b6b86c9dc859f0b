"""Simulated vehicles, sensors, planners and scenes, and the loop that joins them."""
