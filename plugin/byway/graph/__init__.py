"""Graphs: as users see them, with keys, and as methods see them, with ordinals."""

from byway.graph.edges import Adjacency, EdgeList, MemoryAdjacency
from byway.graph.keyed import Graph
from byway.graph.keys import Key, Keys

__all__ = ["Adjacency", "EdgeList", "Graph", "Key", "Keys", "MemoryAdjacency"]
