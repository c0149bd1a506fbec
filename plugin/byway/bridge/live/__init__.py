"""Live indexes, which the plugin keeps: declaring one, and downloading one state of its graph."""
