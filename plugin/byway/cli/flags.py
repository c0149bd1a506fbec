"""The single arguments and flags that commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
IndexName = Annotated[str, Argument(metavar="NAME", help="The name of the index in the database.")]
IndexPlace = Annotated[
    str, Argument(metavar="INDEX", help="An index file, a file of links, or a name in the database.")
]
Source = Annotated[str, Argument(metavar="SOURCE", help="The key of the first node.")]
Target = Annotated[str, Argument(metavar="TARGET", help="The key of the last node.")]
EdgeFile = Annotated[
    Path, Argument(metavar="EDGES", help="A file of links: CSV, xlsx, GraphML, TNTP and more.")
]
Directed = Annotated[
    bool | None,
    Option("--directed/--undirected", help="Whether edges lead one way only.", show_default=False),
]
DefaultWeight = Annotated[float | None, Option(metavar="N", help="The weight of edges that lack one.")]
DecimalComma = Annotated[
    bool, Option("--decimal-comma", help="Write the CSV with decimal commas and semicolons.")
]
Limit = Annotated[float | None, Option(metavar="N", help="Count what is farther than this as unreachable.")]
Towards = Annotated[bool, Option("--towards", help="Measure the way to the sources, not from them.")]
