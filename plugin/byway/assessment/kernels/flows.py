"""Loads: each node splits its traffic evenly among its equal next hops."""

import numpy as np

from byway.assessment.kernels.layout import Arcs, Flows, Tree, Workspace
from byway.graph.arrays import Ints, Longs
from byway.kernels.jit import lean_kernel, lean_part


@lean_part
def _listed(flows: Flows, count: int, node: int) -> int:
    if flows.listed[node]:
        return count
    flows.listed[node], flows.nodes[count] = True, node
    return count + 1


@lean_part
def _is_next_hop(arcs: Arcs, tree: Tree, work: Workspace, entry: int) -> bool:
    tail, head = tree.tails[entry], tree.heads[entry]
    if work.detour[tail] + tree.slack[entry] != work.detour[head]:
        return False
    if work.dead[entry] or work.pending[tail] or work.pending[head]:
        return False
    fewer_hops = tree.slack_hops[entry] + work.detour_hops[tail] <= work.detour_hops[head]
    return bool(fewer_hops or not arcs.flat[tree.arc_of[entry]])


@lean_part
def _find_next_hops(arcs: Arcs, tree: Tree, work: Workspace, flows: Flows, count: int, loads: Longs) -> int:
    """Follows the listed nodes' ways to the root, old and new, and unloads the entries that they leave."""
    place = found = 0
    while place < count:
        node = flows.nodes[place]
        place, flows.first_hop[node] = place + 1, found
        for entry in range(tree.first[node], tree.first[node + 1]):
            tail = tree.tails[entry]
            if _is_next_hop(arcs, tree, work, entry):
                flows.next_hops[found] = entry
                flows.waiting[tail] += 1
                found += 1
            elif flows.carried[entry]:
                loads[tree.arc_of[entry]] -= flows.carried[entry]
                flows.gained[tail] -= flows.carried[entry]
            else:
                continue
            count = _listed(flows, count, tail)
        flows.hop_count[node] = found - flows.first_hop[node]
    return count


@lean_kernel
def _reroute(
    arcs: Arcs, tree: Tree, work: Workspace, flows: Flows, count: int, loads: Longs, keep: bool
) -> None:
    """Adds to `loads` what changes from the `count` listed nodes on. `keep` makes that the new normal."""
    count, ready = _find_next_hops(arcs, tree, work, flows, count, loads), 0
    for node in flows.nodes[:count]:
        flows.listed[node], flows.ready[ready] = False, node
        ready += not flows.waiting[node]
    while ready:
        ready -= 1
        node = flows.ready[ready]
        left, ways = flows.through[node] + flows.gained[node], flows.hop_count[node]
        flows.gained[node] = 0
        if keep:
            flows.through[node] = left
        for way in range(ways):
            entry = flows.next_hops[flows.first_hop[node] + way]
            share = left if way == ways - 1 else left // (ways - way)
            left, change, tail = left - share, share - flows.carried[entry], tree.tails[entry]
            loads[tree.arc_of[entry]] += change
            flows.gained[tail] += change
            if keep:
                flows.carried[entry] = share
            flows.waiting[tail] -= 1
            if not flows.waiting[tail]:
                flows.ready[ready] = tail
                ready += 1


@lean_kernel
def assign(arcs: Arcs, tree: Tree, work: Workspace, flows: Flows, units: float, loads: Longs) -> None:
    """Routes a new tree's demand with nothing down, at so many `units` to a volume of 1."""
    count = 0
    for entry in range(len(flows.carried)):
        flows.carried[entry] = 0
    for node in range(tree.end[0]):
        flows.through[node], flows.gained[node] = 0, np.rint(tree.volume[node] * units)
        if tree.volume[node] > 0:
            count = _listed(flows, count, node)
    _reroute(arcs, tree, work, flows, count, loads, True)


@lean_part
def divert(
    arcs: Arcs, tree: Tree, work: Workspace, flows: Flows, failed: Ints, region: Ints, changes: Longs
) -> None:
    """Adds to `changes` how the loads move, once the region has been repaired."""
    count = 0
    for arc in failed:
        entry = tree.entry_of[arc]
        if entry >= 0 and flows.carried[entry]:
            count = _listed(flows, count, tree.heads[entry])
    for node in region:
        if flows.through[node]:
            count = _listed(flows, count, node)
            for place in range(tree.first_out[node], tree.first_out[node + 1]):
                if flows.carried[tree.out_entries[place]]:
                    count = _listed(flows, count, tree.out_heads[place])
    _reroute(arcs, tree, work, flows, count, changes, False)
