"""Forgets the edges that 1-hop and 2-hop stars cover. See docs/methods/expander-and-stars.md."""

from byway.graph import EdgeList
from byway.methods._clusters.building import compress
from byway.methods._clusters.lookup import ClusterLookup
from byway.methods._clusters.options import FaultOptions
from byway.methods.contents import Contents
from byway.methods.method import Method
from byway.methods.stars.certificate import NEAR_HOPS, ONE_HOP_HOPS, TWO_HOP_HOPS
from byway.methods.stars.cover import cover_by_stars


def _build(edges: EdgeList, options: FaultOptions) -> Contents:
    budgets = TWO_HOP_HOPS, ONE_HOP_HOPS, NEAR_HOPS
    return compress(edges, options.faults, TWO_HOP_HOPS, cover_by_stars, budgets)


METHOD = Method(options=FaultOptions, build=_build, open=ClusterLookup)
