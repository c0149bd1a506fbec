"""What commands print: results on standard output, and everything else on standard error."""

import dataclasses
import json
import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

from byway.numerals import distance_text

# Users' text must not move the cursor or recolour the terminal.
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def say(text: str = "", stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    shown = _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)
    print(shown.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def note(text: str) -> None:
    say(text, sys.stderr)


def print_json(value: Any) -> None:
    """One line of strict JSON. Dataclasses become objects, and an infinite distance null."""
    print(json.dumps(_plain(value), allow_nan=False, default=str), flush=True)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Aligned columns. No cell is ever cut short or wrapped, so the lines can be piped."""
    from rich.cells import cell_len

    lines = [[shown(cell).replace("\n", "\\n") for cell in row] for row in (headers, *rows) if row]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        padded = (cell + " " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        say("  ".join(padded).rstrip())


def print_facts(facts: Mapping[str, Any]) -> None:
    print_table((), ((f"  {name.replace('_', ' ')}", value) for name, value in facts.items()))


def shown(value: Any) -> str:
    """A value for people. A sum of floats is shown without its noise."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return "unreachable" if value == math.inf else distance_text(value)
    return "-" if value is None else str(value)


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
