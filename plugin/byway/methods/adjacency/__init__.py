"""Backbones that are built from a sample of the graph, and then judge any edge in constant time.

After Bodwin and Fleischmann, "Spanning Adjacency Oracles in Sublinear Time". Every construction
clusters nodes and records some edges, and drops an edge only where the recorded ones give it a detour.
So the guarantee always holds, and only the size is left to chance.
"""

from byway.methods.adjacency.building import AdjacencyOptions, build, probe
from byway.methods.adjacency.lookup import AdjacencyLookup
from byway.methods.method import Method

METHOD = Method(AdjacencyOptions, build, AdjacencyLookup, probe=probe)
