"""`byway report`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from byway.analysis.destination import check_destination
from byway.cli.connection import IndexFlags
from byway.cli.failures import FailureFlags, typed_key
from byway.cli.flags import IndexPlace, Json, Source, Target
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
    """Draws a route before and after failures, as one HTML page."""
    check_destination(output)
    with flags.index(place) as index:
        start, end = typed_key(index, source), typed_key(index, target)
        write_report(index, start, end, output, **failures.of(index), title=title)
    if as_json:
        print_json({"path": output})
    else:
        say(f"Wrote {output}.")
