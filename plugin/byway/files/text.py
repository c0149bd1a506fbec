"""From a path to lines of text: decompression, decoding and the size limits."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, Any

from byway.errors import BywayError
from byway.files.options import spelled

MAX_BYTES = 1 << 30
MAX_LINE = 1 << 17  # The csv module's own limit on a field.
MAX_EXPANSION = 200  # Far more than any real network shrinks by.

_BLOCK = 1 << 18
_SMALL = 1 << 23  # Up to this size, any expansion is harmless.
_COMPRESSIONS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NOT_TEXT = {
    b"PK\x03\x04": "is a workbook or a zip archive. Save the sheet as CSV, or unpack the archive.",
    b"\xd0\xcf\x11\xe0": "is an Excel workbook. Save the sheet as CSV.",
    b"PAR1\x15": "is a Parquet file. Load its columns and pass them to Graph.from_edges.",
    b"%PDF-": "is a PDF document, not a table.",
}


class Text:
    """An open file. `head` is its first block, and `blocks` or `lines` goes through all of it, once.

    Line ends become "\\n". Bytes that are not UTF-8 become lone surrogates, so that they matter only where
    they are used: see `undecodable`.
    """

    def __init__(self, name: str, stream: IO[str], limit: int | None) -> None:
        self.name = name
        self._stream = stream
        self._limit = limit
        self._read = 0
        self._line = 1
        self.head = self._block()

    def blocks(self) -> Iterator[str]:
        """Runs of whole lines. A line that passes `MAX_LINE` is cut."""
        return chain([self.head], iter(self._block, ""))

    def whole_blocks(self) -> Iterator[str]:
        """`blocks`, refusing a line that is too long."""
        line = 1
        for block in self.blocks():
            line += block.count("\n")
            if len(block) - block.rfind("\n") > MAX_LINE:
                raise self.error(line, f"A line may have {MAX_LINE:,} characters, and this one has more.")
            yield block

    def error(self, line: int, message: str) -> BywayError:
        return BywayError(printable(f"{self.name}, line {line}: {message}"))

    def undecodable(self, line: int, value: str) -> BywayError:
        """The error for a value that is not UTF-8. Nothing in a file says which code page it is in."""
        raw = value.encode(errors="surrogateescape")
        readings = ", ".join(
            f"{quoted(raw.decode(page, 'replace'))} in {page}" for page in ("cp1252", "cp1250", "cp1251")
        )
        return self.error(
            line,
            f"The text is not UTF-8, and its code page is ambiguous: it reads {readings}. "
            f"Save the file as UTF-8, or name the encoding, as in {spelled('encoding', 'cp1252')}.",
        )

    def _block(self) -> str:
        try:
            block = self._stream.read(_BLOCK) + self._stream.readline(MAX_LINE)
        except UnicodeError as error:
            raise BywayError(
                f"{self.name} is not in the encoding {getattr(self._stream, 'encoding', '')}: {error}. "
                f"Save it as UTF-8, or pass {spelled('encoding', 'NAME')}."
            ) from None
        self._read += len(block)
        _check_size(self.name, self._read, self._limit)
        if "\0" in block:
            raise self.error(
                self._line + block.count("\n", 0, block.index("\0")),
                f"This is a NUL byte. The file is not text, or it needs {spelled('encoding', 'NAME')}.",
            )
        self._line += block.count("\n")
        # Joined files have byte-order marks inside, and DOS tools end a file with Ctrl-Z.
        return block.replace("\ufeff", "").removesuffix("\x1a")


@contextmanager
def open_text(path: Any, encoding: str | None, limit: int | None) -> Iterator[Text]:
    """Opens a file or a pipe. Any failure to read it, now or within the block, is a `BywayError`."""
    if not isinstance(path, str | os.PathLike):
        raise BywayError(f"Expected the path of a file, not {path!r}.")
    name = os.fsdecode(path)
    try:
        with ExitStack() as stack:
            raw: Any = stack.enter_context(open(path, "rb"))
            size = os.fstat(raw.fileno()).st_size
            _check_size(name, size, limit)
            for magic, unpack in _COMPRESSIONS.items():
                if raw.peek(8).startswith(magic):
                    raw = stack.enter_context(unpack(raw))
                    if os.path.isfile(path):
                        _check_expansion(name, raw, size, limit)
            start = raw.peek(1024)[:1024]
            for magic, complaint in _NOT_TEXT.items():
                if start.startswith(magic):
                    raise BywayError(f"{name} {complaint}")
            marked = next((found for mark, found in _MARKS.items() if start.startswith(mark)), None)
            encoding = marked or encoding or _unmarked_encoding(start)
            errors = "surrogateescape" if encoding in (None, "utf-8-sig") else "strict"
            stream = stack.enter_context(io.TextIOWrapper(raw, encoding or "utf-8", errors))
            yield Text(name, stream, limit)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        reason = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
        raise BywayError(f"Cannot read {name}: {reason}.") from None


def quoted(value: str) -> str:
    """A value from a file, short enough for a message."""
    return repr(printable(value if len(value) <= 60 else f"{value[:57]}..."))


def printable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _unmarked_encoding(start: bytes) -> str | None:
    """UTF-16 where every other byte is mostly NUL, or what an XML declaration says."""
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if start[high::2].count(0) > len(start) // 16 + 4 * start[low::2].count(0):
            return encoding
    if start.startswith(b"<?xml"):
        declared = (
            start.partition(b"?>")[0].replace(b"'", b'"').partition(b'encoding="')[2].partition(b'"')[0]
        )
        try:
            name = io.TextIOWrapper(io.BytesIO(), declared.decode()).encoding
            # A declaration that could be read as ASCII is in no wide encoding, whatever it says.
            return None if codecs.lookup(name).name.startswith("utf-") else name
        except (LookupError, ValueError):
            return None
    return None


def _check_expansion(name: str, unpacked: IO[bytes], size: int, limit: int | None) -> None:
    """Unpacks a file once to measure it, which takes far less time than reading its rows."""
    while unpacked.read(_BLOCK):
        _check_size(name, unpacked.tell(), limit)
        if unpacked.tell() > max(_SMALL, MAX_EXPANSION * size):
            raise BywayError(
                f"{name} expands to over {MAX_EXPANSION} times its size, which is the limit. "
                "Unpack it first if you trust it."
            )
    unpacked.seek(0)


def _check_size(name: str, size: int, limit: int | None) -> None:
    if limit is not None and size > limit:
        raise BywayError(
            f"{name} holds more than {limit:,} bytes, the limit for a file that is read into memory. "
            f"Raise it with {spelled('max_bytes', 'N')}."
        )
