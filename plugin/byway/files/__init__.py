"""Readers for the files that people keep their networks in. docs/files.md is the manual.

Each of `formats` makes a `Document`, whose links are one of `tables`. `links` finds what its columns are
for, reads them batch by batch, and joins the batches into a `Network`.
"""

from byway.files.from_networkx import convert_networkx
from byway.files.graphs import EdgeBatches, edge_batches, read_frame, read_graph
from byway.files.options import FileOptions

__all__ = ["EdgeBatches", "FileOptions", "convert_networkx", "edge_batches", "read_frame", "read_graph"]
