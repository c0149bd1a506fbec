"""Flags that choose the pairs and the scenarios of a sweep."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations, permutations
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from byway import analysis
from byway.cli.failures import typed_key
from byway.cli.groups import FlagGroup
from byway.errors import BywayError
from byway.files.outages import read_pairs, read_scenarios
from byway.graph import Key
from byway.index import Index

_ALL_PAIRS_NODES = 1000


@dataclass
class StudyFlags(FlagGroup):
    """What a sweep asks: its pairs, its scenarios, and how to read their files."""

    pairs: Annotated[Path | None, Option(metavar="FILE", help="A table of source and target.")] = None
    pair: Annotated[list[str] | None, Option(metavar="A,B", help="One pair. Repeatable.")] = None
    all_pairs: Annotated[bool, Option("--all-pairs", help="Every two nodes of a small network.")] = False
    scenarios: Annotated[
        Path | None, Option(metavar="FILE", help="A table of scenario, source, target, weight and node.")
    ] = None
    n_minus_1: Annotated[bool, Option("--n-1", help="Fail each link alone. This is the default.")] = False
    n_minus_2: Annotated[bool, Option("--n-2", help="Fail each two links together.")] = False
    among: Annotated[
        Path | None, Option(metavar="FILE", help="The links and nodes for --n-1 or --n-2, if not every link.")
    ] = None
    encoding: Annotated[str | None, Option(metavar="NAME", help="Of the files read, such as cp1252.")] = None
    decimal: Annotated[str | None, Option(metavar="MARK", help="Of the files read: . or ,")] = None
    comments: Annotated[
        bool | None, Option(help="Whether lines that start with # are comments.", show_default=False)
    ] = None

    def __post_init__(self) -> None:
        if bool(self.pairs or self.pair) == self.all_pairs:
            raise BywayError("Name the pairs with --pairs FILE or --pair A,B, or else pass --all-pairs.")
        if bool(self.scenarios) + self.n_minus_1 + self.n_minus_2 > 1 or (self.scenarios and self.among):
            raise BywayError("Choose one of --scenarios, --n-1 and --n-2. --among goes with the last two.")

    def chosen_pairs(self, index: Index) -> list[tuple[Key, Key]]:
        if not self.all_pairs:
            listed = read_pairs(self.pairs, index._keys, **self._reading()) if self.pairs else []
            return listed + [_typed_pair(index, text) for text in self.pair or ()]
        if index.node_count > _ALL_PAIRS_NODES:
            raise BywayError(
                f"--all-pairs serves up to {_ALL_PAIRS_NODES:,} nodes, and the index has "
                f"{index.node_count:,}. List the pairs that matter with --pairs FILE."
            )
        return list(permutations(index.nodes(), 2) if index.directed else combinations(index.nodes(), 2))

    def chosen_scenarios(self, index: Index) -> Iterable[analysis.Scenario]:
        generate = analysis.n_minus_2 if self.n_minus_2 else analysis.n_minus_1
        path = self.scenarios or self.among
        if path is None:
            return generate(index)
        listed = read_scenarios(path, index._keys, **self._reading())
        if self.scenarios:
            return [analysis.Scenario(*failed) for failed in listed]
        edges = [edge for failed in listed for edge in failed.edges]
        return generate(index, edges, [node for failed in listed for node in failed.nodes])

    def _reading(self) -> dict[str, Any]:
        return {"encoding": self.encoding, "decimal": self.decimal, "comments": self.comments}


def _typed_pair(index: Index, text: str) -> tuple[Key, Key]:
    try:
        source, target = next(csv.reader([text], skipinitialspace=True, strict=True))
    except (ValueError, csv.Error):
        raise BywayError(
            f"--pair takes A,B, not {text!r}. Put a key with a comma in double quotes."
        ) from None
    return typed_key(index, source), typed_key(index, target)
