"""`byway sync`."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

from typer import Option

from byway.bridge.live.declaring import described
from byway.cli.connection import Connection
from byway.cli.file_flags import assigned
from byway.cli.flags import DefaultWeight, Directed, IndexName, Json
from byway.cli.groups import FlagGroup
from byway.cli.method_flags import MethodFlags
from byway.cli.output import note, print_facts, print_json, say
from byway.cli.summary import Verbose, print_summary
from byway.errors import BywayError
from byway.graph.keys import spelled_integer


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
    link_id: Annotated[str | None, Option(metavar="PROPERTY", help="The property of each link's id.")] = None
    one_way: Annotated[
        str | None, Option(metavar="PROPERTY", help="The property that marks one-way links.")
    ] = None
    reverse_weight: Annotated[
        str | None, Option(metavar="PROPERTY", help="The weights from end to start.")
    ] = None
    exclude: Annotated[
        list[str] | None,
        Option(metavar="PROPERTY=VALUE", help="Leave out the relationships with this value. Repeatable."),
    ] = None
    pair_mirrors: Annotated[
        bool | None,
        Option(help="Whether A to B and B to A are the two ways of one link.", show_default=False),
    ] = None
    keep: Annotated[
        list[str] | None, Option(metavar="PROPERTY", help="Carry a property in the index. Repeatable.")
    ] = None
    terminals: Annotated[
        str | None, Option(metavar="PROPERTY", help="It is true on the nodes that no route passes through.")
    ] = None
    terminal: Annotated[list[str] | None, Option(metavar="KEY", help="One such node. Repeatable.")] = None
    live: Annotated[
        bool | None,
        Option(show_default=False, help="Let the plugin follow every write, with no further sync."),
    ] = None
    streaming: Annotated[
        bool | None, Option(show_default=False, help="Build in one pass, without holding the edges.")
    ] = None

    def given(self) -> dict[str, Any]:
        """The flags as options of `Database.sync`."""
        options = super().given()
        if self.terminal:
            if self.terminals:
                raise BywayError("--terminal and --terminals contradict each other.")
            keys = options.pop("terminal")
            options["terminals"] = [*keys, *(key for key in map(spelled_integer, keys) if key is not None)]
        if self.exclude:
            options["exclude"] = {}
            for name, text in assigned("--exclude", "PROPERTY=VALUE", self.exclude):
                options["exclude"].setdefault(name, []).extend(_meanings(text))
        return options


def _meanings(text: str) -> list[Any]:
    """The text itself, and the boolean or number that it spells. A command line cannot say which is meant."""
    if text.lower() in ("true", "false"):
        return [text, text.lower() == "true"]
    if re.fullmatch(r"-?(0|[1-9]\d{0,14})\.\d+", text):
        return [text, float(text)]
    return [text] if (number := spelled_integer(text)) is None else [text, number]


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
    covered = described(index._connection, index._generation)
    if as_json:
        state = {"name": name, "rebuilt": index.rebuilt, "live": False, "options": index.options}
        print_json(
            {**state, "projection": index._generation.projection.model_dump(mode="json"), **index.summary}
        )
    elif index.rebuilt:
        say(f"Synced {name!r}.")
        print_facts(covered)
        say("The index:")
        print_summary(index.summary, verbose)
    else:
        say(f"{name!r} is up to date.")
        print_facts(covered)
