"""The errors about a stored index, each with a command that can be pasted."""

import shlex

from byway.bridge.connection.transactions import Connection
from byway.errors import BywayError, Code, DamagedIndexError, StaleIndexError, suggestion


def command(verb: str, name: str) -> str:
    """As a POSIX shell takes it. `byway.store.Commands` in Java is the twin."""
    return shlex.join(["byway", verb, *["--"] * name.startswith("-"), name])


def stale(name: str, reason: str, allow_stale: bool) -> StaleIndexError:
    alternative = "" if allow_stale else ", or pass allow_stale=True"
    return StaleIndexError(
        f"The index {name!r} is stale: {reason}. Run `{command('sync', name)}`{alternative}."
    )


def damaged(name: str, reason: str) -> DamagedIndexError:
    return DamagedIndexError(f"The index {name!r} is damaged: {reason}. Run `{command('sync', name)}`.")


def no_such_index(connection: Connection, name: str) -> BywayError:
    return BywayError(
        f"There is no index {name!r}. {suggestion(name, index_names(connection))} `byway sync` builds one.",
        code=Code.NO_SUCH_INDEX,
    )


def index_names(connection: Connection) -> list[str]:
    """Of both kinds of index."""
    rows = connection.read("MATCH (i:BywayIndex) RETURN toString(i.name) AS name ORDER BY name")
    return [row[0] for row in rows]
