"""A customizable contraction hierarchy (Dibbelt, Strasser and Wagner) that is repaired lazily.

Nodes are numbered by rank throughout. `byway.lookup.exact` in Java is the twin.

Numba compiles a function again for each integer width and each literal that it is passed. Adding 0 makes
any of them a plain 64-bit integer, and so keeps to one version.
"""
