"""`byway sweep`."""

import csv
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import combinations, permutations
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from byway import analysis
from byway.analysis.scenarios import local_index
from byway.analysis.spreadsheet import check_destination
from byway.cli.critical import DecimalComma
from byway.cli.flags import IndexFlags, IndexPlace, Json, typed_key
from byway.cli.groups import FlagGroup
from byway.cli.output import print_json, print_table, say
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


def sweep(
    place: IndexPlace,
    study: StudyFlags,
    flags: IndexFlags,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="CSV", help="Write a row for each scenario and pair.")
    ] = None,
    changed_only: Annotated[bool, Option("--changed-only", help="Write only distances that change.")] = False,
    decimal_comma: DecimalComma = False,
    top: Annotated[int, Option(metavar="N", min=0, help="How many of the worst scenarios to print.")] = 10,
    dask: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler's cluster.")
    ] = None,
    progress: Annotated[
        bool | None, Option(help="Show a bar. The default is to do so in a terminal.", show_default=False)
    ] = None,
    as_json: Json = False,
) -> None:
    """Tries many outages against many pairs, and ranks them by the harm that they do."""
    if output:
        check_destination(output, study.pairs, study.scenarios, study.among)
    elif changed_only or decimal_comma:
        raise BywayError("--changed-only and --decimal-comma shape the CSV, so they need --output.")
    with flags.index(place) as handle:
        index = local_index(handle)
    scenarios, pairs = study.chosen_scenarios(index), study.chosen_pairs(index)
    with _executor(dask) as executor:
        with_bar = sys.stderr.isatty() if progress is None else progress
        result = analysis.sweep(index, scenarios, pairs, executor, progress=with_bar)
    if output:
        result.to_csv(output, changed_only=changed_only, decimal="," if decimal_comma else ".")
    harmful = [impact for impact in result.ranking() if impact.disconnected or impact.lengthened]
    counts = {
        "scenarios": len(result.scenarios),
        "pairs": len(pairs),
        "unreachable_pairs": int((result.baseline == float("inf")).sum()),
        "harmful": len(harmful),
        "disconnecting": sum(impact.disconnected > 0 for impact in harmful),
    }
    if as_json:
        print_json({**counts, "stretch": index.stretch, "path": output, "worst": harmful[:top]})
    else:
        _print_ranking(counts, harmful[:top], index.stretch)
        if output:
            say(f"Wrote {output}.")


def _print_ranking(counts: dict[str, int], worst: list[analysis.Impact], stretch: float | None) -> None:
    say(
        "Scenarios: {scenarios:,}. Pairs: {pairs:,}. Scenarios that do harm: {harmful:,}, "
        "of which {disconnecting:,} disconnect a pair.".format(**counts)
    )
    if counts["unreachable_pairs"]:
        say(f"Pairs with no route even when nothing is down: {counts['unreachable_pairs']:,}.")
    if stretch != 1:
        say("The index is approximate: disconnections are certain, and detours are estimates.")
    if worst:
        rows = (
            (i.scenario.name, i.disconnected, i.lengthened, i.worst_detour, i.total_detour) for i in worst
        )
        print_table(("scenario", "disconnected", "lengthened", "worst detour", "total detour"), rows)


def _typed_pair(index: Index, text: str) -> tuple[Key, Key]:
    try:
        source, target = next(csv.reader([text], skipinitialspace=True, strict=True))
    except (ValueError, csv.Error):
        raise BywayError(
            f"--pair takes A,B, not {text!r}. Put a key with a comma in double quotes."
        ) from None
    return typed_key(index, source), typed_key(index, target)


@contextmanager
def _executor(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise BywayError("--dask needs Dask: pip install 'byway[dask]'.") from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BywayError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client
