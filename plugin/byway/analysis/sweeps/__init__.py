"""Many outages against many pairs, with every distance kept."""
