"""The greedy loop: take the edges lightest first, and keep each that failures could leave without a detour.

A detour that serves an edge serves every path through it (lemma 2.1), so edges are all that is tested.
"""

from typing import NamedTuple

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Bools, Floats, Ints, Longs
from byway.kernels.jit import kernel, subroutine
from byway.methods.spanner.detours import Growing, Question, Scratch, find_detour
from byway.methods.spanner.trials import Subgraph, Trials, bucket_of, holds, trial_key

# Finite, so that the infinite distance of an unseen node exceeds it.
_LONGEST = float(np.finfo(np.float64).max)
_LEAST_PIVOT_STRETCH = 4  # Half of a smaller one leaves no room for a detour.


class Promise(NamedTuple):
    faults: int
    stretch: float
    node_faults: bool


class _Candidates(NamedTuple):
    sources: Ints
    targets: Ints
    weights: Floats
    lightest: float
    degrees: Longs
    pivots: Ints  # See `_share_a_pivot`.


def kept_edges(edges: EdgeList, degrees: Longs, promise: Promise, trials: Trials | None) -> Bools:
    """A mask of the edges. Without trials, the test is for disjoint detours.

    Of a pair's parallel edges the kept ones come first.
    """
    proper = np.flatnonzero(edges.sources != edges.targets)
    at_source, at_target = degrees[edges.sources[proper]], degrees[edges.targets[proper]]
    # Among equal weights, edges at hubs go first: they make short detours for many others.
    ties = -np.minimum(at_source, at_target), -np.maximum(at_source, at_target)
    order = proper[np.lexsort((*ties, edges.weights[proper]))]
    lightest = float(edges.weights[proper].min(initial=np.inf))
    pivots = np.arange(edges.node_count, dtype=np.int32)
    candidates = _Candidates(edges.sources, edges.targets, edges.weights, lightest, degrees, pivots)
    spanner, scratch = Growing.with_room(degrees), Scratch.sized(edges)
    subgraphs = np.empty((trials.total if trials else 0, 3), np.int64)
    kept = np.zeros(len(edges), np.bool_)
    for start in range(0, len(order), 4096):  # Ctrl-C gets through between calls.
        _grow(candidates, order[start : start + 4096], promise, trials, spanner, scratch, subgraphs, kept)
    return kept


@kernel
def _grow(
    candidates: _Candidates,
    order: Longs,
    promise: Promise,
    trials: Trials | None,
    spanner: Growing,
    scratch: Scratch,
    subgraphs: Longs,
    kept: Bools,
) -> None:
    sources, targets, weights, lightest, _, pivots = candidates
    for edge in order:
        source, target = sources[edge], targets[edge]
        copies = 0
        while copies < edge and sources[edge - copies - 1] == source and targets[edge - copies - 1] == target:
            copies += 1
            if not kept[edge - copies]:
                copies = promise.faults + 1  # What stood in for that lighter copy stands in for this one.
                break
        if copies > promise.faults or pivots[source] == pivots[target]:
            continue
        degree = min(spanner.end[source] - spanner.first[source], spanner.end[target] - spanner.first[target])
        if degree > promise.faults:
            question = Question(
                edge, source, target, min(promise.stretch * weights[edge], _LONGEST), lightest
            )
            if trials is not None:
                if _passes_trials(spanner, scratch, question, trials, subgraphs):
                    continue
            elif _has_disjoint_detours(spanner, scratch, question, promise, copies):
                if not promise.node_faults and promise.stretch >= _LEAST_PIVOT_STRETCH:
                    _share_a_pivot(spanner, scratch, question, promise, candidates)
                continue
        kept[edge] = True
        for tail, head in ((source, target), (target, source)):
            arc = spanner.end[tail]
            spanner.heads[arc], spanner.edges[arc], spanner.weights[arc] = head, edge, weights[edge]
            spanner.end[tail] += 1


@subroutine
def _has_disjoint_detours(
    spanner: Growing, scratch: Scratch, question: Question, promise: Promise, copies: int
) -> bool:
    """Whether there is one detour more than failures can break. Each kept parallel copy is a detour."""
    for _ in range(promise.faults + 1 - copies):
        length = find_detour(spanner, scratch, question, None)
        if length == 0:
            return False
        if promise.node_faults:
            for step in range(length - 1):
                scratch.node_taken_by[scratch.path_nodes[step]] = question.edge
        else:
            for step in range(length):
                scratch.edge_taken_by[scratch.path_edges[step]] = question.edge
    return True


@subroutine
def _share_a_pivot(
    spanner: Growing, scratch: Scratch, question: Question, promise: Promise, candidates: _Candidates
) -> None:
    """Tries to give the ends of a dropped edge one pivot, that of higher degree.

    Whichever edges fail, a node stays within half the limit of its pivot. Later edges are no lighter, so
    one between two nodes of one pivot is dropped without a search. In a dense graph that is nearly all.
    """
    pivots, degrees = candidates.pivots, candidates.degrees
    ours, theirs = pivots[question.source], pivots[question.target]
    keeping = degrees[ours] > degrees[theirs] or (degrees[ours] == degrees[theirs] and ours < theirs)
    node, pivot = (question.target, ours) if keeping else (question.source, theirs)
    # No edge has this number, so the detours of the dropped edge are free again.
    to_pivot = Question(-2 - question.edge, node, pivot, question.limit / 2, question.lightest)
    if _has_disjoint_detours(spanner, scratch, to_pivot, promise, np.int64(0)):  # type: ignore[arg-type]
        pivots[node] = pivot


@subroutine
def _passes_trials(
    spanner: Growing, scratch: Scratch, question: Question, trials: Trials, subgraphs: Longs
) -> bool:
    """Whether enough subgraphs have a detour. One that is found settles every subgraph that contains it.

    The undecided subgraphs are the first rows of `subgraphs`, each a key and two buckets.
    """
    for trial in range(trials.total):
        key = trial_key(trials, trial, question.edge)
        one, other = bucket_of(trials, key, question.source), bucket_of(trials, key, question.target)
        if one == other and not trials.polynomial:
            other = (one + 1) % trials.buckets
        subgraphs[trial, 0], subgraphs[trial, 1], subgraphs[trial, 2] = key, one, other

    undecided, passed = trials.total, 0
    while passed < trials.needed <= passed + undecided:
        undecided -= 1
        length = find_detour(spanner, scratch, question, _subgraph(trials, subgraphs, undecided))
        if length == 0:
            continue
        passed += 1
        for row in range(undecided - 1, -1, -1):
            for step in range(length - 1):
                if not holds(_subgraph(trials, subgraphs, row), scratch.path_nodes[step]):
                    break
            else:
                passed += 1
                undecided -= 1
                for column in range(3):
                    subgraphs[row, column] = subgraphs[undecided, column]
    return passed >= trials.needed


@subroutine
def _subgraph(trials: Trials, subgraphs: Longs, row: int) -> Subgraph:
    return Subgraph(trials, subgraphs[row, 0], subgraphs[row, 1], subgraphs[row, 2])
