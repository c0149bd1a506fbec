"""The errors that a user can cause."""

from collections.abc import Iterable
from difflib import get_close_matches


class BywayError(Exception):
    """Bad input, or a request that cannot be answered correctly. The message names the cause."""


class StaleIndexError(BywayError):
    """The graph has changed since the index was built."""


class DamagedIndexError(BywayError):
    """A stored index fails its checks."""


class PluginMissingWarning(UserWarning):
    """The server has no Byway plugin, so the client answers from a downloaded index."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest spelling of `word`, or else all the choices."""
    known = sorted(choices)
    if near := get_close_matches(word, known, n=1):
        return f"Did you mean {near[0]!r}?"
    return f"The choices are: {', '.join(known) or 'none'}."
