"""Harm and loads by brute force, straight from their definitions, in exact fractions."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache


def labels_to(network, ways, target):
    """Each node's (distance, hops) to the target, by Bellman and Ford."""
    labels = {} if target in network.down else {target: (0, 0)}
    for _ in range(network.node_count):
        for _, tail, head, weight in ways:
            if head in labels and (head == target or head not in network.terminals):
                label = (labels[head][0] + weight, labels[head][1] + 1)
                labels[tail] = min(labels.get(tail, (math.inf, 0)), label)
    return labels


def routed(network, demand):
    """The distance of each row of the demand, and the load of each (id, tail, head)."""
    ways = [(*way[:3], Fraction(repr(way[3]))) for way in network.ways()]
    labels_of = cache(lambda target: labels_to(network, ways, target))
    loads = Counter()

    def send(node, target, volume):
        labels = labels_of(target)
        hops = [
            (name, tail, head)
            for name, tail, head, weight in ways
            if tail == node
            and head in labels
            and (head == target or head not in network.terminals)
            and labels[head][0] + weight == labels[node][0]
            and (weight > 0 or labels[head][1] < labels[node][1])
        ]
        for hop in hops:
            loads[hop] += volume / len(hops)
            send(hop[2], target, volume / len(hops))

    distances = [labels_of(target).get(source, [math.inf])[0] for source, target, _ in demand]
    for (source, target, volume), distance in zip(demand, distances, strict=True):
        if distance < math.inf:
            send(source, target, Fraction(volume))
    return distances, loads


def harm(demand, before, after):
    """The volume that is lost, the volume that is delayed, and the extra cost."""
    rows = [(row[2], old, new) for row, old, new in zip(demand, before, after, strict=True) if new > old]
    longer = [(volume, new - old) for volume, old, new in rows if new < math.inf]
    lost = sum(volume for volume, _, new in rows if new == math.inf)
    return lost, sum(volume for volume, _ in longer), float(sum(volume * more for volume, more in longer))
