"""What a sweep returns."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from byway.analysis.scenarios import Scenario
from byway.analysis.spreadsheet import Destination, Sheet
from byway.graph import Key
from byway.graph.arrays import Floats
from byway.index.rounding import detour

Pair = tuple[Key, Key]

_CELLS = 1 << 20  # How much of the table is worked on at once.


@dataclass(frozen=True, slots=True)
class Impact:
    """What a scenario does: how many pairs it disconnects or lengthens, and the detours of the latter."""

    scenario: Scenario
    disconnected: int
    lengthened: int
    worst_detour: float
    total_detour: float


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """`distances[i, j]` is that of `pairs[j]` under `scenarios[i]`, and `baseline[j]` that with none.

    Unreachable is infinity. `lower_bounds` differs from `distances` only where the index is approximate.
    """

    scenarios: list[Scenario]
    pairs: list[Pair]
    baseline: Floats
    distances: Floats
    lower_bounds: Floats

    def ranking(self) -> list[Impact]:
        """Every scenario, worst first: by the pairs that it disconnects, and then by its total detour."""
        impacts: list[Impact] = []
        step = max(1, _CELLS // max(1, len(self.pairs)))
        for start in range(0, len(self.scenarios), step):
            distances = self.distances[start : start + step]
            worse, cut = distances > self.baseline, np.isinf(distances)
            longer = worse & ~cut
            detours = np.subtract(distances, self.baseline, out=np.zeros(distances.shape), where=longer)
            figures = (worse & cut).sum(1), longer.sum(1), detours.max(1, initial=0), detours.sum(1)
            impacts += map(Impact, self.scenarios[start : start + step], *(f.tolist() for f in figures))
        return sorted(impacts, key=lambda impact: (-impact.disconnected, -impact.total_detour))

    def to_csv(self, path: Destination, *, changed_only: bool = False, decimal: str = ".") -> None:
        """Writes a row for each scenario and pair, to a path or an open file. Infinity is a blank.

        `changed_only` leaves out the rows whose distance is the baseline. `decimal=","` writes decimal commas
        and semicolons.
        """
        sheet = Sheet(decimal)
        names = [sheet.text(scenario.name) for scenario in self.scenarios]
        pairs = [(sheet.text(source), sheet.text(target)) for source, target in self.pairs]
        sheet.write(path, self._rows(sheet, names, pairs, changed_only))

    def _rows(
        self, sheet: Sheet, names: list[str], pairs: list[tuple[str, str]], changed_only: bool
    ) -> Iterator[tuple[str, ...]]:
        yield "scenario", "source", "target", "baseline", "distance", "detour", "reachable", "lower_bound"
        baseline = self.baseline.tolist()

        def cells(column: int, distance: float, lower_bound: float) -> tuple[str, ...]:
            before = baseline[column]
            numbers = map(sheet.number, (before, distance, detour(before, distance)))
            reachable = "true" if distance < math.inf else "false"
            return *pairs[column], *numbers, reachable, sheet.number(lower_bound)

        unchanged = [cells(column, distance, distance) for column, distance in enumerate(baseline)]
        for name, distances, bounds in zip(names, self.distances, self.lower_bounds, strict=True):
            changed = distances != self.baseline
            own = np.flatnonzero(changed if changed_only else changed | (bounds != distances)).tolist()
            row = {} if changed_only else dict(enumerate(unchanged))
            row.update({column: cells(column, distances.item(column), bounds.item(column)) for column in own})
            yield from map((name,).__add__, row.values())

    def __repr__(self) -> str:
        return f"<Sweep: {len(self.scenarios):,} scenarios, {len(self.pairs):,} pairs>"
