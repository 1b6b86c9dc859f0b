"""A robot with a footprint and a scanner, among walls and posts."""
