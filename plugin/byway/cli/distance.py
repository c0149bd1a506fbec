"""`byway distance`."""

from collections.abc import Sequence
from typing import Annotated, Any

from typer import Option

import byway
from byway.cli.connection import IndexFlags
from byway.cli.failures import FailureFlags, typed_key
from byway.cli.file_flags import FileFlags
from byway.cli.flags import IndexPlace, Json, Limit, Source, Target
from byway.cli.output import print_json, print_table, say, shown
from byway.numerals import weight_text


def distance(
    place: IndexPlace,
    start: Source,
    end: Target,
    failures: FailureFlags,
    flags: IndexFlags,
    file: FileFlags,
    with_route: Annotated[bool, Option("--route", help="Show the way as well.")] = False,
    via: Annotated[list[str] | None, Option(metavar="KEY", help="Pass this node. Repeatable.")] = None,
    limit: Limit = None,
    as_json: Json = False,
) -> None:
    """Says how far it is from SOURCE to TARGET under failures."""
    with flags.index(place, file) as index:
        ends, failed = (typed_key(index, start), typed_key(index, end)), failures.of(index)
        stops = [typed_key(index, text) for text in via or ()]
        route = index.route(*ends, **failed, via=stops, limit=limit) if with_route or stops else None
        if stops and route:
            answer = byway.Answer(route.distance, route.distance / index.stretch)
        else:
            answer = index.distance(*ends, **failed, limit=limit)
    if as_json:
        fields = {name: getattr(answer, name) for name in ("distance", "lower_bound", "exact", "reachable")}
        print_json(
            {"source": ends[0], "target": ends[1], **fields, **({"route": route} if with_route else {})}
        )
        return
    say(_in_words(answer))
    if with_route and route:
        print_links(route.edges, route.links)


def print_links(edges: Sequence[Any], ids: Sequence[Any], **figures: Sequence[Any]) -> None:
    """A row for each edge, with further columns, and last its link's id if any has one."""
    columns = {**figures, **({"link": ids} if any(link is not None for link in ids) else {})}
    rows = [(u, v, weight_text(w), *more) for (u, v, w), *more in zip(edges, *columns.values(), strict=True)]
    print_table(("from", "to", "weight", *columns) if rows else (), rows)


def _in_words(answer: Any) -> str:
    if answer.exact:
        return shown(answer.distance)
    return f"at most {shown(answer.distance)}, at least {shown(answer.lower_bound)}"
