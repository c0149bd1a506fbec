"""The graph that users hand in."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from byway.graph import EdgeList, Key, Network


class Graph:
    """A multigraph whose nodes have keys. Make one with one of the `from_` methods."""

    def __init__(self, network: Network) -> None:
        self._network = network

    @classmethod
    def from_edges(
        cls,
        sources: Iterable[Key],
        targets: Iterable[Key],
        weights: Iterable[float | None] | None = None,
        directed: bool = False,
        *,
        nodes: Iterable[Key] = (),
        default_weight: float | None = None,
        coordinates: Mapping[Key, tuple[float, float]] | None = None,
        ids: Iterable[Key] | None = None,
        one_way: Iterable[bool] | None = None,
        reverse_weights: Iterable[float | None] | None = None,
        attributes: Mapping[str, Iterable[Any]] | None = None,
        terminals: Iterable[Key] = (),
        pair_mirrors: bool = False,
    ) -> "Graph":
        """A graph with a link from `sources[i]` to `targets[i]` for every i.

        Without `weights` every link weighs 1. A span of time counts in seconds. A weight of None or NaN is
        missing, and needs a `default_weight` here or in `build`. `nodes` adds nodes that no link touches,
        and `coordinates` places nodes in a report.

        Links that share one of the `ids` fail together. With `one_way` or `reverse_weights` the graph is
        directed, and a link leads both ways unless `one_way` marks it. A missing reverse weight is the
        forward one. `attributes` are columns that the index carries. No route passes through one of the
        `terminals`. `pair_mirrors` takes u to v and v to u as the two ways of one link.
        """
        return cls(
            Network.from_edges(
                sources,
                targets,
                weights,
                directed,
                nodes=nodes,
                default_weight=default_weight,
                coordinates=coordinates,
                ids=ids,
                one_way=one_way,
                reverse_weights=reverse_weights,
                attributes=attributes,
                terminals=terminals,
                pair_mirrors=pair_mirrors,
            )
        )

    @classmethod
    def from_file(cls, path: str | os.PathLike[str], **options: Any) -> "Graph":
        """Reads a table, a workbook or a graph format. docs/files.md lists the formats and the options."""
        from byway import files

        return cls(files.read_graph(path, **options))

    @classmethod
    def from_table(cls, table: Any, **options: Any) -> "Graph":
        """Reads a pandas, polars or pyarrow table, or a dict of columns, with the options of `from_file`."""
        from byway import files

        return cls(files.read_frame(table, **options))

    @classmethod
    def from_networkx(cls, graph: Any, **options: Any) -> "Graph":
        """Converts any networkx graph. docs/files.md lists the options."""
        from byway import files

        return cls(files.convert_networkx(graph, **options))

    @property
    def node_count(self) -> int:
        return len(self._network.keys)

    @property
    def edge_count(self) -> int:
        """The number of links. One that leads both ways counts once, and one that is left out not at all."""
        return int(self._network.links.leading.sum())

    @property
    def directed(self) -> bool:
        return self._network.links.directed

    @property
    def weighted(self) -> bool:
        return self._network.weighted

    @property
    def columns_read(self) -> dict[str, str | list[str]]:
        """The column that a file or table gave for each option, such as "weight", and those "left" unused."""
        return dict(self._network.columns_read)

    def to_dict(self) -> dict[str, list[Any]]:
        """The links as columns, which a DataFrame and `from_table` take. Those left out have no row.

        There are always `source`, `target` and `weight`. `link_id`, `one_way`, `reverse_weight` and the
        attributes are there if the graph has them. Two mirrors are one row, with the id of the first.
        """
        return self._network.to_dict()

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Graph: {self.node_count:,} nodes, {self.edge_count:,} {kind} edges>"

    def _edge_list(self, default_weight: float | None = None) -> EdgeList:
        return self._network.filled(default_weight).edge_list()
