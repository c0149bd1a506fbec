"""The names that people give their columns."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from byway.files.tables.ids import tidy
from byway.files.tables.numbers import is_number

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+")
_NEO4J = re.compile(
    r"(.*):(START_ID|END_ID|ID|TYPE|LABEL|IGNORE|int|long|float|double|boolean|byte|short|char|string|point"
    r"|(?:local)?(?:date|time|datetime)|duration)(?:\[\])?(?:\((.*)\))?(?:\{.*\})?",
    re.IGNORECASE,
)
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


@lru_cache(4096)
def plain_name(cell: str) -> str:
    """A header cell without its case, accents, punctuation, anything in brackets, and its Neo4j type."""
    if typed := _NEO4J.fullmatch(cell):
        cell = (
            typed[2] if typed[2].upper() in ("START_ID", "END_ID", "ID", "IGNORE") else typed[1] or typed[2]
        )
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
CAPACITY = Role("capacity", "(?:link|line|edge|max)?(?:capacit[ye]|bandwidth|kapazita?e?t).*|cap")
NODE = Role("id", f"{_THING}(?:id|key|code)?|key|osmid")
X = Role("x", "lon|lng|long|longitude|easting|x(?:coord(?:inate)?|pos)|(?:coord|pos)x")
Y = Role("y", "lat|latitude|northing|y(?:coord(?:inate)?|pos)|(?:coord|pos)y")
ROW_NUMBER = Role("id", "(?:edge|link|line|row)?(?:id|no|nr|number|index|key)|unnamed0|osmid")

# How the name of a source turns into that of its target.
_PARTNERS = {
    "source": "target destination dest dst tgt sink",
    "src": "dst dest tgt",
    "from": "to",
    "start": "end",
    "origin": "destination dest",
    "von": "nach",
    "quelle": "ziel",
    "u": "v",
    "f": "t",
    "1": "2",
    "a": "b z",
}
_RARE_ENDS = {
    "bus0": "bus1",
    "anode": "bnode",
    "anodeid": "bnodeid",
    "fnode": "tnode",
    "initnode": "termnode",
    "tail": "head",
    "tailnode": "headnode",
}


def end_columns(header: Sequence[str]) -> tuple[int, int] | None:
    """The source and the target, where one pair of names belongs together.

    Beside `from` and `to`, a lone `source` says where the data came from.
    """
    plain = [plain_name(cell) for cell in header]
    sources, targets = (
        [place for place, name in enumerate(plain) if re.fullmatch(role.usual, name)]
        for role in (SOURCE, TARGET)
    )
    pairs = [(s, t) for s in sources for t in targets if _are_partners(plain[s], plain[t])]
    rare = [(plain.index(s), plain.index(t)) for s, t in _RARE_ENDS.items() if s in plain and t in plain]
    for found in (
        [(s, t) for s, t in pairs if ":START_ID" in header[s].upper()],
        [(s, t) for s, t in pairs if (plain[s], plain[t]) == ("source", "target")],
        [(s, t) for s, t in rare if plain[s].endswith("0")],  # PyPSA's links also have a bus2.
        pairs,
        rare,
    ):
        if found:
            return found[0] if len(found) == 1 else None
    return None


def _are_partners(source: str, target: str) -> bool:
    return any(
        target in (other.join(source.split(part, 1)), other.join(source.rsplit(part, 1)))
        for part, others in _PARTNERS.items()
        if part in source
        for other in others.split()
    )


def id_space(cell: str) -> str | None:
    """The group of ids that a Neo4j header names, as in `:START_ID(Depot)`."""
    return typed[3] if (typed := _NEO4J.fullmatch(cell)) else None


def names_ends(cells: list[str]) -> bool:
    """Whether a row is a header with usual names for the source and the target."""
    if any(map(is_number, cells)):
        return False
    return bool((SOURCE.candidates(cells) and TARGET.candidates(cells)) or end_columns(cells))


def named_columns(names: Sequence[str], chosen: str | int) -> list[int]:
    """The columns of this name: as it is spelled, or else in any letter case, or without a Neo4j type."""
    if isinstance(chosen, int):
        return []
    for form in (str, str.casefold, _bare):
        if places := [place for place, name in enumerate(names) if form(name) == form(tidy(chosen))]:
            return places
    return []


def _bare(cell: str) -> str:
    typed = _NEO4J.fullmatch(cell)
    return re.sub("[ _]", "", typed[1] or cell if typed else cell).casefold()
