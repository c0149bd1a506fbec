"""Networks as plain arrays: with keys and links as users know them, and as the edges that methods see."""

from byway.graph.edges import Adjacency, EdgeList, MemoryAdjacency
from byway.graph.keys import Key, Keys
from byway.graph.links import Links
from byway.graph.network import Network

__all__ = ["Adjacency", "EdgeList", "Key", "Keys", "Links", "MemoryAdjacency", "Network"]
