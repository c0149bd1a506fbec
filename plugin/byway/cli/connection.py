"""Flags that find a database, or an index in a file or a database."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import byway
from byway.cli.file_flags import FileFlags
from byway.cli.groups import FlagGroup
from byway.errors import BywayError

TEXT_OPTIONS = frozenset({"encoding", "decimal", "comments"})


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
    def index(
        self, place: str, file: FileFlags, keep: Iterable[str | None] = (), engine: str = "auto"
    ) -> Iterator[Any]:
        """The `Index` in the file `place` or of its links, or else the handle of that name in the database.

        A file of links is read with the columns of `keep`, and indexed with this `engine`.
        """
        if _holds_links(place):
            if more := [name for name in keep if name]:
                file = replace(file, keep=list(dict.fromkeys([*(file.keep or ()), *more])))
            yield byway.build(file.read(Path(place)), engine=engine)
        elif unused := file.given().keys() - TEXT_OPTIONS:
            flag = min(unused).replace("_", "-")
            raise BywayError(f"--{flag} says how to read a file of links, and {place} is not one.")
        elif _means_file(place):
            yield byway.load(place)
        else:
            with self.open() as database:
                yield database.index(place, allow_stale=self.allow_stale)

    def inputs(self, place: str, file: FileFlags) -> list[Path]:
        """The files that `index` reads, which no output may replace."""
        return [Path(place), *([file.nodes] if file.nodes else [])] if _holds_links(place) else []


def _means_file(place: str) -> bool:
    from byway.index.file import is_index_file

    path = Path(place)
    if path.is_absolute() or place.startswith(("./", "../")) or path.suffix == ".byway":
        return True
    return is_index_file(path) or (bool(path.suffix) and path.is_file())


def _holds_links(place: str) -> bool:
    """A pipe can be read only once, and an index cannot be read from one."""
    from byway.index.file import is_index_file

    path = Path(place)
    if path.is_fifo():
        return True
    return _means_file(place) and path.suffix != ".byway" and not is_index_file(path)
