"""Exact distances under any number of edge and node failures. docs/methods/exact.md explains how."""

from byway.methods._search import EdgeTable, SearchLookup
from byway.methods.contents import Contents
from byway.methods.exact.building import ORDER, ExactOptions, build, rebuild
from byway.methods.exact.lookup import HierarchyLookup
from byway.methods.lookup import Lookup
from byway.methods.method import Method


def _open(contents: Contents) -> Lookup:
    table = EdgeTable.stored(contents.arrays, contents.directed)
    return HierarchyLookup(table, contents.arrays[ORDER]) if ORDER in contents.arrays else SearchLookup(table)


METHOD = Method(ExactOptions, build, _open, directed=True, names_links=True, rebuild=rebuild)
