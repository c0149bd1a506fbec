"""`byway distance`."""

from typing import Annotated, Any

from typer import Option

from byway.cli.connection import IndexFlags
from byway.cli.failures import FailureFlags, typed_key
from byway.cli.flags import IndexPlace, Json, Source, Target
from byway.cli.output import print_json, print_table, say, shown


def distance(
    place: IndexPlace,
    source: Source,
    target: Target,
    failures: FailureFlags,
    flags: IndexFlags,
    with_route: Annotated[bool, Option("--route", help="Show the way as well.")] = False,
    as_json: Json = False,
) -> None:
    """Says how far it is from SOURCE to TARGET under failures."""
    with flags.index(place) as index:
        ends, failed = (typed_key(index, source), typed_key(index, target)), failures.of(index)
        answer = index.distance(*ends, **failed)
        route = index.route(*ends, **failed) if with_route else None
    if as_json:
        fields = {name: getattr(answer, name) for name in ("distance", "lower_bound", "exact", "reachable")}
        print_json({"source": ends[0], "target": ends[1], **fields, **({"route": route} if route else {})})
        return
    say(_in_words(answer))
    if route and route.edges:
        print_table(("from", "to", "weight"), route.edges)


def _in_words(answer: Any) -> str:
    if answer.exact:
        return shown(answer.distance)
    return f"at most {shown(answer.distance)}, at least {shown(answer.lower_bound)}"
