"""Bringing a stored index up to date, and loading a graph."""
