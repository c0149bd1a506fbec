"""Exact distances under any number of edge and node failures. docs/methods/exact.md explains how."""

from typing import Literal

from byway.graph import EdgeList
from byway.methods._search import EdgeTable, SearchLookup, table_arrays
from byway.methods.contents import Contents
from byway.methods.lookup import Lookup
from byway.methods.method import Method, Options


class ExactOptions(Options):
    engine: Literal["auto", "search"] = "auto"


def _build(edges: EdgeList, options: ExactOptions) -> Contents:
    arrays, facts = table_arrays(edges), {"engine": "search"}
    return Contents(edges.node_count, len(edges), edges.directed, 1.0, None, len(edges), arrays, facts=facts)


def _open(contents: Contents) -> Lookup:
    return SearchLookup(EdgeTable.stored(contents.arrays, contents.directed))


METHOD = Method(ExactOptions, _build, _open, directed=True)
