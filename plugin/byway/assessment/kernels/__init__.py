"""One shortest-path tree for each root, and its repair under every scenario.

The *root* is where all the demand of a pass ends. Arcs point away from it, against the traffic, so that a
node's next hops are the tails of its arcs. Without loads the root may be the origin instead.

Paths compare by length and then by hops, which keeps arcs of weight zero from forming a cycle.
"""
