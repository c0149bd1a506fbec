"""A customizable contraction hierarchy (Dibbelt, Strasser and Wagner) that is repaired lazily.

Nodes are numbered by rank throughout. `byway.lookup.exact` in Java is the twin.
"""
