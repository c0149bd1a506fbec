"""An edge table and bidirectional search over it, for every method that keeps edges explicitly."""

from byway.methods._search.approximate import RoundingMargin, SpannerView
from byway.methods._search.coded_edges import (
    coded_bytes,
    narrowest_weights,
    stored_pairs,
    table_arrays,
)
from byway.methods._search.search import (
    Search,
    SearchLookup,
    SearchView,
    by_ordinal,
    changed_edges,
    in_batches,
)
from byway.methods._search.table import EdgeTable

__all__ = [
    "EdgeTable",
    "RoundingMargin",
    "Search",
    "SearchLookup",
    "SearchView",
    "SpannerView",
    "by_ordinal",
    "changed_edges",
    "coded_bytes",
    "in_batches",
    "narrowest_weights",
    "stored_pairs",
    "table_arrays",
]
