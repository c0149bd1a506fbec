"""The detours that edge labels list, and the stretch that they prove by docs/methods/labels.md."""

import math
from typing import NamedTuple

import numpy as np

from byway.graph.arrays import Bools, Longs
from byway.methods.labels.building.detour_search import list_detours, workspace
from byway.methods.labels.building.limit import Limit
from byway.methods.labels.building.writing import Entries, Input, Runs, Sampled, distinct, edge_tables, joined
from byway.progress import step

# By the number of faults: how many times the length of a closed walk can be needed to mend it.
_CYCLES = (0, 1, 2, 3, 5, 7, 11, 15, 23)
_STEPS = 6e8
_ENDLESS = 2**62

# Beyond these, a hierarchy gives smaller labels, or a better promise.
_MOST_MEAN_EDGES = 256
_MOST_STRETCH_PER_LEVEL = 64


class Certified(NamedTuple):
    stretch: int
    kind: str
    tables: Runs


class Detours:
    """Lists the detours around the edges that `wanted` marks: disjoint ones, or all replacement paths."""

    def __init__(self, graph: Input, wanted: Bools, faults: int, disjoint: bool) -> None:
        self._graph, self._wanted, self._faults, self._disjoint = graph, wanted, faults, disjoint
        self._space = workspace(graph.edges, graph.search, 1 if disjoint else faults)
        self._ratio, self._excess = 1.0, 0.0  # Of a surviving detour over its edge, at worst.
        self.most_edges = self.most_steps = self.last_step = _ENDLESS
        self.listed_count = 0

    @property
    def steps(self) -> int:
        return int(self._space.steps[0])

    def around(self, edges: Longs) -> Entries:
        owners = np.flatnonzero(self._wanted[edges])
        counts, longest = np.zeros(len(owners), np.int64), np.zeros(len(owners))
        limits = self._faults, self._disjoint, self.most_edges, self.most_steps, self.last_step
        space = self._space
        asked, found, done = edges[owners], [space.listed[:0]], 0
        while done < len(owners):
            stop = done + list_detours(space, asked[done:], *limits, counts[done:], longest[done:])
            found.append(space.listed[: counts[done:stop].sum()].copy())
            done = stop
        lengths = self._graph.edges.weights[asked]
        longer = longest > lengths
        with np.errstate(divide="ignore", over="ignore"):
            self._ratio = float((longest[longer] / lengths[longer]).max(initial=self._ratio))
        self._excess = float((longest - lengths).max(initial=self._excess))
        self.listed_count += int(counts.sum())
        return distinct(Entries(np.repeat(owners, counts), np.concatenate(found)))

    def tables(self, edges: Longs) -> Runs:
        return joined(edge_tables(self._graph, len(edges), self.around(edges))[1])

    def stretch(self, hub_levels: int) -> float:
        """What the detours so far prove, if they are all: the least of three bounds."""
        intact, shortest = 2 * hub_levels - 1, float(self._space.shortest[0])
        bounds = [intact * self._ratio]
        if shortest:
            bounds.append(intact + self._faults * self._excess / shortest)
        if not self._disjoint:
            bounds.append(intact + (intact + 1) * _CYCLES[self._faults])
        return min(bounds)


def certify(
    graph: Input, tree_edges: Bools, faults: int, hub_levels: int, limit: Limit, insist: bool
) -> Certified | None:
    """Replacement paths, or else disjoint detours. Unless the user insists, only those that serve well."""
    budget, count = limit.work(_STEPS), len(graph.edges)
    most_stretch = 2**30 if insist else _MOST_STRETCH_PER_LEVEL * hub_levels
    for disjoint in (False, True) if faults < len(_CYCLES) else (True,):
        detours = Detours(graph, tree_edges, faults, disjoint)
        written = Sampled(count, detours.tables)
        with step("Finding detours", count) as advance:
            while written.done < count:
                # A batch at most doubles what is done. Searches that run ahead of the budget end early.
                detours.last_step = int(min(budget * min(2 * written.done / count + 0.1, 1), _ENDLESS))
                advance(written.advance())
                long = written.telling and detours.listed_count > _MOST_MEAN_EDGES * written.done
                slow = detours.steps > min(detours.last_step, budget * (written.done / count + 0.1))
                if slow or (long and not insist) or detours.stretch(hub_levels) > most_stretch:
                    break
                written.check(limit)
            else:
                kind = "disjoint" if disjoint else "replacement paths"
                return Certified(math.ceil(detours.stretch(hub_levels)), kind, written.settle(limit))
    return None
