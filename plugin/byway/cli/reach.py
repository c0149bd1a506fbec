"""`byway reach` and `byway affected`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

from byway.analysis.destination import check_destination
from byway.analysis.spreadsheet import Sheet
from byway.cli.connection import IndexFlags
from byway.cli.failures import FailureFlags, typed_key
from byway.cli.file_flags import FileFlags
from byway.cli.flags import DecimalComma, IndexPlace, Json, Limit, Towards
from byway.cli.groups import FlagGroup
from byway.cli.output import print_json, print_table, say
from byway.errors import BywayError

Sources = Annotated[list[str], Argument(metavar="SOURCE...", help="The keys of one or more nodes.")]

_PRINTED = 50


@dataclass
class RowFlags(FlagGroup):
    """Where a list of nodes goes."""

    top: Annotated[int | None, Option(metavar="N", min=0, help="Print N rows: 50, or in JSON all.")] = None
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="CSV", help="Also write every row to this file.")
    ] = None
    decimal_comma: DecimalComma = False
    as_json: Json = False

    def check(self, *inputs: Path) -> None:
        if self.output:
            check_destination(self.output, *inputs)
        elif self.decimal_comma:
            raise BywayError("--decimal-comma shapes the CSV, so it needs --output.")

    def give(self, headline: str, facts: dict[str, Any], columns: dict[str, Any]) -> None:
        if self.output:
            Sheet("," if self.decimal_comma else ".").write_columns(self.output, columns)
        top = _PRINTED if self.top is None and not self.as_json else self.top
        rows = list(
            zip(*(np.asarray(column[:top], object).tolist() for column in columns.values()), strict=True)
        )
        if self.as_json:
            print_json({**facts, "nodes": [dict(zip(columns, row, strict=True)) for row in rows]})
            return
        say(headline)
        print_table(list(columns) if rows else (), rows)
        if rows and (left := len(columns["node"]) - len(rows)):
            say(f"{left:,} more are left out. See --top and --output.")
        if self.output:
            say(f"Wrote {self.output}.")


def reach(
    place: IndexPlace,
    starts: Sources,
    failures: FailureFlags,
    rows: RowFlags,
    flags: IndexFlags,
    file: FileFlags,
    limit: Limit = None,
    towards: Towards = False,
) -> None:
    """Lists the nodes in reach of the nearest SOURCE, nearest first."""
    rows.check(*flags.inputs(place, file), *failures.inputs)
    with flags.index(place, file) as index:
        sources = [typed_key(index, text) for text in starts]
        found = index.reach(sources, **failures.of(index), limit=limit, towards=towards)
        count, stretch = index.node_count, index.stretch
    order = np.argsort(found.distances, kind="stable")
    columns = {
        "node": found.nodes[order],
        "distance": found.distances[order],
        "nearest": found.nearest[order],
    }
    caveat = " The index is approximate, so these distances are upper bounds." * (stretch != 1)
    headline = f"In reach: {len(found):,} of {count:,} nodes.{caveat}"
    rows.give(headline, {"sources": sources, "count": len(found)}, columns)


def affected(
    place: IndexPlace,
    starts: Sources,
    failures: FailureFlags,
    rows: RowFlags,
    flags: IndexFlags,
    file: FileFlags,
    towards: Towards = False,
) -> None:
    """Lists the nodes that lose their nearest SOURCE, or get farther from it."""
    rows.check(*flags.inputs(place, file), *failures.inputs)
    with flags.index(place, file) as index:
        sources = [typed_key(index, text) for text in starts]
        found = index.affected(sources, **failures.of(index), towards=towards)
    cut_off = int(np.isinf(found.after).sum())
    headline = f"Nodes whose distance changes: {len(found):,}. Cut off: {cut_off:,}."
    rows.give(headline, {"sources": sources, "count": len(found), "cut_off": cut_off}, found.to_dict())
