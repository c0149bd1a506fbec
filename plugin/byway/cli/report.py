"""`byway report`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from byway.analysis.scenarios import local_index
from byway.analysis.spreadsheet import check_destination
from byway.cli.flags import FailureFlags, IndexFlags, IndexPlace, Json, Source, Target, typed_key
from byway.cli.output import print_json, say
from byway.report import write_report


def report(
    place: IndexPlace,
    source: Source,
    target: Target,
    failures: FailureFlags,
    flags: IndexFlags,
    output: Annotated[Path, Option("--output", "-o", metavar="HTML", help="The page to write.")] = Path(
        "report.html"
    ),
    title: Annotated[str | None, Option(metavar="TEXT", help="A name for the outage.")] = None,
    as_json: Json = False,
) -> None:
    """Draws the network, the failures and the route before and after them, on one HTML page."""
    check_destination(output)
    with flags.index(place) as handle:
        index = local_index(handle)
    start, end = typed_key(index, source), typed_key(index, target)
    write_report(index, start, end, output, **failures.of(index), title=title)
    if as_json:
        print_json({"path": output})
    else:
        say(f"Wrote {output}.")
