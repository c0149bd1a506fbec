"""What an assessment returns."""

import os
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from byway.analysis.scenarios import Scenario
from byway.analysis.spreadsheet import Destination, Sheet
from byway.assessment.batches import Found, Loads
from byway.assessment.demand import Pairs
from byway.assessment.problem import Failed, Problem
from byway.errors import BywayError
from byway.graph.arrays import Array, Floats, Longs
from byway.graph.links import Ways
from byway.index import Index


class Study(NamedTuple):
    """What was assessed."""

    source: Index
    scenarios: list[Scenario]
    ways: Ways
    pairs: Pairs
    failed: Failed
    problem: Problem


@dataclass(frozen=True, slots=True)
class Harm:
    """What a scenario does. `overloaded` counts the ways that it takes above their capacity."""

    scenario: Scenario
    lost: float
    delayed: float
    extra_cost: float
    overloaded: int | None


class Assessment:
    """From `assess`. `lost`, `delayed` and `extra_cost` have an entry for each of `scenarios`, in order.

    `unrouted` is the volume that has no route even with nothing down, out of the `total`.
    """

    def __init__(self, study: Study, found: Found) -> None:
        self._study = study
        self._found = found
        self.scenarios: list[Scenario] = study.scenarios
        self.lost: Floats = found.harm[:, 0].copy()
        self.delayed: Floats = found.harm[:, 1].copy()
        self.extra_cost: Floats = found.harm[:, 2].copy()
        self.unrouted: float = found.unrouted
        self.total: float = study.pairs.total

    @cached_property
    def loads(self) -> dict[tuple[Any, ...], float]:
        """The volume on each way of each link with nothing down, by (source, target).

        Where links are parallel, the key has a third item: the link's id, or else its number among them.
        """
        return dict(zip(self._way_keys, self._volumes(self._loads.usual).tolist(), strict=True))

    @cached_property
    def worst_loads(self) -> dict[tuple[Any, ...], float]:
        """The greatest of `loads` under any scenario, or with nothing down."""
        return dict(zip(self._way_keys, self._volumes(self._loads.worst).tolist(), strict=True))

    @cached_property
    def worst_scenarios(self) -> dict[tuple[Any, ...], Scenario | None]:
        """The scenario of each of `worst_loads`, or None where none raises the load."""
        named = [*self.scenarios, None]
        positions = self._by_way(self._loads.worst_scenarios).tolist()
        return dict(zip(self._way_keys, map(named.__getitem__, positions), strict=True))

    def ranking(self) -> list[Harm]:
        """Every scenario, worst first: by the volume that is lost, and then by the extra cost."""
        order = self._order
        figures = [column[order].tolist() for column in (self.lost, self.delayed, self.extra_cost)]
        overloaded = [None] * len(order) if self._overloaded is None else self._overloaded[order].tolist()
        return list(map(Harm, map(self.scenarios.__getitem__, order.tolist()), *figures, overloaded))

    def to_dict(self) -> dict[str, Any]:
        """A row for each scenario, in their order, as columns for a DataFrame."""
        columns = {
            "scenario": [scenario.name for scenario in self.scenarios],
            "lost": self.lost,
            "delayed": self.delayed,
            "extra_cost": self.extra_cost,
        }
        return columns if self._overloaded is None else {**columns, "overloaded": self._overloaded}

    def link_table(self) -> dict[str, Any]:
        """A row for each way of each link, with its id, its harm and its loads, as columns."""
        index, _, ways, _, _, problem = self._study
        ids = index._table.links.ids
        columns = {
            "link": [None] * len(ways.rows) if ids is None else ids[ways.rows].tolist(),
            "source": index._keys.at(ways.sources),
            "target": index._keys.at(ways.targets),
            "weight": ways.weights,
            **{name: by_row[ways.rows] for name, by_row in self._harm_by_row.items()},
        }
        if problem.capacities is not None:
            columns["capacity"] = self._by_way(problem.capacities)
        if (loads := self._found.loads) is not None:
            names = [*(scenario.name for scenario in self.scenarios), None]
            columns["load"], columns["worst_load"] = self._volumes(loads.usual), self._volumes(loads.worst)
            columns["worst_scenario"] = [names[at] for at in self._by_way(loads.worst_scenarios).tolist()]
        return columns

    def to_csv(self, path: Destination, *, links: bool = False, decimal: str = ".") -> None:
        """Writes `to_dict`, or with `links` the `link_table`, to a path or an open file."""
        Sheet(decimal, digits=12).write_columns(path, self.link_table() if links else self.to_dict())

    def write_report(self, path: str | os.PathLike[str], *, title: str | None = None) -> None:
        """Writes a self-contained page with a map, the ranking, and what each scenario does."""
        from byway.assessment.page import write_page

        write_page(self, path, title)

    def write_properties(self, index: Any, **properties: str) -> int:
        """Sets figures on the relationships of the `DatabaseIndex` that was assessed, and counts them.

        Each keyword is a column of `link_table`, and its value the name of a property, as in
        `harm="outageHarm", worst_load="worstLoad"`. A link that leads both ways takes the greater figure.
        """
        from byway.assessment.properties import write_properties

        return write_properties(self, index, properties)

    def __repr__(self) -> str:
        return f"<Assessment: {len(self.scenarios):,} scenarios, a volume of {self.total:,.12g}>"

    @property
    def _loads(self) -> Loads:
        if self._found.loads is None:
            raise BywayError("This assessment has no loads. Pass `capacity`, or loads=True.")
        return self._found.loads

    @property
    def _overloaded(self) -> Longs | None:
        return None if self._study.problem.capacities is None else self._loads.overloaded

    @property
    def _order(self) -> Longs:
        return np.asarray(np.lexsort((-self.extra_cost, -self.lost)), np.int64)

    @cached_property
    def _harm_by_row(self) -> dict[str, Floats]:
        """For each link, the most that any scenario which fails it does.

        `harm` is one figure for both: the extra cost, plus the lost volume times the longest route.
        """
        rows, columns = self._study.failed.rows, {}
        harm = self.extra_cost + self.lost * (self._found.longest or 1.0)
        figures = {"lost": self.lost, "delayed": self.delayed, "extra_cost": self.extra_cost, "harm": harm}
        for name, by_scenario in figures.items():
            columns[name] = np.zeros(len(self._study.source._table.links))
            np.maximum.at(columns[name], rows.values, by_scenario[rows.owners])
        return columns

    @cached_property
    def _way_keys(self) -> list[tuple[Any, ...]]:
        table = self.link_table()
        pairs = list(zip(table["source"], table["target"], strict=True))
        counts, seen = Counter(pairs), Counter[tuple[Any, ...]]()
        if len(counts) == len(pairs):
            return list(pairs)
        named = Counter(zip(pairs, table["link"], strict=True))
        unnamed = {pair for (pair, link), count in named.items() if link is None or count > 1}
        keys: list[tuple[Any, ...]] = []
        for pair, link in zip(pairs, table["link"], strict=True):
            keys.append(pair if counts[pair] == 1 else (*pair, seen[pair] if pair in unnamed else link))
            seen[pair] += 1
        return keys

    def _by_row(self, figure: str) -> Floats:
        """A column of `link_table` for each row of the index's links: the greater of its ways."""
        if figure in self._harm_by_row:
            return self._harm_by_row[figure]
        figures = np.zeros(len(self._study.source._table.links))
        by_arc = self._loads.usual if figure == "load" else self._loads.worst
        np.maximum.at(figures, self._study.ways.rows, self._volumes(by_arc))
        return figures

    def _by_way(self, by_arc: Array) -> Array:
        values = np.empty_like(by_arc)
        values[self._study.problem.way_of] = by_arc
        return values

    def _volumes(self, units: Longs) -> Floats:
        return np.asarray(self._by_way(units) / self._study.problem.units, np.float64)
