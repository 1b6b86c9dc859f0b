"""Estimates a vehicle's bounds from a recorded drive."""
