"""Forgets the edges of certified expanders. See docs/methods/expander-and-stars.md."""

import math

from pydantic import Field

from byway.graph import EdgeList
from byway.methods._clusters.building import compress
from byway.methods._clusters.decomposition import decompose
from byway.methods._clusters.lookup import ClusterLookup
from byway.methods._clusters.options import FaultOptions
from byway.methods._streams.expanders import stream_expanders
from byway.methods.contents import Contents
from byway.methods.method import Method


class ExpanderOptions(FaultOptions):
    stretch: float = Field(7.0, ge=1, le=1e6)


def _build(edges: EdgeList, options: ExpanderOptions) -> Contents:
    most = math.floor(options.stretch)
    budgets = [most, *(hops for hops in (9, 7, 5, 3) if hops < most)]
    return compress(edges, options.faults, options.stretch, decompose, budgets)


METHOD = Method(
    options=ExpanderOptions,
    build=_build,
    open=ClusterLookup,
    stream=lambda nodes, options, holding: stream_expanders(nodes, options.faults, options.stretch, holding),
)
