"""Writing a file whole or not at all, and never over an input."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from byway.errors import BywayError
from byway.index.file import is_index_file


def check_destination(path: Path, *inputs: Path | None, for_index: bool = False) -> None:
    """Refuses before the work a path that could not be written after it, or whose file would be missed.

    An index may replace only an index, and nothing else may replace one.
    """
    if path.is_dir():
        raise BywayError(f"Cannot write {path}: it is a folder.")
    if not path.parent.is_dir():
        raise BywayError(f"Cannot write {path}: there is no folder {path.parent}.")
    if not path.is_file():
        return
    if any(source and source.exists() and path.samefile(source) for source in inputs):
        raise BywayError(f"{path} is an input, and writing would destroy it. Choose another --output.")
    if is_index_file(path):
        if not for_index:
            raise BywayError(f"{path} is an index, and writing would destroy it. Choose another --output.")
    elif for_index and path.stat().st_size and path.suffix != ".byway":
        raise BywayError(f"{path} exists and is not a Byway index. Choose another --output.")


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
