"""Users' names inside Cypher. Values always travel as parameters."""

from collections.abc import Iterable

from byway.errors import BywayError


def checked_name(name: object, what: str = "A name") -> str:
    """Refuses what Neo4j cannot store as a label, a type or a property key."""
    if not isinstance(name, str) or not name or "\0" in name or name.encode(errors="ignore").decode() != name:
        raise BywayError(f"{what} must be text that is not empty and has no null character, not {name!r}.")
    return name


def quoted(name: str) -> str:
    """A label, type or property key that stays one name, whatever it holds.

    Cypher expands Unicode escapes before it parses, even between backticks, so a backslash is itself
    written as an escape.
    """
    return "`" + checked_name(name).replace("\\", "\\u005C").replace("`", "``") + "`"


def any_of(names: Iterable[str]) -> str:
    """The label or type expression for one of these names, or nothing where there are none."""
    expression = "|".join(map(quoted, names))
    return f":{expression}" if expression else ""
