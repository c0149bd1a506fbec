"""An edge table and bidirectional search over it, for every method that keeps edges explicitly."""

from byway.methods._search.search import Search, SearchLookup, SearchView
from byway.methods._search.table import EdgeTable, narrowest_weights, plain, table_arrays

__all__ = ["EdgeTable", "Search", "SearchLookup", "SearchView", "narrowest_weights", "plain", "table_arrays"]
