"""`byway sweep`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from byway import analysis
from byway.analysis.destination import check_destination
from byway.analysis.scenarios import local_index
from byway.cli.connection import IndexFlags
from byway.cli.file_flags import FileFlags
from byway.cli.flags import DecimalComma, IndexPlace, Json
from byway.cli.output import print_json, print_table, say
from byway.cli.study import PairFlags, ScenarioFlags, WorkFlags
from byway.errors import BywayError


def sweep(
    place: IndexPlace,
    asked: PairFlags,
    chosen: ScenarioFlags,
    work: WorkFlags,
    flags: IndexFlags,
    file: FileFlags,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="CSV", help="Write a row for each scenario and pair.")
    ] = None,
    changed_only: Annotated[bool, Option("--changed-only", help="Write only distances that change.")] = False,
    decimal_comma: DecimalComma = False,
    as_json: Json = False,
) -> None:
    """Tries many outages against many pairs, and ranks them by harm."""
    if output:
        check_destination(output, *flags.inputs(place, file), asked.pairs, *chosen.inputs)
    elif changed_only or decimal_comma:
        raise BywayError("--changed-only and --decimal-comma shape the CSV, so they need --output.")
    with flags.index(place, file, keep=[chosen.groups]) as handle:
        index = local_index(handle)
    scenarios, pairs = chosen.of(index, file), asked.of(index, file)
    with work.executor() as executor:
        result = analysis.sweep(index, scenarios, pairs, executor, progress=work.bar)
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
        print_json({**counts, "stretch": index.stretch, "path": output, "worst": harmful[: work.top]})
    else:
        _print_ranking(counts, harmful[: work.top], index.stretch)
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
