"""Flags that choose the pairs and the scenarios of an analysis, and where it runs."""

import csv
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import combinations, permutations
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from byway import analysis
from byway.cli.connection import TEXT_OPTIONS
from byway.cli.failures import typed_key, typed_link
from byway.cli.file_flags import FileFlags
from byway.cli.groups import FlagGroup
from byway.errors import BywayError, missing_package
from byway.files.outages import read_pairs, read_scenarios
from byway.graph import Key
from byway.index import Index

_ALL_PAIRS_NODES = 1000


@dataclass
class PairFlags(FlagGroup):
    pairs: Annotated[Path | None, Option(metavar="FILE", help="A table of source and target.")] = None
    pair: Annotated[list[str] | None, Option(metavar="A,B", help="One pair. Repeatable.")] = None
    all_pairs: Annotated[bool, Option("--all-pairs", help="Every two nodes of a small network.")] = False

    def __post_init__(self) -> None:
        if bool(self.pairs or self.pair) == self.all_pairs:
            raise BywayError("Name the pairs with --pairs FILE or --pair A,B, or else pass --all-pairs.")

    def of(self, index: Index, file: FileFlags) -> list[tuple[Key, Key]]:
        if not self.all_pairs:
            listed = read_pairs(self.pairs, index._keys, **text_options(file)) if self.pairs else []
            return listed + [_typed_pair(index, text) for text in self.pair or ()]
        if index.node_count > _ALL_PAIRS_NODES:
            raise BywayError(
                f"--all-pairs serves up to {_ALL_PAIRS_NODES:,} nodes, and the index has "
                f"{index.node_count:,}. List the pairs that matter with --pairs FILE."
            )
        return list(permutations(index.nodes(), 2) if index.directed else combinations(index.nodes(), 2))


@dataclass
class ScenarioFlags(FlagGroup):
    scenarios: Annotated[
        Path | None,
        Option(metavar="FILE", help="A table of scenario, link, source, target, weight and node."),
    ] = None
    n_minus_1: Annotated[bool, Option("--n-1", help="Fail each link alone. This is the default.")] = False
    n_minus_2: Annotated[bool, Option("--n-2", help="Fail each two links together.")] = False
    among: Annotated[
        Path | None, Option(metavar="FILE", help="The links and nodes for --n-1 or --n-2, if not every link.")
    ] = None
    each_node: Annotated[bool, Option("--each-node", help="Fail each node alone.")] = False
    groups: Annotated[
        str | None, Option(metavar="COLUMN", help="Fail together the links that share a value here.")
    ] = None

    def __post_init__(self) -> None:
        others = bool(self.scenarios) + self.each_node + bool(self.groups)
        if others + self.n_minus_1 + self.n_minus_2 > 1 or (others and self.among):
            raise BywayError(
                "Choose one of --scenarios, --each-node, --groups, --n-1 and --n-2. "
                "--among goes with the last two."
            )

    @property
    def inputs(self) -> list[Path | None]:
        return [self.scenarios, self.among]

    def of(self, index: Index, file: FileFlags) -> Iterable[analysis.Scenario]:
        generate = analysis.n_minus_2 if self.n_minus_2 else analysis.n_minus_1
        if self.groups:
            return analysis.groups(index, by=self.groups)
        if (path := self.scenarios or self.among) is None:
            return generate(index, nodes=index.nodes() if self.each_node else None)
        listed = read_scenarios(path, index._keys, partial(_known_link, index), **text_options(file))
        if self.scenarios:
            return [analysis.Scenario(*failed) for failed in listed]
        edges, nodes, links = (
            [item for failed in listed for item in getattr(failed, kind)]
            for kind in ("edges", "nodes", "links")
        )
        return generate(index, edges, nodes, links=links)


@dataclass
class WorkFlags(FlagGroup):
    top: Annotated[int, Option(metavar="N", min=0, help="How many of the worst scenarios to print.")] = 10
    dask: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler's cluster.")] = (
        None
    )
    progress: Annotated[
        bool | None, Option(help="Show a bar. The default is to do so in a terminal.", show_default=False)
    ] = None

    @property
    def bar(self) -> bool:
        return sys.stderr.isatty() if self.progress is None else self.progress

    @contextmanager
    def executor(self) -> Iterator[Any]:
        if self.dask is None:
            yield None
            return
        try:
            from distributed import Client
        except ImportError:
            raise missing_package("dask[distributed]", "--dask") from None
        try:
            client = Client(self.dask, set_as_default=False)
        except (OSError, ValueError) as error:
            raise BywayError(f"Cannot reach a Dask scheduler at {self.dask}: {error}") from None
        with client:
            yield client


def text_options(file: FileFlags) -> dict[str, Any]:
    """The flags that hold for every file that a command reads."""
    return {name: value for name, value in file.given().items() if name in TEXT_OPTIONS}


def _known_link(index: Index, text: str) -> Any:
    link = typed_link(index, text)
    if index._method.names_links:  # Any other method refuses ids by its name, later.
        index._table.row_of(link)
    return link


def _typed_pair(index: Index, text: str) -> tuple[Key, Key]:
    try:
        source, target = next(csv.reader([text], skipinitialspace=True, strict=True))
    except (ValueError, csv.Error):
        raise BywayError(
            f"--pair takes A,B, not {text!r}. Put a key with a comma in double quotes."
        ) from None
    return typed_key(index, source), typed_key(index, target)
