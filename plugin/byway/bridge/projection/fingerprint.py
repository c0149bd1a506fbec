"""The fingerprint of a projection: an order-independent hash of its edges over their ends' ordinals."""

import numpy as np

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.definition import Projection
from byway.bridge.projection.scan import EdgePage, EdgeReader, GraphChangedError, Nodes
from byway.bridge.store.manifest import Fingerprint, Generation
from byway.graph.arrays import Array, Longs
from byway.graph.weights import BadWeightError
from byway.progress import Progress

EMPTY = Fingerprint(0, 0)


def pairs(edges: EdgePage, directed: bool) -> Longs:
    """Both ends in one number, the smaller first where direction does not count."""
    tails, heads = edges.sources.astype(np.int64), edges.targets.astype(np.int64)
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    return tails << 32 | heads


def extended(fingerprint: Fingerprint, edges: EdgePage, directed: bool) -> Fingerprint:
    hashes = _mix(_mix(pairs(edges, directed).view(np.uint64)) ^ edges.weights.view(np.uint64))
    total = fingerprint.hash + int(hashes.sum(dtype=np.uint64))
    return Fingerprint(fingerprint.relationship_count + len(hashes), (total + 2**63) % 2**64 - 2**63)


def survey(
    connection: Connection, projection: Projection, ordinal_property: str, node_count: int, progress: Progress
) -> Fingerprint | None:
    """None where the nodes do not hold each ordinal once, or a weight is bad. The plugin scans in place."""
    if connection.has_plugin():
        with progress.phase("Checking the graph"):
            misnumbered, *fingerprint = connection.read(
                "CALL byway.internal.survey($projection, $count) "
                "YIELD misnumbered, relationshipCount, fingerprint",
                projection={**projection.properties, "ordinalProperty": ordinal_property},
                count=node_count,
            )[0]
        return None if misnumbered else Fingerprint(*fingerprint)
    try:
        nodes = Nodes.read(connection, projection, ordinal_property, progress)
        if not nodes.are_numbered(node_count):
            return None
        found = EMPTY
        for page in EdgeReader(connection, projection, nodes, ordinal_property).pages(
            progress, "Checking the graph"
        ):
            found = extended(found, page, projection.directed)
    except (GraphChangedError, BadWeightError):
        return None
    return found


def is_fresh(connection: Connection, generation: Generation, progress: Progress) -> bool:
    count = generation.manifest.node_count
    return (
        survey(connection, generation.projection, generation.ordinal_property, count, progress)
        == generation.fingerprint
    )


def _mix(values: Array) -> Array:
    """One round of SplitMix64."""
    mixed: Array = values + np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.asarray(mixed ^ mixed >> np.uint64(31))
