"""The errors that a user can cause."""

from collections.abc import Iterable
from difflib import get_close_matches
from enum import StrEnum


class Code(StrEnum):
    """What went wrong, for programs to test. `byway.lookup.Code` in Java is the twin."""

    INVALID_ARGUMENT = "Byway.InvalidArgument"
    UNKNOWN_NODE = "Byway.UnknownNode"
    UNKNOWN_LINK = "Byway.UnknownLink"
    BAD_WEIGHT = "Byway.BadWeight"
    BAD_FILE = "Byway.BadFile"
    BAD_PROJECTION = "Byway.BadProjection"
    NO_SUCH_INDEX = "Byway.NoSuchIndex"
    INDEX_EXISTS = "Byway.IndexExists"
    STALE_INDEX = "Byway.StaleIndex"
    DAMAGED_INDEX = "Byway.DamagedIndex"
    UNSUPPORTED = "Byway.Unsupported"
    TOO_MANY_FAILURES = "Byway.TooManyFailures"
    TOO_LARGE = "Byway.TooLarge"
    CONNECTION_LOST = "Byway.ConnectionLost"
    MISSING_DEPENDENCY = "Byway.MissingDependency"
    DATABASE_ERROR = "Byway.DatabaseError"


class BywayError(Exception):
    """Bad input, or a request that cannot be answered correctly.

    The message names the cause, and `code` its kind. Messages get reworded, and codes stay.
    """

    code: str = Code.INVALID_ARGUMENT.value

    def __init__(self, *args: object, code: str | None = None) -> None:
        super().__init__(*args)
        if code is not None:
            self.code = str(code)


class StaleIndexError(BywayError):
    """The graph has changed since the index was built."""

    code = Code.STALE_INDEX.value


class DamagedIndexError(BywayError):
    """A stored index fails its checks."""

    code = Code.DAMAGED_INDEX.value


class PluginMissingWarning(UserWarning):
    """The server has no Byway plugin, so the client answers from a downloaded index."""


def missing_package(package: str, purpose: str) -> BywayError:
    """For an optional dependency. `purpose` is the subject of the sentence, as in "failed_area"."""
    return BywayError(
        f'{purpose} needs a package that is not installed. Run: pip install "{package}"',
        code=Code.MISSING_DEPENDENCY,
    )


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest spelling of `word`, or else all the choices."""
    known = sorted(choices)
    if near := get_close_matches(word, known, n=1):
        return f"Did you mean {near[0]!r}?"
    return f"The choices are: {', '.join(known) or 'none'}."
