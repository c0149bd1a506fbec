"""A binary min-heap of nodes by (length, hops). The shared heap has no second key."""

from typing import NamedTuple

from byway.graph.arrays import Floats, Longs
from byway.kernels.jit import lean_part


class Queue(NamedTuple):
    """An item has its hops, which may be negative, above its node."""

    keys: Floats
    items: Longs


@lean_part
def push(queue: Queue, size: int, key: float, hops: int, node: int) -> int:
    """Returns the new size."""
    keys, items = queue
    hole, item = size, hops << 32 | node
    while hole > 0:
        parent = (hole - 1) >> 1
        if keys[parent] < key or (keys[parent] == key and items[parent] < item):
            break
        keys[hole], items[hole] = keys[parent], items[parent]
        hole = parent
    keys[hole], items[hole] = key, item
    return size + 1


@lean_part
def pop(queue: Queue, size: int) -> int:
    """Takes out the least of `size` entries, and returns its node."""
    keys, items = queue
    node, size = items[0] & 0xFFFFFFFF, size - 1
    key, item = keys[size], items[size]
    hole, child = 0, 1
    while child < size:
        right, left = keys[child + 1], keys[child]
        child += (right < left) | ((right == left) & (items[child + 1] < items[child]))
        if key < keys[child] or (key == keys[child] and item < items[child]):
            break
        keys[hole], items[hole] = keys[child], items[child]
        hole, child = child, 2 * child + 1
    keys[hole], items[hole] = key, item
    return int(node)
