"""`byway critical`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from byway.analysis.critical import printed_detour, write_critical
from byway.analysis.destination import check_destination
from byway.cli.connection import IndexFlags
from byway.cli.distance import print_links
from byway.cli.failures import FailureFlags, typed_key
from byway.cli.file_flags import FileFlags
from byway.cli.flags import DecimalComma, IndexPlace, Json, Source, Target
from byway.cli.output import print_json, say, shown
from byway.errors import BywayError


def critical(
    place: IndexPlace,
    start: Source,
    end: Target,
    failures: FailureFlags,
    flags: IndexFlags,
    file: FileFlags,
    top: Annotated[int | None, Option(metavar="N", min=1, help="Print only the N worst links.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="CSV", help="Also write every link to this file.")
    ] = None,
    decimal_comma: DecimalComma = False,
    as_json: Json = False,
) -> None:
    """Ranks a route's links by the detour that each failure causes."""
    if output:
        check_destination(output, *flags.inputs(place, file), *failures.inputs)
    elif decimal_comma:
        raise BywayError("--decimal-comma shapes the CSV, so it needs --output.")
    with flags.index(place, file) as index:
        ends, failed = (typed_key(index, start), typed_key(index, end)), failures.of(index)
        links = index.critical(*ends, **failed)
        answer = index.distance(*ends, **failed)
    if output:
        write_critical(links, answer.distance, output, "," if decimal_comma else ".")
    if as_json:
        fields = ("edge", "distance", "detour", "reachable", "link")
        ranked = [{name: getattr(link, name) for name in fields} for link in links[:top]]
        question = {"source": ends[0], "target": ends[1]}
        print_json({**question, "distance": answer.distance, "reachable": answer.reachable, "links": ranked})
    elif not answer.reachable:
        say(f"There is no route from {start} to {end}.")
    else:
        say(f"The distance is {shown(answer.distance)}." + " If one link of the route fails:" * bool(links))
        worst = links[:top]
        print_links(
            [link.edge for link in worst],
            [link.link for link in worst],
            distance=[link.distance for link in worst],
            detour=[printed_detour(link, answer.distance) if link.reachable else None for link in worst],
        )
    if output and not as_json:
        say(f"Wrote {output}.")
