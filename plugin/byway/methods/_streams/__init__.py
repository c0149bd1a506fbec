"""One-pass builds with a bounded number of deletions (Khanna, Konrad, Putterman: "Fault-Tolerant Distance
Oracles Below the n*f Barrier", section 7). docs/methods/streams.md has the reasoning.

`accumulator` takes the stream in. `holding` keeps each edge in a buffer or in the `tally` of a cluster,
which `two_sided` or the expander decomposition found. `ledger` tells repeated and absent edges, which no
sketch can. `expanders` is what the expander method keeps. An edge is a code from `edge_codes` throughout.
"""
