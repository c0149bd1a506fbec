"""Grows a root's shortest-path tree, and lays the graph out along it."""

import numpy as np

from byway.assessment.kernels.layout import Arcs, Tree, Workspace
from byway.assessment.kernels.queue import pop, push
from byway.graph.arrays import Floats, Ints
from byway.kernels.jit import lean_kernel, lean_part


@lean_part
def _search(arcs: Arcs, work: Workspace, root: int, parent_arc: Ints) -> int:
    """Dijkstra's search. `detour` and `detour_hops` take its labels, and `settled` its order."""
    lengths, hops = work.detour, work.detour_hops
    for node in range(len(lengths)):
        lengths[node] = np.inf
    lengths[root], hops[root], parent_arc[root] = 0, 0, -1
    size, count = push(work.queue, 0, 0.0, 0, root), 0
    while size:
        node = pop(work.queue, size)
        size -= 1
        if work.pending[node]:  # Here that means settled.
            continue
        work.pending[node], work.settled[count] = True, node
        count += 1
        if arcs.terminal[node] and node != root:
            continue
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            head, length = arcs.heads[arc], lengths[node] + arcs.weights[arc]
            if length < lengths[head] or (length == lengths[head] and hops[node] + 1 < hops[head]):
                lengths[head], hops[head], parent_arc[head] = length, hops[node] + 1, arc
                size = push(work.queue, size, length, hops[head], head)
    return count


@lean_part
def _number(arcs: Arcs, tree: Tree, settled: Ints, parent_arc: Ints) -> None:
    """Numbers the nodes in preorder."""
    sizes = tree.wanted  # Once a node is numbered, this is the number of its next child.
    for node in range(len(parent_arc)):
        tree.number_of[node], sizes[node] = -1, 1
    for place in range(len(settled) - 1, 0, -1):
        sizes[arcs.tails[parent_arc[settled[place]]]] += sizes[settled[place]]
    for node in settled:
        number = 0
        if parent_arc[node] >= 0:
            parent = arcs.tails[parent_arc[node]]
            number = sizes[parent]
            sizes[parent] += sizes[node]
        tree.number_of[node], tree.ordinal_of[number], tree.end[number] = number, node, number + sizes[node]
        sizes[node] = number + 1


@lean_part
def _list_entries(arcs: Arcs, tree: Tree, work: Workspace, count: int, parent_arc: Ints) -> None:
    lengths, hops, entry = work.detour, work.detour_hops, 0
    for arc in range(len(tree.entry_of)):
        tree.entry_of[arc] = -1
    for number in range(count + 2):
        tree.first_out[number] = 0
    tree.first[0] = tree.first[1] = 0
    for number in range(1, count):
        node = tree.ordinal_of[number]
        for place in range(arcs.first_entering[node], arcs.first_entering[node + 1]):
            arc = arcs.entering[place]
            tail = arcs.tails[arc]
            if tail == node or tree.number_of[tail] < 0 or (arcs.terminal[tail] and tree.number_of[tail]):
                continue
            tree.tails[entry], tree.heads[entry] = tree.number_of[tail], number
            tree.slack[entry] = lengths[tail] + arcs.weights[arc] - lengths[node]
            tree.slack_hops[entry] = hops[tail] + 1 - hops[node]
            tree.arc_of[entry], tree.entry_of[arc] = arc, entry
            if arc == parent_arc[node]:
                tree.parent_entry[number] = entry
            else:
                tree.first_out[tree.tails[entry] + 2] += 1
            entry += 1
        tree.first[number + 1] = entry


@lean_part
def _list_by_tail(tree: Tree, count: int) -> None:
    """`first_out` comes with each node's count two places on, and moves back by one as it is filled."""
    for number in range(count):
        tree.first_out[number + 2] += tree.first_out[number + 1]
    for entry in range(tree.first[count]):
        if entry != tree.parent_entry[tree.heads[entry]]:
            place = tree.first_out[tree.tails[entry] + 1]
            tree.first_out[tree.tails[entry] + 1] += 1
            tree.out_heads[place], tree.out_slack[place] = tree.heads[entry], tree.slack[entry]
            tree.out_entries[place] = entry


@lean_kernel
def grow(
    arcs: Arcs, tree: Tree, work: Workspace, root: int, others: Ints, volumes: Floats
) -> tuple[float, float]:
    """Makes the tree for the demand between the root and these nodes.

    Returns the volume that has no route, and the length of the longest route that has any volume.
    """
    parent_arc = work.region
    count = _search(arcs, work, root, parent_arc)
    _number(arcs, tree, work.settled[:count], parent_arc)
    _list_entries(arcs, tree, work, count, parent_arc)
    _list_by_tail(tree, count)
    for number in range(count):
        tree.volume[number] = 0
    unrouted = longest = 0.0
    for place in range(len(others)):
        number = tree.number_of[others[place]]
        if number < 0:
            unrouted += volumes[place]
        elif number > 0:
            tree.volume[number] += volumes[place]
            longest = max(longest, work.detour[others[place]])
    tree.wanted[0] = 0
    for number in range(count):
        tree.wanted[number + 1] = tree.wanted[number] + (tree.volume[number] > 0)
    for node in range(len(work.detour)):
        work.detour[node], work.detour_hops[node], work.pending[node] = 0, 0, False
    return unrouted, longest
