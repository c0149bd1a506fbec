"""The graph formats, each of which makes a `Document`, and telling them apart."""
