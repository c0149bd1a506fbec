"""Which links are left out: those that `exclude` names, and those that a column marks as out of service."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np

from byway.files.options import spelled
from byway.files.origin import counted, quoted
from byway.files.tables.cells import NO, NULLS, YES, Cells, as_text, distinct, word
from byway.files.tables.names import plain_name
from byway.files.tables.numbers import is_number
from byway.files.tables.table import Table
from byway.graph.arrays import Bools, Longs

_WORKING = (
    "(?:is)?(?:inservice|active|enabled|open|available|operational|inuse|inoperation|energi[sz]ed|online"
    "|passable|inbetrieb|aktiv|enservice)"
)
_BROKEN = (
    "(?:is)?(?:(?:road|link)?closed|closure|disabled|outofservice|blocked|deleted|inactive|failed|offline"
    "|underconstruction|planned|retired|decommissioned|abandoned|normallyopen|gesperrt|ausserbetrieb)"
)
_STATUS = ".*status|(?:oper(?:ational)?|admin|link|line|service|switch|breaker|lifecycle)state"
_PERHAPS = "state|stat|st|zustand|etat|lifecycle|(?:is)?(?:up|down|outage)"  # A state may also be Ohio.


def _words(text: str) -> frozenset[str]:
    return frozenset(map(word, text.split()))


_ON = _words(
    "active in_service inservice operational operating in_operation up online ok existing current live "
    "lit enabled open built installed available in_use running working connected energized energised "
    "normal commissioned aktiv in_betrieb en_service"
)
_OFF = _words(
    "inactive out_of_service not_in_service outofservice oos down offline disabled closed blocked failed "
    "retired decommissioned abandoned removed dismantled deleted disused cancelled canceled planned "
    "proposed future under_construction construction unavailable disconnected shutdown inaktiv "
    "ausser_betrieb geplant stillgelegt gesperrt hors_service"
)


def state_columns(table: Table, free: Iterable[int]) -> list[int]:
    """The columns that look like a state, by their names or by their values."""

    def is_state(place: int) -> bool:
        name = plain_name(table.names[place])
        if re.fullmatch(f"{_WORKING}|{_BROKEN}|{_STATUS}", name):
            return True
        words = set(map(word, table.examples(place).values()))
        if re.fullmatch(_PERHAPS, name):
            return bool(words & (_ON | _OFF) - {"ok", "up"}) or (bool(words) and words <= YES | NO | _ON)
        return bool(words & _OFF and words & _ON) and words <= _ON | _OFF

    return list(filter(is_state, free))


class State:
    """Reads a column that was found by itself, batch by batch.

    A closed road carries nothing and a closed switch conducts, so in a `grid` neither word is understood.
    """

    def __init__(self, table: Table, place: int, grid: bool) -> None:
        self.place = place
        self._table = table
        self._label = table.label(place)
        self._counts: Counter[str] = Counter()
        self._seen: set[str] = set()
        name = plain_name(self._label)
        self._affirms = bool(re.fullmatch(_WORKING, name))
        broken = re.fullmatch(f"{_BROKEN}|(?:is)?(?:down|outage)", name)
        on, off = (NO, YES | {"x"}) if broken else (YES | {"x"}, NO)
        self._off = dict.fromkeys([*on, *_ON], False) | dict.fromkeys([*off, *_OFF], True)
        if grid or re.search("switch|breaker", name):
            unclear = list(self._off) if re.fullmatch("(?:is)?(?:open|closed)", name) else ["open", "closed"]
            self._off = {value: off for value, off in self._off.items() if value not in unclear}
        self._off[""] = False

    def read(self, cells: Cells, lines: Longs) -> Bools:
        """Which rows are out of service."""
        values, which = distinct(cells)
        off = [self._off.get(word(value)) for value in values]
        if None in off:
            row = int(np.array([state is None for state in off])[which].argmax())
            label, value = quoted(self._label), values[which[row]].strip()
            raise self._table.origin.error(
                lines[row],
                f"It is unclear whether a link with {quoted(value)} in {label} is in service. List the "
                f"values that leave a link out, as in exclude={{{label}: [{quoted(value)}]}} (--exclude "
                f"{quoted(f'{self._label}={value}')}), or keep every link with {spelled('exclude', False)}.",
            )
        self._seen.update(map(word, values))
        for value, state, count in zip(values, off, np.bincount(which).tolist(), strict=True):
            if state:
                self._counts[value.strip()] += count
        return np.array(off, bool)[which]

    def warn(self) -> None:
        label = quoted(self._label)
        if self._counts:
            values = " or ".join(map(quoted, self._counts))
            self._table.origin.warn(
                f"Left out {counted(self._counts.total(), 'link')} with {values} in {label}. To choose "
                f"yourself, pass exclude={{{label}: [...]}} (--exclude COLUMN=VALUE) or "
                f"{spelled('exclude', False)}."
            )
        elif self._affirms and "" in self._seen and len(self._seen) > 1:
            self._table.origin.warn(
                f"Links with a blank in {label} count as in service. To leave them out, pass "
                f"exclude={{{label}: None}} (--exclude {quoted(self._label + '=')})."
            )


class Exclusion:
    """Reads a column that `exclude` names. Case does not matter, 1 is 1.0, and True is also yes and 1."""

    def __init__(self, table: Table, place: int, values: Sequence[Any]) -> None:
        self.place = place
        self._table = table
        self._asked = [_folded(as_text(value)) for value in values]
        self._words = set(self._asked)
        for truth, spellings in (("true", YES), ("false", NO)):
            if truth in self._words:
                self._words |= spellings
            elif self._words & {"0", "1"} & spellings:
                self._words.add(truth)
        self._unmatched: set[str] = set()
        self._matched: set[str] = set()

    def read(self, cells: Cells, lines: Longs) -> Bools:
        values, which = distinct(cells)
        words = list(map(_folded, values))
        self._matched |= self._words.intersection(words)
        if len(self._unmatched) < 1000:
            self._unmatched |= set(words) - self._words
        return np.array([found in self._words for found in words], bool)[which]

    def warn(self) -> None:
        """A misspelt value would leave its links in."""
        for value in self._asked:
            if value not in self._matched and value not in YES | NO and any(map(str.isalpha, value)):
                for near in get_close_matches(value[:100], self._unmatched - _ON, 1, 0.8):
                    label = quoted(self._table.label(self.place))
                    self._table.origin.warn(
                        f"No link has {quoted(value)} in {label}, which exclude names. Did you mean "
                        f"{quoted(near)}?"
                    )


def _folded(cell: str) -> str:
    """`word` for the user's own text, where a dash may tell two values apart, and NA is a name."""
    cell = cell.strip()
    return word(cell) if cell in NULLS or is_number(cell) else cell.casefold()
