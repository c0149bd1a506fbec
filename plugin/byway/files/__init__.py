"""Readers for the files that people keep their networks in. docs/files.md is the manual."""

from byway.files.from_networkx import convert_networkx
from byway.files.graphs import EdgeBatches, edge_batches, read_graph
from byway.files.options import FileOptions

__all__ = ["EdgeBatches", "FileOptions", "convert_networkx", "edge_batches", "read_graph"]
