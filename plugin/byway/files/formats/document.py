"""What a format makes of its file, before any column has a meaning."""

from dataclasses import dataclass

from byway.files.formats.nodes import Nodes
from byway.files.tables.table import Table
from byway.graph.arrays import Array, Ints


@dataclass(frozen=True)
class Document:
    links: Table
    nodes: Nodes

    directed: bool | None = None
    """What a graph format says. Its first two columns hold the ends, as codes. A mere table says None."""

    weight: int | None = None
    """The column that the format weighs by."""

    one_way: int | None = None
    """The column in which the format marks each link as directed or not."""

    ids: Array | None = None
    """The ids that the format gives its links."""

    finds_ids: bool = True

    node_data: Table | None = None
    """What the format says about each node, in the order of their codes."""

    terminals: Ints | None = None
