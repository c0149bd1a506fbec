"""A network of one-way and two-way links with ids and terminals, and the truth about it from SciPy."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

import byway


class Link(NamedTuple):
    id: str | None
    source: int
    target: int
    weight: float
    back: float | None  # None for a one-way link


@dataclass(frozen=True)
class Mixed:
    node_count: int
    links: list[Link]
    directed: bool = True
    terminals: tuple[int, ...] = ()
    down: frozenset[int] = field(default_factory=frozenset)

    @classmethod
    def random(
        cls, seed, node_count=12, link_count=26, directed=True, terminals=0, weights=(0, 1, 1, 2, 2.5)
    ):
        """With loops, parallel links, zero weights, ties, and a few links that share an id."""
        rng, links = np.random.default_rng(seed), []
        for number in range(link_count):
            source, target = rng.integers(node_count, size=2).tolist()
            if links and rng.random() < 0.2:
                source, target = links[rng.integers(len(links))][1:3][:: rng.choice([1, -1])]
            weight, other = map(float, rng.choice(weights, 2))
            back = [weight, other, None][rng.integers(3)] if directed else weight
            name = f"L{rng.integers(link_count) if rng.random() < 0.1 else number}"
            links.append(Link(name, source, target, weight, back))
        return cls(node_count, links, directed, tuple(rng.choice(node_count, terminals, False).tolist()))

    def graph(self, **more):
        ids, sources, targets, weights, backs = map(list, zip(*self.links, strict=True))
        if self.directed:
            more |= {"one_way": [back is None for back in backs], "reverse_weights": backs}
        nodes = range(self.node_count)
        return byway.Graph.from_edges(
            sources, targets, weights, nodes=nodes, ids=ids, terminals=self.terminals, **more
        )

    def ways(self):
        """(id, tail, head, weight) for each way that is open."""
        for name, source, target, weight, back in self.links:
            if not {source, target} & self.down:
                yield name, source, target, weight
                if back is not None:
                    yield name, target, source, back

    def changed(self, failed_edges=(), failed_nodes=(), failed_links=(), new_weights=None, added_edges=()):
        """Edges are named by pairs, and new weights by ids."""
        gone = {*failed_links, *(way[0] for way in self.ways() if way[1:3] in failed_edges)}
        links = [link for link in self.links if link.id not in gone]
        for name, weight in (new_weights or {}).items():
            links = [
                link._replace(weight=weight, back=None if link.back is None else weight)
                if link.id == name
                else link
                for link in links
            ]
        links += [Link(None, u, v, weight, None if self.directed else weight) for u, v, weight in added_edges]
        return replace(self, links=links, down=self.down | set(failed_nodes))

    def table(self):
        """The distance between every two nodes."""
        matrix = np.full((self.node_count,) * 2, math.inf)
        for _, tail, head, weight in self.ways():
            matrix[tail, head] = min(matrix[tail, head], weight)
        rows = []
        for source in range(self.node_count):
            passable = matrix.copy()
            passable[[node for node in self.terminals if node != source]] = math.inf
            rows.append(dijkstra(csgraph_from_dense(passable, null_value=math.inf), indices=source))
        table = np.array(rows)
        table[list(self.down)] = math.inf
        return table

    def random_changes(self, rng):
        """Some of every kind, as the arguments of a question."""
        ids = sorted({link.id for link in self.links})
        ways = [way[1:3] for way in self.ways()]

        def some(items):
            return [items[at] for at in rng.choice(len(items), rng.integers(3), False)]

        return {
            "failed_edges": some(ways),
            "failed_nodes": some(range(self.node_count))[:1],
            "failed_links": some(ids),
            "new_weights": {name: float(rng.choice([0, 0.5, 1, 4])) for name in some(ids)},
            "added_edges": [
                (*rng.integers(self.node_count, size=2).tolist(), weight) for weight in some([0.0, 1.0, 3.0])
            ],
        }
