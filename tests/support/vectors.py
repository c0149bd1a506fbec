"""Writes the vectors that Python and Java both replay.

A vector is a stored index, NAME.byway, and questions with their answers, NAME.json. Node keys are the
ordinals. The vectors are also the fixtures of the stored format: once released, a vector is never
written again, and a change to a method adds new ones. Each `make_*.py` in tests/vectors writes a
family, as `python -m tests.vectors.make_exact` does.
"""

import json
import math
from pathlib import Path

from tests.support.reference import check_answer

VECTORS = Path(__file__).parents[1] / "vectors"


def write_vector(name, network, index, questions=(), routes=False, keeps=(), describe=()):
    """Stores an index with its answers, after holding them against the reference.

    A question is (source, target, failed edge positions, failed nodes). `keeps` lists edge positions,
    and `describe` lists nodes.
    """
    distances = []
    for source, target, failed, failed_nodes in questions:
        edges, nodes = network.triples(failed), [int(node) for node in failed_nodes]
        answer = index.distance(int(source), int(target), edges, nodes)
        check_answer(answer, network.distance(source, target, failed, failed_nodes), index.stretch)
        distances.append(
            {
                "source": int(source),
                "target": int(target),
                "failed_edges": edges,
                "failed_nodes": nodes,
                "lower_bound": answer.lower_bound if math.isfinite(answer.lower_bound) else None,
                "distance": answer.distance if answer.reachable else None,
            }
        )
    vector = {
        "routes": routes,
        "distances": distances,
        "keeps": [{"edge": edge, "kept": index.keeps(*edge)} for edge in network.triples(keeps)],
        "describe": [index.describe(int(node)) for node in describe],
    }
    index.save(VECTORS / f"{name}.byway")
    (VECTORS / f"{name}.json").write_text(json.dumps(vector, separators=(",", ":")) + "\n")
