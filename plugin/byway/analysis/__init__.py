"""What-if analysis over an index."""
