"""From a path to lines of text: decompression, decoding and the size limits."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, Any

from byway.errors import BywayError, Code
from byway.files.options import spelled
from byway.files.origin import Origin, quoted
from byway.files.tables.splitting import below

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
_UNDECODED = re.compile("[\udc80-\udcff]")
# Some proper UTF-8, a byte that cp1252 lacks, or a whole word of other letters, as in Cyrillic or Japanese.
_NOT_WESTERN = re.compile("[^\0-\x7f\udc80-\udcff]|[\udc81\udc8d\udc8f\udc90\udc9d]|[\udc80-\udcff]{4}")
_NOT_TEXT = {
    b"PK\x03\x04": "is a workbook or a zip archive, packed again or in a pipe. Unpack it to a file.",
    b"\xd0\xcf\x11\xe0": "is an old or encrypted Excel workbook. Save it as .xlsx, or save the sheet as CSV.",
    b"PAR1\x15": "is a Parquet file. Load it as a frame, and pass that to Graph.from_table.",
    b"SQLite format": "is an SQLite database. Export its table of links as CSV.",
    b"%PDF-": "is a PDF document, not a table.",
}


class Text(Origin):
    """An open file. `head` is its first block, and `blocks` goes through all of it, once.

    Line ends become "\\n". Bytes that are neither UTF-8 nor western text become lone surrogates, so that they
    matter only where they are used: see `undecodable`.
    """

    def __init__(self, name: str, stream: IO[str], limit: int | None) -> None:
        super().__init__(name)
        self._stream = stream
        self._limit = limit
        self._read = 0
        self._line = 1
        self._markup: bool | None = None
        self._warned = False
        self.head = self._block()

    def blocks(self) -> Iterator[str]:
        """Runs of whole lines. A line that passes `MAX_LINE` is cut."""
        return chain([self.head], iter(self._block, ""))

    @property
    def ending(self) -> str:
        """The name's extension in lower case, before that of a compression."""
        return os.path.splitext(re.sub(r"\.(?:gz|bz2|xz)$", "", self.name.lower()))[1][1:]

    def numbered_blocks(self, skipped: int) -> Iterator[tuple[int, str]]:
        """`whole_blocks` below the first lines, each with the number of its first line."""
        line = skipped + 1
        for position, block in enumerate(self.whole_blocks()):
            block = block if position else below(block, skipped)
            yield line, block
            line += block.count("\n")

    def whole_blocks(self) -> Iterator[str]:
        """`blocks`, refusing a line that is too long."""
        line = 1
        for block in self.blocks():
            line += block.count("\n")
            if len(block) - block.rfind("\n") > MAX_LINE:
                raise self.error(line, f"A line may have {MAX_LINE:,} characters, and this one has more.")
            yield block

    def _block(self) -> str:
        try:
            block = self._stream.read(_BLOCK) + self._stream.readline(MAX_LINE)
        except UnicodeError as error:
            raise self.refusal(
                f"is not in the encoding {getattr(self._stream, 'encoding', '')}: {error}. "
                f"Save it as UTF-8, or pass {spelled('encoding', 'NAME')}."
            ) from None
        self._read += len(block)
        check_size(self, self._read, self._limit)
        if "\0" in block:
            raise self.error(
                self._line + block.count("\n", 0, block.index("\0")),
                f"This is a NUL byte. The file is not text, or it needs {spelled('encoding', 'NAME')}.",
            )
        if self._markup is None:
            self._markup = block.lstrip().startswith(("<?xml", "<graphml"))  # XML names its own encoding.
        if not block.isascii() and not self._markup:
            block = self._as_western(block)
        self._line += block.count("\n")
        # Joined files have byte-order marks inside, and DOS tools end a file with Ctrl-Z.
        return block.replace("\ufeff", "").removesuffix("\x1a")

    def _as_western(self, block: str) -> str:
        """Reads bytes that are not UTF-8 as cp1252, which Excel's plain CSV is, if they look like it."""
        found = _UNDECODED.search(block)
        if found is None or _NOT_WESTERN.search(block):
            return block
        block = block.encode(errors="surrogateescape").decode("cp1252")
        if not self._warned:
            self._warned = True
            before = re.split(r"[,;\t\n]", block[max(0, found.start() - 20) : found.start()])[-1]
            after = re.split(r"[,;\t\n]", block[found.start() : found.start() + 20])[0]
            line = self._line + block.count("\n", 0, found.start())
            self.warn(
                f"The text is not UTF-8, so it is read as cp1252, in which line {line} has "
                f"{quoted(before + after)}. To confirm that, or to name another code page, pass "
                f"{spelled('encoding', 'cp1252')}."
            )
        return block


@contextmanager
def open_text(path: Any, encoding: str | None, limit: int | None) -> Iterator[Text]:
    """Opens a file or a pipe. Any failure to read it, now or within the block, is a `BywayError`."""
    if not isinstance(path, str | os.PathLike):
        raise BywayError(f"Expected the path of a file, not {path!r}.")
    name = os.fsdecode(path)
    origin = Origin(name)
    try:
        with ExitStack() as stack:
            raw: Any = stack.enter_context(open(path, "rb"))
            size = os.fstat(raw.fileno()).st_size
            check_size(origin, size, limit)
            for magic, unpack in _COMPRESSIONS.items():
                if raw.peek(8).startswith(magic):
                    raw = stack.enter_context(unpack(raw))
                    if os.path.isfile(path):
                        _measure(origin, raw, size, limit)
            start = raw.peek(1024)[:1024]
            for magic, complaint in _NOT_TEXT.items():
                if start.startswith(magic):
                    raise origin.refusal(complaint)
            marked = next((found for mark, found in _MARKS.items() if start.startswith(mark)), None)
            encoding = marked or encoding or _unmarked_encoding(start)
            errors = "surrogateescape" if encoding in (None, "utf-8-sig") else "strict"
            stream = stack.enter_context(io.TextIOWrapper(raw, encoding or "utf-8", errors))
            yield Text(name, stream, limit)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        reason = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
        raise BywayError(f"Cannot read {name}: {reason}.", code=Code.BAD_FILE) from None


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


def _measure(origin: Origin, unpacked: IO[bytes], size: int, limit: int | None) -> None:
    """Unpacks a file once to measure it, which takes far less time than reading its rows."""
    while unpacked.read(_BLOCK):
        check_expansion(origin, size, unpacked.tell(), limit)
    unpacked.seek(0)


def check_expansion(origin: Origin, size: int, unpacked: int, limit: int | None) -> None:
    check_size(origin, unpacked, limit)
    if unpacked > max(_SMALL, MAX_EXPANSION * size):
        raise origin.refusal(
            f"expands to over {MAX_EXPANSION} times its size, which is the limit. "
            "If you trust it, unpack it first, or save a workbook's sheet as CSV."
        )


def check_size(origin: Origin, size: int, limit: int | None) -> None:
    if limit is not None and size > limit:
        raise origin.refusal(
            f"holds more than {limit:,} bytes, the limit for a file that is read into memory. "
            f"Raise it with {spelled('max_bytes', 'N')}."
        )
