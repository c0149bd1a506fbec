"""`byway critical`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from byway.analysis.critical import write_critical
from byway.analysis.destination import check_destination
from byway.cli.connection import IndexFlags
from byway.cli.failures import FailureFlags, typed_key
from byway.cli.flags import DecimalComma, IndexPlace, Json, Source, Target
from byway.cli.output import print_json, print_table, say, shown
from byway.errors import BywayError


def critical(
    place: IndexPlace,
    source: Source,
    target: Target,
    failures: FailureFlags,
    flags: IndexFlags,
    top: Annotated[int | None, Option(metavar="N", min=1, help="Print only the N worst links.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="CSV", help="Also write every link to this file.")
    ] = None,
    decimal_comma: DecimalComma = False,
    as_json: Json = False,
) -> None:
    """Ranks a route's links by the detour that each failure causes."""
    if output:
        check_destination(output)
    elif decimal_comma:
        raise BywayError("--decimal-comma shapes the CSV, so it needs --output.")
    with flags.index(place) as index:
        ends, failed = (typed_key(index, source), typed_key(index, target)), failures.of(index)
        links = index.critical(*ends, **failed)
        answer = index.distance(*ends, **failed)
    if output:
        write_critical(links, answer.distance, output, "," if decimal_comma else ".")
    if as_json:
        fields = ("edge", "distance", "detour", "reachable")
        ranked = [{name: getattr(link, name) for name in fields} for link in links[:top]]
        question = {"source": ends[0], "target": ends[1]}
        print_json({**question, "distance": answer.distance, "reachable": answer.reachable, "links": ranked})
    elif not answer.reachable:
        say(f"There is no route from {source} to {target}.")
    else:
        say(f"The distance is {shown(answer.distance)}." + " If one link of the route fails:" * bool(links))
        rows = [(*link.edge, link.distance, link.detour if link.reachable else None) for link in links[:top]]
        print_table(("from", "to", "weight", "distance", "detour") if rows else (), rows)
    if output and not as_json:
        say(f"Wrote {output}.")
