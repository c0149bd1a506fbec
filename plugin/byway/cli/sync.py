"""`byway sync`."""

from dataclasses import dataclass
from typing import Annotated, Any

from typer import Option

from byway.cli.connection import Connection
from byway.cli.flags import DefaultWeight, Directed, IndexName, Json
from byway.cli.groups import FlagGroup
from byway.cli.method_flags import MethodFlags
from byway.cli.output import note, print_json, say
from byway.cli.summary import Verbose, print_summary


@dataclass
class SyncFlags(FlagGroup):
    node_label: Annotated[
        list[str] | None, Option(metavar="LABEL", help="Index nodes with this label, not all. Repeatable.")
    ] = None
    relationship_type: Annotated[
        list[str] | None, Option(metavar="TYPE", help="Index this type, not all. Repeatable.")
    ] = None
    key: Annotated[str | None, Option(metavar="PROPERTY", help="The property that names a node.")] = None
    weight: Annotated[str | None, Option(metavar="PROPERTY", help="The property of weights.")] = None
    directed: Directed = None
    default_weight: DefaultWeight = None
    streaming: Annotated[
        bool | None, Option(show_default=False, help="Build in one pass, without holding the edges.")
    ] = None


def sync(
    name: IndexName,
    flags: SyncFlags,
    method: MethodFlags,
    connection: Connection,
    watch: Annotated[bool, Option("--watch", help="Keep running, and sync after every change.")] = False,
    interval: Annotated[
        float, Option(metavar="SECONDS", min=0.01, help="How often --watch looks for changes.")
    ] = 2.0,
    as_json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Builds an index in the database, or brings it up to date.

    With no options, an existing index keeps those of its last sync.
    """
    with connection.open() as database:
        _show(name, database.sync(name, **flags.given(), **method.given()), as_json, verbose)
        if watch:
            note("Watching for changes. Stop with Ctrl-C.")
            for index in database.watch(name, interval=interval):
                _show(name, index, as_json, verbose)


def _show(name: str, index: Any, as_json: bool, verbose: bool) -> None:
    if as_json:
        print_json({"name": name, "rebuilt": index.rebuilt, "options": index.options, **index.summary})
    elif index.rebuilt:
        say(f"Synced {name!r}.")
        print_summary(index.summary, verbose)
    else:
        say(f"{name!r} is up to date.")
