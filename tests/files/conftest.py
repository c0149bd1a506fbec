import pytest

import byway


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes, and returns the path."""

    def save(content, name="links.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def edges_of():
    """A graph's edges as (source, target, weight), in the order in which they were read."""

    def edges(graph):
        weights = graph._network.links.weights.tolist() if graph.weighted else [None] * graph.edge_count
        return list(
            zip(
                graph._network.keys.at(graph._network.links.sources),
                graph._network.keys.at(graph._network.links.targets),
                weights,
                strict=True,
            )
        )

    return edges


@pytest.fixture
def read(saved, edges_of):
    def read(content, name="links.csv", **options):
        return edges_of(byway.Graph.from_file(saved(content, name), **options))

    return read


@pytest.fixture
def ways_of():
    """Each way that a graph's links lead, as sorted (source, target, weight)."""

    def ways(graph):
        table = graph.to_dict()
        links = list(zip(table["source"], table["target"], table["weight"], strict=True))
        back = table.get("reverse_weight", [None] * len(links)) if graph.directed else table["weight"]
        return sorted(links + [(v, u, w) for (u, v, _), w in zip(links, back, strict=True) if w is not None])

    return ways
