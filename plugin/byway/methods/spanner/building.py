"""The options, the choice of an edge test, and what is stored."""

from typing import Literal

import numpy as np
from pydantic import Field

from byway.graph import EdgeList
from byway.methods._backbone import degrees_of, edge_codes, recorded_column
from byway.methods._search import table_arrays
from byway.methods.contents import Contents
from byway.methods.method import Options
from byway.methods.spanner.greedy import Promise, kept_edges
from byway.methods.spanner.trials import ERROR_PROBABILITY, Trials, hashed_trials, random_trials


class SpannerOptions(Options):
    faults: int = Field(1, ge=0, lt=2**31)
    stretch: float = Field(3.0, ge=1)
    fault_model: Literal["node", "edge"] = "node"
    algorithm: Literal["disjoint-paths", "sampled", "presampled", "hashed"] = "disjoint-paths"
    seed: int = Field(0, ge=0, lt=2**63)


def build(edges: EdgeList, options: SpannerOptions) -> Contents:
    """The whole edge list is stored beside the kept edges, so that failures can be checked and counted."""
    proper = edges.subset(edges.sources != edges.targets)
    degrees = degrees_of(edges)
    node_faults = options.fault_model == "node"
    trials = _trials(edges, options, int(degrees.max()))
    kept = edges.subset(
        kept_edges(edges, degrees, Promise(options.faults, options.stretch, node_faults), trials)
    )
    return Contents(
        node_count=edges.node_count,
        edge_count=len(edges),
        directed=False,
        stretch=options.stretch,
        faults=options.faults,
        explicit_edges=len(kept),
        arrays={**table_arrays(edges), "node_faults": np.array([node_faults], np.uint8)},
        node_columns={"recorded": recorded_column(edges.node_count, kept.sources, kept.targets)},
        facts={
            "pairs": _pair_count(proper),
            "kept_pairs": _pair_count(kept),
            "error_probability": ERROR_PROBABILITY if trials and not trials.polynomial else 0.0,
        },
    )


def _trials(edges: EdgeList, options: SpannerOptions, greatest_degree: int) -> Trials | None:
    """With no faults every algorithm is one search, and with too many no edge is ever tested."""
    if options.algorithm == "disjoint-paths" or not 0 < options.faults < greatest_degree:
        return None
    if options.algorithm == "hashed":
        return hashed_trials(edges.node_count, options.faults)
    fresh = options.algorithm == "sampled"
    return random_trials(edges.node_count, len(edges), options.faults, options.seed, fresh)


def _pair_count(edges: EdgeList) -> int:
    return int(np.count_nonzero(np.diff(edge_codes(edges.sources, edges.targets), prepend=-1)))
