"""The edges to keep so that any few failures cost at most a bounded detour.

After Bodwin, Dinitz and Robelle, "Optimal Vertex Fault-Tolerant Spanners in Polynomial Time".
"""

from byway.methods.method import Method
from byway.methods.spanner.building import SpannerOptions, build
from byway.methods.spanner.lookup import SpannerLookup

METHOD = Method(SpannerOptions, build, SpannerLookup, names_links=True)
