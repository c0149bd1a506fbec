"""The part of a sweep that runs on a worker."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from byway.analysis.scenarios import Scenario
from byway.errors import BywayError
from byway.graph import Key
from byway.graph.arrays import Floats
from byway.index import Index

Pair = tuple[Key, Key]


class Question(NamedTuple):
    scenario: Scenario
    pairs: list[Pair]


def answer(index: Index, questions: list[Question]) -> Floats:
    """A row (distance, lower bound) for each pair of each question, in their order."""
    rows = []
    for scenario, pairs in questions:
        with blamed_on(scenario):
            outage = index.without(scenario.failed_edges, scenario.failed_nodes)
            answers = [outage.distance(source, target) for source, target in pairs]
        rows += [(found.distance, found.lower_bound) for found in answers]
    return np.array(rows, np.float64).reshape(-1, 2)


@contextmanager
def blamed_on(scenario: Scenario) -> Iterator[None]:
    try:
        yield
    except BywayError as error:
        raise type(error)(f"In the scenario {scenario.name!r}: {error}") from None
