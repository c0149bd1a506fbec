"""The arguments and flags that commands share."""

import csv
import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import byway
from byway.cli.groups import FlagGroup
from byway.errors import BywayError

Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
IndexName = Annotated[str, Argument(metavar="NAME", help="The name of the index in the database.")]
IndexPlace = Annotated[str, Argument(metavar="INDEX", help="An index file, or a name in the database.")]
Source = Annotated[str, Argument(metavar="SOURCE", help="The key of the first node.")]
Target = Annotated[str, Argument(metavar="TARGET", help="The key of the last node.")]
EdgeFile = Annotated[Path, Argument(metavar="EDGES", help="CSV, TSV, an edge list, DIMACS or GraphML.")]
Directed = Annotated[
    bool | None,
    Option("--directed/--undirected", help="Whether edges lead one way only.", show_default=False),
]
DefaultWeight = Annotated[float | None, Option(metavar="N", help="The weight of edges that lack one.")]


@dataclass(repr=False)
class Connection(FlagGroup):
    uri: Annotated[str | None, Option("--uri", envvar="NEO4J_URI", help="The address of Neo4j.")] = None
    username: Annotated[str, Option(envvar="NEO4J_USERNAME", help="The user to sign in as.")] = "neo4j"
    password: Annotated[
        str | None, Option(envvar="NEO4J_PASSWORD", help="Other users can see a flag: prefer the variable.")
    ] = None
    database: Annotated[
        str | None, Option(envvar="NEO4J_DATABASE", help="The database, if not the user's home database.")
    ] = None

    def open(self) -> Any:
        """A `Database`, to be used in a `with` statement."""
        auth = None if self.password is None else (self.username, self.password)
        return byway.connect(self.uri, auth=auth, database=self.database)


@dataclass(repr=False)
class IndexFlags(Connection):
    allow_stale: Annotated[
        bool, Option("--allow-stale", help="Answer even if the graph has changed since the last sync.")
    ] = False

    @contextmanager
    def index(self, place: str) -> Iterator[Any]:
        """The `Index` in the file `place`, or else the handle of that name in the database."""
        if _means_file(place):
            yield byway.load(place)
        else:
            with self.open() as database:
                yield database.index(place, allow_stale=self.allow_stale)


def _means_file(place: str) -> bool:
    from byway.index.file import is_index_file

    path = Path(place)
    if path.is_absolute() or place.startswith(("./", "../")) or path.suffix == ".byway":
        return True
    return is_index_file(path) or (bool(path.suffix) and path.is_file())


def typed_key(index: Any, text: str) -> int | str:
    """The key that a person means by `text`, in a local index or one in the database."""
    key: int | str = (index._keys.from_text if isinstance(index, byway.Index) else index._key_from_text)(text)
    return key


@dataclass
class FailureFlags(FlagGroup):
    fail_edge: Annotated[
        list[str] | None,
        Option(metavar="A,B[,WEIGHT]", help="Fail the edges from A to B, or one of that weight. Repeatable."),
    ] = None
    fail_node: Annotated[list[str] | None, Option(metavar="KEY", help="Fail a node. Repeatable.")] = None

    def of(self, index: Any) -> dict[str, list[Any]]:
        """`failed_edges` and `failed_nodes`, as the lookups of `index` take them."""
        return {
            "failed_edges": [_typed_edge(index, text) for text in self.fail_edge or ()],
            "failed_nodes": [typed_key(index, text) for text in self.fail_node or ()],
        }


def _typed_edge(index: Any, text: str) -> tuple[Any, ...]:
    try:
        source, target, *rest = next(csv.reader([text], skipinitialspace=True, strict=True))
        weight = [float(",".join(rest))] if rest else []
    except (ValueError, csv.Error):
        raise BywayError(
            f"--fail-edge takes A,B or A,B,WEIGHT, not {text!r}. Put a key with a comma in double quotes."
        ) from None
    return typed_key(index, source), typed_key(index, target), *weight


@dataclass
class FileFlags(FlagGroup):
    """The options of `Graph.from_file`."""

    source: Annotated[str | None, Option(metavar="COLUMN", help="The column of each edge's start.")] = None
    target: Annotated[str | None, Option(metavar="COLUMN", help="The column of each edge's end.")] = None
    weight: Annotated[str | None, Option(metavar="COLUMN", help="The column or attribute of weights.")] = None
    unweighted: Annotated[bool, Option("--unweighted", help="Ignore weights: every edge weighs 1.")] = False
    default_weight: DefaultWeight = None
    directed: Directed = None
    nodes: Annotated[Path | None, Option(metavar="FILE", help="A file of nodes and coordinates.")] = None
    format: Annotated[str | None, Option(metavar="NAME", help="csv, tsv, edgelist, dimacs or graphml.")] = (
        None
    )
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

    def read(self, path: Path) -> Any:
        return byway.Graph.from_file(path, **self.given())


class MethodFlags(FlagGroup):
    """`--method`, and a flag for each option of any method. The method itself checks the values.

    An option that is named like a file flag is told apart by a prefix, as in `--method-max-bytes`.
    """

    _PREFIX = "method_"

    def __init__(self, **flags: Any) -> None:
        vars(self).update({name.removeprefix(self._PREFIX): value for name, value in flags.items()})

    @classmethod
    def parameters(cls) -> list[inspect.Parameter]:
        from byway.methods import method_named, method_names

        taken = {parameter.name for parameter in FileFlags.parameters()}
        takers: dict[tuple[str, type], list[str]] = {}
        for method in method_names():
            for name, field in method_named(method).options.model_fields.items():
                flag = cls._PREFIX * (name in taken) + name
                takers.setdefault((flag, bool if field.annotation is bool else str), []).append(method)
        helps: dict[tuple[str, type], str]
        helps = {("method", str): f"One of {', '.join(method_names())}. The default is exact."}
        helps |= {flag: f"An option of: {', '.join(methods)}." for flag, methods in takers.items()}
        return [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=None,
                annotation=Annotated[kind | None, Option(metavar="VALUE", help=text, show_default=False)],
            )
            for (name, kind), text in helps.items()
        ]
