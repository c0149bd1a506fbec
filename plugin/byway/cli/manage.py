"""`byway list`, `byway drop` and `byway migrate`."""

from dataclasses import asdict

from byway.cli.connection import Connection
from byway.cli.flags import IndexName, Json
from byway.cli.output import print_json, print_table, say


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


def drop(name: IndexName, connection: Connection, as_json: Json = False) -> None:
    """Removes an index, and leaves the graph as it was."""
    with connection.open() as database:
        database.drop(name)
    if as_json:
        print_json({"dropped": name})
    else:
        say(f"Dropped {name!r}.")


def migrate(connection: Connection, as_json: Json = False) -> None:
    """Applies the migrations that the database lacks."""
    with connection.open() as database:
        applied = database.migrate()
    if as_json:
        print_json({"applied": applied})
    else:
        say("\n".join(f"Applied {name}." for name in applied) or "The database is up to date.")
