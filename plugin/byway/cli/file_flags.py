"""Flags that say how to read a file of edges."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import byway
from byway.cli.flags import DefaultWeight, Directed
from byway.cli.groups import FlagGroup
from byway.cli.output import note


@dataclass
class FileFlags(FlagGroup):
    """The options of `Graph.from_file`."""

    source: Annotated[str | None, Option(metavar="COLUMN", help="The column of each edge's start.")] = None
    target: Annotated[str | None, Option(metavar="COLUMN", help="The column of each edge's end.")] = None
    weight: Annotated[str | None, Option(metavar="COLUMN", help="The column or attribute of weights.")] = None
    unweighted: Annotated[bool, Option("--unweighted", help="Ignore weights: every edge weighs 1.")] = False
    default_weight: DefaultWeight = None
    directed: Directed = None
    nodes: Annotated[Path | None, Option(metavar="FILE", help="A file of nodes and coordinates.")] = None
    format: Annotated[str | None, Option(metavar="NAME", help="csv, tsv, edgelist, dimacs or graphml.")] = (
        None
    )
    header: Annotated[bool | None, Option(help="Whether the columns have names.", show_default=False)] = None
    delimiter: Annotated[
        str | None, Option(metavar="CHARACTER", help="One character, or comma, semicolon, tab or space.")
    ] = None
    decimal: Annotated[str | None, Option(metavar="MARK", help="The decimal mark: . or ,")] = None
    comments: Annotated[
        bool | None, Option(help="Whether lines that start with # are comments.", show_default=False)
    ] = None
    encoding: Annotated[str | None, Option(metavar="NAME", help="Such as utf-16 or cp1252.")] = None
    max_bytes: Annotated[int | None, Option(metavar="N", help="Raise the limit on the file's size.")] = None

    def read(self, path: Path) -> Any:
        graph = byway.Graph.from_file(path, **self.given())
        if not (graph.weighted or self.unweighted):
            note(f"{path} has no weights, so every edge weighs 1.")
        return graph
