"""The options, the choice of a construction, and what is stored."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from byway.errors import BywayError, Code
from byway.graph import Adjacency, EdgeList, MemoryAdjacency
from byway.graph.arrays import narrowest, offsets_of
from byway.methods._backbone import decoded, recorded_column
from byway.methods.adjacency.certificate import certificate
from byway.methods.adjacency.sampling import Clustering, Sampler
from byway.methods.adjacency.spanners import layered_spanner, star_spanner
from byway.methods.contents import Column, Contents
from byway.methods.method import Options


class AdjacencyOptions(Options):
    """Either `faults` and `epsilon`, to keep connectivity, or `stretch`, to keep distances."""

    faults: int = Field(0, ge=0, lt=2**31)
    epsilon: float | None = Field(None, gt=0, le=1)
    stretch: int | None = Field(None, ge=1, lt=2**31)
    seed: int = Field(0, ge=0, lt=2**63)

    @model_validator(mode="before")
    @classmethod
    def _default_epsilon(cls, given: dict[str, Any]) -> dict[str, Any]:
        if given.get("stretch") is None and given.get("epsilon") is None:
            return {**given, "epsilon": 0.1}
        return given

    @model_validator(mode="after")
    def _one_construction(self) -> Self:
        if self.stretch is None:
            return self
        if self.faults:
            raise ValueError(
                "stretch and faults contradict each other: this method keeps either distances or "
                "connectivity under failures. method='spanner' keeps both"
            )
        if self.epsilon is not None:
            raise ValueError("stretch and epsilon contradict each other: epsilon goes with faults")
        if self.stretch % 2 == 0:
            raise ValueError(f"stretch must be odd, such as {self.stretch - 1} or {self.stretch + 1}")
        return self


def build(edges: EdgeList, options: AdjacencyOptions) -> Contents:
    if edges.weighted:
        raise BywayError(
            "method='adjacency' covers unweighted graphs only, since a sample can miss the lightest edge. "
            "Leave the weights out, or use method='spanner'.",
            code=Code.UNSUPPORTED,
        )
    return replace(probe(MemoryAdjacency(edges), options), edge_count=len(edges))


def probe(adjacency: Adjacency, options: AdjacencyOptions) -> Contents:
    """`build` from probes alone. They show no loop, so `edge_count` leaves loops out."""
    sampler = Sampler(adjacency, options.seed)
    if options.stretch is None:
        found = certificate(sampler, options.faults, options.epsilon or 0)
    elif options.stretch == 1:
        found = Clustering([], np.zeros(sampler.node_count, np.int64), np.empty(0, np.int64))
    elif options.stretch <= 5:
        found = star_spanner(sampler, options.stretch)
    else:
        found = layered_spanner(sampler, options.stretch)
    recorded = recorded_column(sampler.node_count, *decoded(np.unique(found.recorded)))
    entries = int(sampler.degrees.sum())
    return Contents(
        node_count=sampler.node_count,
        edge_count=entries // 2,
        directed=False,
        stretch=None if options.stretch is None else float(options.stretch),
        faults=options.faults,
        explicit_edges=len(recorded.values),
        node_columns={"clusters": _cluster_column(found), "recorded": recorded},
        facts={"probes": sampler.probes, "adjacency_entries": entries},
    )


def _cluster_column(found: Clustering) -> Column:
    offsets = offsets_of(found.depths)
    values = np.empty(offsets[-1], np.int32)
    for level, clusters in enumerate(found.clusters):
        members = np.flatnonzero(found.depths > level)
        values[offsets[members] + level] = clusters[members]
    return Column(narrowest(found.depths), narrowest(values), coded=True)
