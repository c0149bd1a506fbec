"""Flags that say how to read a file of edges."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import byway
from byway.cli.flags import DefaultWeight, Directed
from byway.cli.groups import FlagGroup
from byway.cli.output import note, print_facts, say
from byway.errors import BywayError


@dataclass
class FileFlags(FlagGroup):
    """The options of `Graph.from_file`."""

    source: Annotated[str | None, Option(metavar="COLUMN", help="The column of each edge's start.")] = None
    target: Annotated[str | None, Option(metavar="COLUMN", help="The column of each edge's end.")] = None
    weight: Annotated[str | None, Option(metavar="COLUMN", help="The column or attribute of weights.")] = None
    unweighted: Annotated[bool, Option("--unweighted", help="Ignore weights: every edge weighs 1.")] = False
    default_weight: DefaultWeight = None
    directed: Directed = None
    link_id: Annotated[str | None, Option(metavar="COLUMN", help="The column of each link's id.")] = None
    one_way: Annotated[str | None, Option(metavar="COLUMN", help="The column that marks one-way links.")] = (
        None
    )
    directions: Annotated[
        list[str] | None,
        Option(
            "--direction",
            metavar="VALUE=WAY",
            help="What a value of that column means: forward, reverse, both or closed. Repeatable.",
        ),
    ] = None
    reverse_weight: Annotated[
        str | None, Option(metavar="COLUMN", help="The weights from target to source.")
    ] = None
    exclude: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=VALUE", help="Leave out the links with this value. Repeatable."),
    ] = None
    keep: Annotated[
        list[str] | None, Option(metavar="COLUMN", help="Carry a column in the index. Repeatable.")
    ] = None
    pair_mirrors: Annotated[
        bool | None,
        Option(help="Whether A to B and B to A are the two ways of one link.", show_default=False),
    ] = None
    terminals: Annotated[
        str | None,
        Option(metavar="COLUMN", help="The nodes' column that marks those which no route passes through."),
    ] = None
    terminal: Annotated[list[str] | None, Option(metavar="KEY", help="One such node. Repeatable.")] = None
    no_link_id: Annotated[bool, Option("--no-link-id", help="Take no column for ids.")] = False
    no_one_way: Annotated[bool, Option("--no-one-way", help="Take no column for directions.")] = False
    no_reverse_weight: Annotated[
        bool, Option("--no-reverse-weight", help="Take no column for reverse weights.")
    ] = False
    no_exclude: Annotated[bool, Option("--no-exclude", help="Keep links that are out of service.")] = False
    no_keep: Annotated[bool, Option("--no-keep", help="Carry neither capacity nor geometry.")] = False
    no_terminals: Annotated[bool, Option("--no-terminals", help="Let routes pass through zones.")] = False
    key: Annotated[
        str | None, Option(metavar="COLUMN", help="The nodes' column or attribute that names them.")
    ] = None
    nodes: Annotated[Path | None, Option(metavar="FILE", help="A file of nodes and coordinates.")] = None
    format: Annotated[
        str | None,
        Option(metavar="NAME", help="csv, tsv, edgelist, xlsx, dimacs, graphml, gml, tntp or mtx."),
    ] = None
    sheet: Annotated[str | None, Option(metavar="NAME", help="The sheet of a workbook.")] = None
    nulls: Annotated[
        list[str] | None,
        Option("--null", metavar="WORD", help="A word for nothing, in place of the usual. Repeatable."),
    ] = None
    header: Annotated[bool | None, Option(help="Whether the columns have names.", show_default=False)] = None
    delimiter: Annotated[
        str | None, Option(metavar="CHARACTER", help="One character, or comma, semicolon, tab or space.")
    ] = None
    decimal: Annotated[str | None, Option(metavar="MARK", help="The decimal mark: . or ,")] = None
    comments: Annotated[
        bool | None, Option(help="Whether lines that start with # are comments.", show_default=False)
    ] = None
    encoding: Annotated[str | None, Option(metavar="NAME", help="Such as utf-16 or cp1252.")] = None
    max_bytes: Annotated[int | None, Option(metavar="N", help="Raise the limit on the file's size.")] = None

    def given(self) -> dict[str, Any]:
        """The flags as options of `Graph.from_file`. It is empty if none was passed."""
        options = super().given()
        if not self.unweighted:
            del options["unweighted"]
        if self.terminal:
            if self.terminals:
                raise BywayError("--terminal and --terminals contradict each other.")
            options["terminals"] = options.pop("terminal")
        if self.directions:
            options["directions"] = dict(assigned("--direction", "VALUE=WAY", self.directions))
        if self.exclude:
            options["exclude"] = {}
            for column, value in assigned("--exclude", "COLUMN=VALUE", self.exclude):
                options["exclude"].setdefault(column, []).append(value)
        for switch in [name for name in options if name.startswith("no_")]:
            if options.pop(switch):
                if (name := switch.removeprefix("no_")) in options:
                    flag = name.replace("_", "-")
                    raise BywayError(f"--{flag} and --no-{flag} contradict each other.")
                options[name] = False
        return options

    def read(self, path: Path) -> Any:
        graph = byway.Graph.from_file(path, **self.given())
        if not (graph.weighted or self.unweighted):
            note(f"{path} has no weights, so every edge weighs 1.")
        return graph


def print_columns(columns_read: Mapping[str, str | list[str]]) -> None:
    """Says which columns of a file were used for what, and which were left."""
    if columns_read:
        say("Columns:")
        print_facts(
            {
                use: names if isinstance(names, str) else ", ".join(names)
                for use, names in columns_read.items()
            }
        )


def assigned(flag: str, form: str, texts: list[str]) -> Iterator[tuple[str, str]]:
    for text in texts:
        name, sign, value = text.partition("=")
        if not sign:
            raise BywayError(f"{flag} takes {form}, not {text!r}.")
        yield name, value
