"""From a graph to an index."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from byway.errors import BywayError, Code
from byway.graph import Network
from byway.graph.arrays import Array
from byway.index.container import Container
from byway.index.file import IndexFile
from byway.index.graph import Graph
from byway.index.links import with_links
from byway.index.local import Index
from byway.methods import method_named
from byway.methods.contents import Contents
from byway.methods.lossless import beside_lossless
from byway.methods.method import Accumulator, Method, Options, StreamOptions


@dataclass(frozen=True)
class Plan:
    """A method with options that it accepts, for a graph of a kind that it covers."""

    name: str
    method: Method[Any]
    options: Options

    @classmethod
    def checked(cls, name: str, options: Mapping[str, Any], directed: bool) -> Self:
        method = method_named(name)
        if directed and not method.directed:
            raise BywayError(
                f"method={name!r} covers undirected graphs only, so no one_way links or reverse_weights. "
                "Use method='exact' for a directed one.",
                code=Code.UNSUPPORTED,
            )
        return cls(name, method, method.options.parse(options, f"method={name!r}"))

    @classmethod
    def streamed(cls, name: str, options: Mapping[str, Any], directed: bool) -> Self:
        """`checked`, for a build in one pass."""
        if method_named(name).stream is None:
            raise BywayError(
                f"method={name!r} needs the whole graph. Stream with 'expander' or 'spanner-sketch'."
            )
        return cls.checked(name, options, directed)

    def stream(self, node_count: int, **holding: Any) -> Accumulator:
        """Starts the build of a plan from `streamed`."""
        assert self.method.stream is not None
        return self.method.stream(node_count, self.options, StreamOptions.parse(holding, "a stream"))

    def build(self, network: Network, earlier: Mapping[str, Array] | None = None) -> Contents:
        """Indexes a network that is `filled`. `earlier` has the arrays of a build with the same plan."""
        if (len(network.terminals) or network.links.directed) and not self.method.directed:
            what = "terminals" if len(network.terminals) else "one-way links, or a weight for each way"
            raise BywayError(
                f"method={self.name!r} does not cover {what}. Use method='exact'.", code=Code.UNSUPPORTED
            )
        edges, method = network.edge_list(), self.method
        if earlier is not None and method.rebuild:
            contents = method.rebuild(edges, self.options, earlier)
        else:
            contents = method.build(edges, self.options)
        return with_links(beside_lossless(contents, edges), network.links, method)

    def container(self, contents: Contents) -> Container:
        return Container(self.name, self.options.model_dump(mode="json"), contents)


def build(
    graph: Graph, method: str = "exact", *, default_weight: float | None = None, **options: Any
) -> Index:
    """Indexes a graph. docs/methods.md lists the methods and their options."""
    if not isinstance(graph, Graph):
        raise BywayError(f"build needs a byway.Graph, not a {type(graph).__name__}. See Graph.from_edges.")
    plan = Plan.checked(method, options, graph.directed)
    if graph.node_count == 0:
        raise BywayError("The graph has no nodes.")
    contents = plan.build(graph._network.filled(default_weight))
    return Index(IndexFile(plan.container(contents), graph._network.keys, graph._network.coordinates))
