"""Readers for the files that people keep their networks in. docs/files.md is the manual.

Each format makes a `Document`, whose links are a `Table`. `finding` tells what its columns are for,
`link_rows` reads them batch by batch, and `assembly` joins the batches into a `Network`.
"""

from byway.files.from_networkx import convert_networkx
from byway.files.graphs import EdgeBatches, edge_batches, read_frame, read_graph
from byway.files.options import FileOptions

__all__ = ["EdgeBatches", "FileOptions", "convert_networkx", "edge_batches", "read_frame", "read_graph"]
