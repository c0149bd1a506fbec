"""Writing files that people open: whole or not at all, and with their text as text."""

import csv
import math
import os
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from byway.errors import BywayError
from byway.graph import Key
from byway.index.file import is_index_file

Destination = str | os.PathLike[str] | TextIO

_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")


def check_destination(path: Path, *inputs: Path | None) -> None:
    """Refuses before the work a path that could not be written after it, or that holds what it reads."""
    if path.is_dir():
        raise BywayError(f"Cannot write {path}: it is a folder.")
    if not path.parent.is_dir():
        raise BywayError(f"Cannot write {path}: there is no folder {path.parent}.")
    if path.is_file() and (is_index_file(path) or path.resolve() in [p.resolve() for p in inputs if p]):
        raise BywayError(f"{path} is an input, and writing would destroy it. Choose another --output.")


@contextmanager
def replacing(path: Any, encoding: str = "utf-8") -> Iterator[TextIO]:
    """A stream whose text takes the place of `path` once it is complete."""
    if not isinstance(path, str | os.PathLike):
        raise BywayError(f"Expected the path of a file, not {path!r}.")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe is written, not replaced.
            with open(path, "w", encoding=encoding, newline="") as stream:
                yield stream
            return
        final = Path(path).resolve()
        draft = final.with_name(f".{uuid.uuid4().hex}.partial")
        try:
            with draft.open("x", encoding=encoding, newline="") as stream:
                yield stream
            draft.replace(final)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise BywayError(f"Cannot write {os.fsdecode(path)}: {error.strerror}.") from None
    except UnicodeEncodeError:
        raise BywayError(f"Cannot write {os.fsdecode(path)}: a name is not valid Unicode.") from None


class Sheet:
    """CSV for a spreadsheet. With the decimal mark "," the delimiter is a semicolon."""

    def __init__(self, decimal: str = ".") -> None:
        if decimal not in (".", ","):
            raise BywayError(f"decimal must be '.' or ',', not {decimal!r}.")
        self._decimal = decimal
        self._ascii = True

    def text(self, value: Key) -> str:
        """A name, behind an apostrophe if a spreadsheet would run it as a formula."""
        if not isinstance(value, str):
            return str(value)
        self._ascii &= value.isascii()
        risky = value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r"))
        return f"'{value}" if risky else value

    def number(self, value: float) -> str:
        """A number in the 15 digits that spreadsheets keep, or a blank for infinity."""
        return f"{value:.15g}".replace(".", self._decimal) if math.isfinite(value) else ""

    def write(self, destination: Destination, rows: Iterable[Sequence[str]]) -> None:
        """Call `text` on every name first: Excel reads UTF-8 only after a byte-order mark."""
        if isinstance(destination, str | os.PathLike) or not hasattr(destination, "write"):
            with replacing(destination, "utf-8" if self._ascii else "utf-8-sig") as stream:
                self.write(stream, rows)
        else:
            csv.writer(destination, delimiter=";" if self._decimal == "," else ",").writerows(rows)
