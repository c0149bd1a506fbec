"""Indexes that forget the edges of dense clusters (Khanna, Konrad, Putterman: "Fault-Tolerant Distance
Oracles Below the n*f Barrier"). docs/methods/expander-and-stars.md has the proofs and the format.

Building:   `classes` splits a multigraph into simple graphs of similar weights, `decomposition` finds
            clusters in one by `spectrum` and `certificate`, and `packing` turns clusters into `Contents`.
            `building` adds `shortcuts`, or falls back on `thinning` where the weights allow no clusters.
Looking up: `tables` opens the clusters, `failures` finds the failed edges in them, `residual` works out what
            is left, `search` finds distances, and `lookup` joins them.
"""
