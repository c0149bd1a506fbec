"""Python objects that iterate over something else than was meant."""

import math
from datetime import timedelta

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from neo4j.time import Duration

import byway
from byway import BywayError, Graph

MASK = [False, False, False, True, False, False]


@pytest.fixture(scope="module")
def index():
    graph = Graph.from_edges([0, 1, 2, 3, 2, 5], [1, 2, 3, 4, 5, 4], [1, 1, 1, 1, 3, 3])
    return byway.build(graph, engine="search")


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, pl.Series, pa.array, lambda m: np.array(m, int)])
def test_a_mask_is_not_taken_for_the_nodes_0_and_1(index, kind):
    with pytest.raises(BywayError, match="pass the keys that it marks"):
        index.distance(2, 4, failed_nodes=kind(MASK))
    assert index.distance(2, 4, failed_nodes=kind([3.0])).distance == 6


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame, pa.table])
def test_a_dict_or_a_frame_is_not_taken_for_its_labels(index, kind):
    for argument in ("failed_nodes", "failed_edges"):
        with pytest.raises(BywayError, match=r"Expected a list.* Pass "):
            index.distance(2, 4, **{argument: kind({"0": [2], "1": [3]})})
    with pytest.raises(BywayError, match="coordinates must map"):
        Graph.from_edges([0], [1], coordinates=kind({"x": [2], "y": [3]}))


def test_views_and_masked_entries(index):
    cut = nx.Graph([(2, 3)])
    assert index.distance(2, 4, failed_edges=cut.edges).distance == 6
    assert index.distance(2, 4, failed_nodes=np.ma.array([3, 5], mask=[False, True])).distance == 6
    with pytest.raises(BywayError, match="not None"):
        Graph.from_edges(np.ma.array([1], mask=[True]), [2])


def test_whole_floats_are_integers_while_they_are_exact():
    assert Graph.from_edges(pd.Series([1.0]), [2.0**53 - 1], ids=[7.0]).to_dict()["target"] == [2**53 - 1]
    for rounded in ([2.0**53], np.array([2.0**53]), np.array([2**24], np.float32)):
        with pytest.raises(BywayError, match="may have been rounded"):
            Graph.from_edges([1], rounded)


class Quantity:
    """What pint's quantities show of themselves."""

    def __init__(self, magnitude, units):
        self.magnitude, self.units = magnitude, units

    def __array__(self, *_, **__):
        return np.array(self.magnitude)

    def __iter__(self):
        return (Quantity(value, self.units) for value in self.magnitude)

    def to(self, units):
        return Quantity(np.array(self.magnitude) * {"min": 60}[self.units], units)


SPANS = [timedelta(seconds=90), None]


@pytest.mark.parametrize(
    "weights",
    [
        SPANS,
        np.array(SPANS, "m8[ns]"),
        np.array(SPANS, "m8[ms]"),
        list(np.array(SPANS, "m8[s]")),
        pd.Series(SPANS),
        pl.Series(SPANS),
        pa.array(SPANS),
        [Duration(minutes=1.5), pd.NA],
        Quantity([1.5, math.nan], "min"),
        np.ma.array([90, 7], mask=[False, True]),
        pd.Series([90, None], dtype="Int64"),
        [90, math.nan],
    ],
)
def test_spans_are_seconds_and_gaps_are_missing(weights):
    assert Graph.from_edges([1, 2], [2, 3], weights, default_weight=5).to_dict()["weight"] == [90, 5]
    with pytest.raises(BywayError, match="from 2 to 3 has no weight"):
        byway.build(Graph.from_edges([1, 2], [2, 3], weights))


@pytest.mark.parametrize(
    "weights", [Quantity([1], "km"), np.array([1], "m8[M]"), [Duration(months=1)], np.array([1], "M8[ns]")]
)
def test_a_unit_is_never_dropped(weights):
    with pytest.raises(BywayError, match="from 1 to 2 has the weight"):
        Graph.from_edges([1], [2], weights)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ids": [1, 2]}, "1 edges but 2 ids"),
        ({"ids": [True]}, "A link's id must be"),
        ({"one_way": ["maybe"]}, "from 1 to 2 has one_way='maybe'"),
        ({"one_way": True}, "Expected a list"),
        ({"reverse_weights": [-1]}, "has the weight -1"),
        ({"attributes": {"capacity": [[1]]}}, "'capacity' holds"),
        ({"attributes": [1]}, "must map names"),
        ({"terminals": [3]}, "no node 3"),
        ({"pair_mirrors": "no"}, "True or False"),
    ],
)
def test_bad_columns_of_links(options, message):
    with pytest.raises(BywayError, match=message):
        Graph.from_edges([1], [2], [1], **options)
