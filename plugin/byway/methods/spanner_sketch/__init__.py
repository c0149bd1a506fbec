"""Recovers a spanner of what survives from linear sketches (Khanna, Konrad, Putterman: "Fault-Tolerant
Distance Oracles Below the n*f Barrier", sections 6 and 7.2). See docs/methods/streams.md.

`building` keeps a `sample` of each cluster's edges and `samplers` of each member's neighbours. `lookup`
opens the samplers that failures call for, and answers only once `reach` has measured the stretch.
"""

import math

from pydantic import Field

from byway.methods._clusters.options import FaultOptions
from byway.methods._streams.accumulator import ClusterStream
from byway.methods.method import Method
from byway.methods.spanner_sketch.building import SpannerSketcher, build
from byway.methods.spanner_sketch.lookup import SpannerSketchLookup


class SpannerSketchOptions(FaultOptions):
    stretch: float = Field(7.0, ge=1, le=1e6)
    seed: int = Field(0, ge=0, lt=2**63)


def _sketcher(options: SpannerSketchOptions) -> SpannerSketcher:
    return SpannerSketcher(options.faults, math.floor(options.stretch), options.seed)


METHOD = Method(
    options=SpannerSketchOptions,
    build=lambda edges, options: build(edges, _sketcher(options)),
    open=SpannerSketchLookup,
    stream=lambda nodes, options, holding: ClusterStream(nodes, _sketcher(options), holding),
)
