"""Tries every scenario on one tree."""

from byway.assessment.kernels.flows import divert
from byway.assessment.kernels.layout import Arcs, Flows, Scenarios, Tally, Tree, Workspace
from byway.assessment.kernels.repair import mark_region, repair
from byway.graph.arrays import Ints
from byway.kernels.jit import lean_kernel, lean_part


@lean_part
def _matters(tree: Tree, flows: Flows, failed: Ints) -> bool:
    """Whether any of these arcs has demand below it, or carries some beside the tree."""
    for arc in failed:
        entry = tree.entry_of[arc]
        if entry >= 0:
            head = tree.heads[entry]
            if flows.carried[entry] or (
                tree.parent_entry[head] == entry and tree.wanted[tree.end[head]] > tree.wanted[head]
            ):
                return True
    return False


@lean_kernel
def try_scenarios(
    arcs: Arcs, tree: Tree, work: Workspace, flows: Flows, scenarios: Scenarios, tally: Tally
) -> None:
    """Adds to the tally what each scenario does to the demand of this tree."""
    for row in range(len(tally.harm)):
        failed = scenarios.arcs[scenarios.first[row] : scenarios.first[row + 1]]
        if not _matters(tree, flows, failed):
            continue
        region = work.region[: mark_region(tree, work, failed)]
        repair(tree, work, region, tally.harm[row])
        if len(tally.load_changes):
            divert(arcs, tree, work, flows, failed, region, tally.load_changes[row])
        for node in region:
            if work.pending[node] and tree.volume[node] > 0:
                tally.harm[row, 0] += tree.volume[node]
                if len(tally.lost_at):
                    tally.lost_at[row, tree.ordinal_of[node]] += tree.volume[node]
                    tally.lost_at[row, tree.ordinal_of[0]] += tree.volume[node]
            work.pending[node], work.detour[node], work.detour_hops[node] = False, 0, 0
        for arc in failed:
            if tree.entry_of[arc] >= 0:
                work.dead[tree.entry_of[arc]] = False
