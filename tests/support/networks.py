"""Graphs for tests and benchmarks: seeded random ones, and the real ones where they are present."""

import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from tests.support.reference import Network

DATA = Path(os.environ.get("BYWAY_DATA", Path(__file__).parents[3] / "shared" / "data"))

REAL = (
    "telecom-as7018",
    "power-france-rte",
    "brain-mouse",
    "openflights-km",
    "wormnet",
    "email-enron",
    "blogcatalog",
    "road-ny",
)


def real_path(name):
    path = DATA / name / "edges.csv.gz"
    if not path.exists():
        pytest.skip(f"{name} is absent: set BYWAY_DATA to the folder of real graphs")
    return path


@cache
def real(name, weighted=True, directed=None):
    """A real graph, with its nodes renumbered from 0."""
    table = np.loadtxt(real_path(name), dtype=str, delimiter=",", skiprows=1)
    ends = table[:, :2].astype(np.int64) if np.char.isdigit(table[:, :2]).all() else table[:, :2]
    keys, ends = np.unique(ends, return_inverse=True)
    weights = table[:, 2].astype(float) if weighted and table.shape[1] > 2 else None
    directed = name == "openflights-km" if directed is None else directed
    return Network(len(keys), ends[:, 0].copy(), ends[:, 1].copy(), weights, directed)


def gnp(node_count, probability, seed=0):
    """The random graph G(n, p)."""
    chosen = np.random.default_rng(seed).random((node_count, node_count)) < probability
    return Network(node_count, *np.nonzero(np.triu(chosen, 1)))


def grid(width, height):
    nodes = np.arange(width * height).reshape(height, width)
    sources = np.r_[nodes[:, :-1].ravel(), nodes[:-1].ravel()]
    return Network(width * height, sources, np.r_[nodes[:, 1:].ravel(), nodes[1:].ravel()])


def multigraph(node_count, edge_count, seed=0, directed=False, weights=(0, 1, 1, 2, 2.5, 7)):
    """A random graph with loops, parallel edges, equal twins and zero weights."""
    rng = np.random.default_rng(seed)
    sources, targets = rng.integers(node_count, size=(2, edge_count))
    twins = rng.integers(edge_count or 1, size=(2, edge_count // 5))
    sources[twins[0]], targets[twins[0]] = sources[twins[1]], targets[twins[1]]
    costs = None if weights is None else rng.choice(np.array(weights, float), edge_count)
    return Network(node_count, sources, targets, costs, directed)
