"""`byway report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from byway.analysis.destination import check_destination
from byway.cli.connection import IndexFlags
from byway.cli.failures import FailureFlags, typed_key
from byway.cli.file_flags import FileFlags
from byway.cli.flags import IndexPlace, Json, Source, Towards
from byway.cli.output import print_json, say
from byway.errors import BywayError
from byway.report import write_report


def report(
    place: IndexPlace,
    start: Source,
    failures: FailureFlags,
    flags: IndexFlags,
    file: FileFlags,
    end: Annotated[
        str | None,
        Argument(metavar="[TARGET]", help="The last node. Without one, the whole outage is drawn."),
    ] = None,
    also_from: Annotated[
        list[str] | None,
        Option(metavar="KEY", help="A further source, where there is no TARGET. Repeatable."),
    ] = None,
    towards: Towards = False,
    output: Annotated[Path, Option("--output", "-o", metavar="HTML", help="The page to write.")] = Path(
        "report.html"
    ),
    title: Annotated[str | None, Option(metavar="TEXT", help="A name for the outage.")] = None,
    as_json: Json = False,
) -> None:
    """Draws a route or a whole outage, before and after, as one HTML page."""
    check_destination(output, *flags.inputs(place, file), *failures.inputs)
    if also_from and end is not None:
        raise BywayError("--also-from is for a report on a whole outage, so leave TARGET out.")
    with flags.index(place, file) as index:
        sources = [typed_key(index, text) for text in (start, *(also_from or ()))]
        source, target = (sources, None) if end is None else (sources[0], typed_key(index, end))
        write_report(index, source, target, output, **failures.of(index), title=title, towards=towards)
    if as_json:
        print_json({"path": output})
    else:
        say(f"Wrote {output}.")
