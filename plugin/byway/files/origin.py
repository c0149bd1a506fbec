"""Where rows come from, so that a message can point at one."""

import warnings
from collections.abc import Callable

from byway.errors import BywayError, Code
from byway.files.options import spelled


class Origin:
    """A file, a sheet or a Python object. `where` words a row's place in it, such as "line 3"."""

    def __init__(
        self, name: str, where: Callable[[int], str] = "line {}".format, in_memory: bool = False
    ) -> None:
        self.name = name
        self.where = where
        self.in_memory = in_memory

    def error(self, line: int | None, message: str, code: Code = Code.INVALID_ARGUMENT) -> BywayError:
        """`code` is for Python objects. A fault in a file is always `Code.BAD_FILE`."""
        place = self.name if line is None else f"{self.name}, {self.where(line)}"
        return BywayError(printable(f"{place}: {message}"), code=code if self.in_memory else Code.BAD_FILE)

    def refusal(self, predicate: str) -> BywayError:
        """An error whose subject is the whole."""
        code = Code.INVALID_ARGUMENT if self.in_memory else Code.BAD_FILE
        return BywayError(printable(f"{self.name} {predicate}"), code=code)

    def warn(self, message: str) -> None:
        warnings.warn(printable(f"{self.name}: {message}"), stacklevel=2)

    def undecodable(self, line: int, value: str) -> BywayError:
        """The error for a value that is neither UTF-8 nor western. No file says which code page it is in."""
        raw = value.encode(errors="replace" if self.in_memory else "surrogateescape")
        readings = ", ".join(
            f"{quoted(raw.decode(page, 'replace'))} in {page}" for page in ("cp1252", "cp1250", "cp1251")
        )
        return self.error(
            line,
            f"The text is not UTF-8, and its code page is ambiguous: it reads {readings}. "
            f"Save the file as UTF-8, or name the encoding, as in {spelled('encoding', 'cp1252')}.",
        )


def quoted(value: str) -> str:
    """A value from a file, short enough for a message."""
    return repr(printable(value if len(value) <= 60 else f"{value[:57]}..."))


def printable(text: str) -> str:
    return text.encode(errors="replace").decode()


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
