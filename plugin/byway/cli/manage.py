"""`byway list`, `byway drop` and `byway migrate`."""

from dataclasses import asdict
from typing import Annotated

from typer import Option

from byway.cli.connection import Connection
from byway.cli.flags import IndexName, Json
from byway.cli.output import print_json, print_table, say
from byway.errors import BywayError, Code


def list_indexes(connection: Connection, as_json: Json = False) -> None:
    """Lists the indexes in the database."""
    with connection.open() as database:
        indexes = [asdict(index) for index in database.list()]
    if as_json:
        print_json(indexes)
    elif indexes:
        headers = [name.replace("_", " ") for name in indexes[0]]
        print_table(headers, (list(index.values()) for index in indexes))
    else:
        say("The database has no index. `byway sync` builds one.")


def drop(
    name: IndexName,
    connection: Connection,
    missing_ok: Annotated[bool, Option("--missing-ok", help="Succeed if there is no such index.")] = False,
    as_json: Json = False,
) -> None:
    """Removes an index, and leaves the graph as it was."""
    found = True
    with connection.open() as database:
        try:
            database.drop(name)
        except BywayError as error:
            if not missing_ok or error.code != Code.NO_SUCH_INDEX:
                raise
            found = False
    if as_json:
        print_json({"dropped": name if found else None})
    else:
        say(f"Dropped {name!r}." if found else f"There is no index {name!r}.")


def migrate(connection: Connection, as_json: Json = False) -> None:
    """Applies the migrations that the database lacks, and converts snapshots of an older format."""
    with connection.open() as database:
        applied = database.migrate()
    if as_json:
        print_json({"applied": applied})
    else:
        say("\n".join(f"Applied {name}." for name in applied) or "The database is up to date.")
