"""Exact distances under any number of edge and node failures. docs/methods/exact.md explains how."""

from dataclasses import replace

import numpy as np

from byway.errors import DamagedIndexError
from byway.methods._search import EdgeTable, SearchLookup
from byway.methods.contents import Contents
from byway.methods.exact.building import ORDER, TERMINALS, ExactOptions, build, rebuild
from byway.methods.exact.lookup import HierarchyLookup
from byway.methods.lookup import Lookup
from byway.methods.method import Method


def _open(contents: Contents) -> Lookup:
    table = EdgeTable.of(contents)
    if TERMINALS in contents.arrays:
        terminals = contents.arrays[TERMINALS].astype(np.int64)
        if (np.diff(terminals, prepend=-1, append=table.edges.node_count) <= 0).any():
            raise DamagedIndexError("The index is damaged: its terminals are not its nodes. Build it again.")
        table = EdgeTable(replace(table.edges, terminals=terminals.astype(np.int32)))
    return HierarchyLookup(table, contents.arrays[ORDER]) if ORDER in contents.arrays else SearchLookup(table)


METHOD = Method(ExactOptions, build, _open, directed=True, names_links=True, rebuild=rebuild)
