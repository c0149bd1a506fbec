"""Indexes that forget the edges of dense clusters (Khanna, Konrad, Putterman: "Fault-Tolerant Distance
Oracles Below the n*f Barrier"). docs/methods/expander-and-stars.md has the proofs and the format.

Building:   `classes` splits a multigraph into simple graphs of similar weights, `decomposition` finds
            clusters in one by `spectrum` and `certificate`, and `packing` turns clusters into `Contents`.
Looking up: `tables` opens those, `damage` applies failures, `search` finds distances, `lookup` joins them.
"""
