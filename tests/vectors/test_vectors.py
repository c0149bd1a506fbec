"""Every stored vector opens and gives its recorded answers. Java replays the same files."""

import json
import math

import pytest

import byway
from tests.support.vectors import VECTORS

NAMES = sorted(path.stem for path in VECTORS.glob("*.byway"))


def recorded(value):
    return pytest.approx(math.inf if value is None else value, rel=1e-9)


@pytest.mark.parametrize("name", NAMES)
def test_vector_gives_its_recorded_answers(name):
    index = byway.load(VECTORS / f"{name}.byway")
    vector = json.loads((VECTORS / f"{name}.json").read_text())
    assert vector["distances"] or vector["keeps"]
    for case in vector["distances"]:
        question = (case["source"], case["target"], case["failed_edges"], case["failed_nodes"])
        answer = index.distance(*question)
        assert answer.distance == recorded(case["distance"])
        assert answer.lower_bound == recorded(case["lower_bound"])
        assert index.matrix([question[0]], [question[1]], *question[2:])[0, 0] == recorded(case["distance"])
        if vector["routes"]:
            assert index.route(*question).distance == recorded(case["distance"])
    for case in vector["keeps"]:
        assert index.keeps(*case["edge"]) == case["kept"]
    for description in vector["describe"]:
        assert index.describe(description["ordinal"]) == description
