"""The parts of the exact method's vectors that no other method has."""

import json
import math

import numpy as np
import pytest

import byway
from byway.methods.lookup import Additions, Failures
from tests.support.vectors import VECTORS


def columns(rows):
    sources, targets, weights = np.array(rows, float).reshape(-1, 3).T
    return sources.astype(np.int32), targets.astype(np.int32), weights.copy()


def infinite(value):
    return math.inf if value is None else value


@pytest.mark.parametrize("engine", ["hierarchy", "search"])
@pytest.mark.parametrize("kind", ["unweighted", "undirected", "directed"])
def test_vector_gives_its_routes_and_its_answers_under_changes(engine, kind):
    index = byway.load(VECTORS / f"exact2-{engine}-{kind}.byway")
    vector = json.loads((VECTORS / f"exact2-{engine}-{kind}.json").read_text())
    for case in vector["distances"]:
        route = index.route(case["source"], case["target"], case["failed_edges"], case["failed_nodes"])
        assert route.nodes == (case["route"] or [])
    for changes in vector["changes"]:
        failures = Failures.of(np.column_stack(columns(changes["failed_edges"])), changes["failed_nodes"])
        view = index._lookup.changed(failures, Additions(*columns(changes["added_edges"])))
        for case in changes["distances"]:
            distance = view.bounds_within(case["source"], case["target"], infinite(case["limit"]))[1]
            assert (distance if distance <= infinite(case["limit"]) else math.inf) == infinite(
                case["distance"]
            )
        for case in changes["reach"]:
            reached = view.reach(
                np.array(case["sources"], np.int32), infinite(case["limit"]), case["towards"]
            )
            found = [column[reached.nodes.argsort()].tolist() for column in reached]
            assert found == [case["nodes"], case["distances"], case["nearest"]]
