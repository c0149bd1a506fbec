"""The names that people give their columns."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from byway.files.ids import tidy
from byway.files.numbers import is_number

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+")
_THING = "(?:node|vertex|bus|site|station|junction|city|location|point|airport|router|knoten)"
_TAIL = f"{_THING}?(?:id|name|key|code|no|nr|number)?"
_UNIT = (
    "(?:in)?(?:k?m|mi|miles?|(?:kilo)?met(?:er|re)s?|ft|m?s|sec(?:onds)?|min(?:utes)?|h(?:ours)?|pu|eur|usd)"
)


@dataclass(frozen=True)
class Role:
    """What a column is for. A column that is called `name` wins over those that only match `usual`."""

    name: str
    usual: str

    def candidates(self, header: Sequence[str]) -> list[int]:
        plain = [plain_name(cell) for cell in header]
        exact = [place for place, name in enumerate(plain) if name == self.name]
        return exact or [place for place, name in enumerate(plain) if re.fullmatch(self.usual, name)]


def plain_name(cell: str) -> str:
    """A header cell without its case, accents, punctuation and anything in brackets."""
    letters = unicodedata.normalize("NFKD", re.sub(r"(?<=\w)\s*[(\[].*", "", cell))
    return "".join(_WORD.findall(letters)).lower()


def _end(name: str, words: str, marks: str, others: str) -> Role:
    return Role(name, f"{_THING}?(?:{words}){_TAIL}|(?:{_THING}|id|end(?:point)?){marks}|{others}")


SOURCE = _end("source", "source|src|from|start|origin|von|quelle", "[1a]", "u|fbus|aend|asite")
TARGET = _end(
    "target", "target|tgt|dst|dest|destination|to|end|nach|ziel", "[2bz]", "v|tbus|[bz](?:end|site)"
)
WEIGHT = Role(
    "weight",
    "(?:edge|link|line|route)?"
    "(?:weight|cost|length|len|dist|distance|metric|latency|delay|duration|traveltime|reactance|impedance"
    f"|gewicht|la?e?nge|entfernung|kosten|longueur)(?:{_UNIT})?|w|km|miles|met(?:er|re)s|minutes",
)
NODE = Role("id", f"{_THING}(?:id|key|code)?|key")
X = Role("x", "lon|lng|long|longitude|easting")
Y = Role("y", "lat|latitude|northing")
ROW_NUMBER = Role("id", "(?:edge|link|line|row)?(?:id|no|nr|number|index|key)|unnamed0")


def names_ends(cells: list[str]) -> bool:
    """Whether a row is a header with usual names for the source and the target."""
    return bool(SOURCE.candidates(cells) and TARGET.candidates(cells)) and not any(map(is_number, cells))


def named_columns(names: Sequence[str], chosen: str | int) -> list[int]:
    """The columns of this name: in its own letter case if there are any, and otherwise in any."""
    if isinstance(chosen, int):
        return []
    exact = [place for place, name in enumerate(names) if name == tidy(chosen)]
    return exact or [place for place, name in enumerate(names) if name.casefold() == tidy(chosen).casefold()]
