"""Flags that find a database, or an index in a file or a database."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import byway
from byway.cli.groups import FlagGroup


@dataclass(repr=False)
class Connection(FlagGroup):
    uri: Annotated[
        str | None,
        Option(
            "--uri",
            metavar="URI",
            envvar="NEO4J_URI",
            help="The address of Neo4j, if not bolt://localhost:7687.",
        ),
    ] = None
    username: Annotated[
        str, Option(metavar="NAME", envvar="NEO4J_USERNAME", help="The user to sign in as.")
    ] = "neo4j"
    password: Annotated[
        str | None,
        Option(
            metavar="TEXT", envvar="NEO4J_PASSWORD", help="Other users can see a flag: prefer the variable."
        ),
    ] = None
    database: Annotated[
        str | None,
        Option(
            metavar="NAME", envvar="NEO4J_DATABASE", help="The database, if not the user's home database."
        ),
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
