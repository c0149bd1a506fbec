"""Builds the methods that suit a graph, measures them under the same failures, and recommends one."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numba.core.event import install_timer

from byway.errors import BywayError
from byway.graph import EdgeList, Network
from byway.graph.arrays import Ints
from byway.index.building import Plan
from byway.methods import method_named, method_names
from byway.methods.contents import Contents
from byway.methods.lookup import Failures, Lookup
from byway.methods.suitability import unsuitable
from byway.progress import Progress

_T = TypeVar("_T")

_OUTAGES = 10
_TARGETS = 20  # Of each kind, under each outage.
_TIMED = 3
_REROUTES = 8
_LABEL_BYTES = 32 << 20
_WORTHWHILE = 0.5  # Of the smaller of exact and lossless. A larger index is not worth approximate answers.


@dataclass(frozen=True)
class Measured:
    method: str
    options: dict[str, Any]
    nbytes: int
    stretch: float | None
    mean_stretch: float
    worst_stretch: float
    build_seconds: float
    lookup_seconds: float | None  # The median. None in a graph without a pair to ask about.


@dataclass(frozen=True)
class Verdict:
    method: str
    reason: str


@dataclass(frozen=True)
class Comparison:
    faults: int
    lossless_bytes: int | None
    methods: list[Measured]
    skipped: list[Verdict]
    recommendation: Verdict


class _Outage(NamedTuple):
    """The first `_TARGETS` targets are random, and the others the source's neighbours."""

    source: int
    targets: Ints
    failures: Failures
    truths: list[float]


def compare(
    network: Network, faults: int, stretch: float, chosen: Sequence[str], progress: Progress
) -> Comparison:
    """`exact` is always built. Methods that are `chosen` take the place of those that suit the graph."""
    names = ["exact", *(name for name in dict.fromkeys(chosen or method_names()) if name != "exact")]
    wanted = {"faults": faults, "stretch": stretch, "fault_model": "edge", "max_bytes": _LABEL_BYTES}
    options = {
        name: {k: wanted[k] for k in wanted if k in method_named(name).options.model_fields} for name in names
    }
    edges, measured, skipped = network.edge_list(), [], []
    outages: list[_Outage] = []
    for name in names:
        if reason := unsuitable(name, edges, faults, insisting=bool(chosen)):
            skipped.append(Verdict(name, reason))
            continue
        try:
            with progress.phase(f"Trying {name}"):
                plan = Plan.checked(name, options[name], edges.directed)
                contents, seconds = _timed(partial(plan.build, network))
                lookup = plan.method.open(contents)
                if name == "exact":
                    lossless = contents.facts.get("lossless_bytes")
                    outages = list(_outages(edges, lookup, faults))
                measured.append(_measured(name, options[name], contents, seconds, lookup, outages))
        except BywayError as refusal:
            if name == "exact":
                raise
            skipped.append(Verdict(name, str(refusal)))
    lossless_bytes = lossless if isinstance(lossless, int) else None
    return Comparison(
        faults, lossless_bytes, measured, skipped, _recommended(measured, lossless_bytes, stretch)
    )


def _timed(call: Callable[[], _T]) -> tuple[_T, float]:
    """The result and its seconds, less those in which kernels were compiled or loaded."""
    compiling: list[float] = []
    with install_timer("numba:compiler_lock", compiling.append):
        start = time.perf_counter()
        result = call()
        seconds = time.perf_counter() - start
    return result, max(seconds - sum(compiling), 0)


def _outages(edges: EdgeList, exact: Lookup, faults: int) -> Iterator[_Outage]:
    """Each cuts a route again and again, and spends what is left on its source's edges and then at random."""
    rng, proper = np.random.default_rng(0), edges.subset(edges.sources != edges.targets)
    for source in rng.choice(proper.sources, _OUTAGES).tolist() if len(proper) else ():
        others = rng.integers(edges.node_count - 1, size=_TARGETS)
        others += others >= source
        rows: list[tuple[int, int, float]] = []
        while len(rows) < min(faults, _REROUTES):
            path = exact.without(Failures.of(rows)).route(source, int(others[0]))
            if path is None:
                del rows[-1:]  # A pair that is cut off shows no stretch.
                break
            step = int(rng.integers(len(path.weights)))
            ends = path.nodes[step : step + 2].tolist()
            tail, head = ends if edges.directed else sorted(ends)
            rows.append((tail, head, float(path.weights[step])))
        own = rng.permutation(np.flatnonzero((proper.sources == source) | (proper.targets == source)))
        spent = np.r_[own[: len(own) // 2], rng.choice(len(proper), min(faults, len(proper)), replace=False)]
        rest = proper.subset(spent)
        more = zip(rest.sources.tolist(), rest.targets.tolist(), rest.weights.tolist(), strict=True)
        failures = Failures.of([*rows, *(row for row in dict.fromkeys(more) if row not in rows)][:faults])
        near = own[-_TARGETS:]
        targets = np.r_[others, proper.sources[near] ^ proper.targets[near] ^ source].astype(np.int32)
        view = exact.without(failures)
        yield _Outage(source, targets, failures, [view.bounds(source, end)[1] for end in targets.tolist()])


def _measured(
    name: str,
    options: dict[str, Any],
    contents: Contents,
    built: float,
    lookup: Lookup,
    outages: list[_Outage],
) -> Measured:
    usual: list[float] = []
    worst, seconds = 1.0, []
    for source, targets, failures, truths in outages:
        view = lookup.without(failures)
        for place, (target, truth) in enumerate(zip(targets.tolist(), truths, strict=True)):
            if 0 < truth < np.inf:
                stretch = view.bounds(source, target)[1] / truth
                worst = max(worst, stretch)
                usual += [stretch] * (place < _TARGETS)
        seconds += [_timed(partial(lookup.bounds, source, t, failures))[1] for t in targets[:_TIMED].tolist()]
    mean, median = float(np.mean(usual or [1])), float(np.median(seconds)) if seconds else None
    return Measured(name, options, contents.nbytes, contents.stretch, mean, worst, built, median)


def _recommended(measured: list[Measured], lossless_bytes: int | None, stretch: float) -> Verdict:
    eligible = [each for each in measured if each.stretch and each.stretch <= stretch]
    exact, smallest = measured[0], min(eligible, key=lambda each: each.nbytes)
    if smallest.nbytes > _WORTHWHILE * min(exact.nbytes, lossless_bytes or exact.nbytes):
        return Verdict(
            "exact",
            "It gives true distances and routes under any number of failures, and no index within the "
            "stretch is under half the size of the whole graph.",
        )
    return Verdict(
        smallest.method,
        f"It takes {smallest.nbytes / exact.nbytes:.0%} of the size of exact, and its distances were "
        f"{smallest.mean_stretch:.2f} times the shortest on average. If size is no concern, use exact.",
    )
