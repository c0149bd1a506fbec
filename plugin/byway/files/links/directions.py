"""Columns that say which ways a link leads."""

import re
from collections.abc import Collection, Iterable, Mapping

import numpy as np

from byway.files.options import spelled
from byway.files.origin import quoted
from byway.files.tables.cells import NO, YES, Cells, distinct, word
from byway.files.tables.names import plain_name
from byway.files.tables.table import Table
from byway.graph.arrays import Array, Longs
from byway.graph.links import BOTH, FORWARD, REVERSE

NEITHER = 2
"""Beside `FORWARD`, `BOTH` and `REVERSE`: a link that is closed both ways."""

_SUFFIX = "(?:street|road|link|edge|flag|yn)?"
_ONE_WAY = f"(?:is)?(?:oneway|unidirectional|einbahn.*|sensunique){_SUFFIX}"
_DIRECTED = f"(?:is)?directed{_SUFFIX}"
_TWO_WAY = f"(?:is)?(?:twoway|bothways|bothdirections|bidir(?:ectional|ected)?|undirected){_SUFFIX}"
_DIRECTION = (
    ".*direction(?:ality|s)?|direction(?:of.*|code|type)|(?:travel|traf(?:fic)?|flow|link|road)?dir|"
    "dir(?:of)?travel"
    "|.*richtung|sens|sentido"
)
# Beside `directed`, the dir_flag of GMNS only says which way the geometry was drawn.
_TIERS = (f"{_ONE_WAY}|{_DIRECTED}|{_TWO_WAY}", f"{_DIRECTION}|.*oneway.*", "dirflag")

_NAMED = {"forward": FORWARD, "reverse": REVERSE, "both": BOTH, "closed": NEITHER}
_KINDS = {
    **dict.fromkeys(["directed", "oneway", "one way", "unidirectional"], FORWARD),
    **dict.fromkeys(["undirected", "mutual", "twoway", "two way", "bidirectional", "both ways"], BOTH),
}
_WORDS = {
    **_NAMED,
    **_KINDS,
    **dict.fromkeys(["1", "ft", "ab", "forwards", "fwd", "from to"], FORWARD),
    **dict.fromkeys(["", "0", "b", "both directions", "alternating"], BOTH),
    **dict.fromkeys(["-1", "tf", "ba", "backward", "backwards", "reversed", "to from"], REVERSE),
}
_LETTERS = {"f": FORWARD, "t": REVERSE, "n": NEITHER}  # Geofabrik's and HERE's, beside B or FT and TF.


def direction_columns(table: Table, free: Iterable[int]) -> list[list[int]]:
    """The columns that look like directions, by their names or as Gephi's `Type` does, likeliest first."""
    tiers: dict[tuple[bool, int], list[int]] = {}
    for place in free:
        name, words = plain_name(table.names[place]), set(map(word, table.examples(place).values()))
        tier = next((tier for tier, usual in enumerate(_TIERS) if re.fullmatch(usual, name)), len(_TIERS))
        if tier < len(_TIERS) or words & {"directed", "undirected"} or (words and words <= _KINDS.keys()):
            tiers.setdefault((not words, tier), []).append(place)
    return [tiers[rank] for rank in sorted(tiers)]


def is_one_way_flag(name: str) -> bool:
    """Whether this is OpenStreetMap's column, which says nothing of how a two-way street is listed."""
    return bool(re.fullmatch(_ONE_WAY, plain_name(name)))


class Directions:
    """Reads one column, batch by batch. `given` says what some of its values mean."""

    def __init__(self, table: Table, place: int, given: Mapping[str, str]) -> None:
        self._table = table
        self._label = table.label(place)
        self._given = {word(value): _NAMED[way] for value, way in given.items()}
        self._read: dict[str, int | None] = {}

    def read(self, cells: Cells, lines: Longs) -> Array:
        """`FORWARD`, `BOTH`, `REVERSE` or `NEITHER` for each row."""
        values, which = distinct(cells)
        seen = {*self._read, *(value.strip() for value in values)}
        meanings = self._meanings(seen)
        ways = [meanings.get(word(value)) for value in values]
        # A later batch may show that a letter meant something else than it was taken for.
        changed = [value for value, way in self._read.items() if meanings.get(word(value)) != way]
        if None in ways or changed:
            row = int(np.array([way is None for way in ways])[which].argmax())
            value = changed[0] if changed else values[which[row]].strip()
            raise self._table.origin.error(
                None if changed else lines[row],
                f"The direction {quoted(value)} in {quoted(self._label)} is not understood. Say whether it "
                f"means forward, reverse, both or closed, as in directions={{{quoted(value)}: 'forward'}} "
                f"(--direction {quoted(value + '=forward')}). If the column is no direction, pass "
                f"{spelled('one_way', False)}.",
            )
        self._read.update(zip(map(str.strip, values), ways, strict=True))
        return np.array(ways, np.int8)[which]

    def _meanings(self, seen: Collection[str]) -> dict[str, int]:
        name, words = plain_name(self._label), set(map(word, seen))
        if re.fullmatch(_TWO_WAY, name):
            return {**_KINDS, **dict.fromkeys(YES, BOTH), **dict.fromkeys(NO, FORWARD), **self._given}
        if words & {"ft", "tf"} or ("b" in words and not words & (YES | NO) - _LETTERS.keys()):
            known = {**_WORDS, **_LETTERS}
            if words & {"ft", "tf"}:
                known |= dict.fromkeys(YES - {"t"}, FORWARD)
            elif re.fullmatch(_DIRECTION, name) and "t" not in words:
                del known["b"]  # Without T, F and B may as well be forward and backward.
            return known | self._given
        if re.fullmatch(_DIRECTION, name):
            return _WORDS | self._given
        known = {**_WORDS, **dict.fromkeys(YES, FORWARD), **dict.fromkeys(NO, BOTH)}
        del known["b"]
        if not re.fullmatch(_DIRECTED, name) and ("T" in seen or "F" in seen):
            # R's T and F are true and false, and Geofabrik's are towards and from. PostgreSQL's are small.
            del known["t"], known["f"]
        return known | self._given
