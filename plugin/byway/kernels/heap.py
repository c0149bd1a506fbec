"""A binary min-heap in two arrays that the caller owns. Its least entry is at position 0."""

from byway.graph.arrays import Array
from byway.kernels.jit import lean_part


@lean_part
def heap_push(keys: Array, items: Array, size: int, key: float, item: int) -> int:
    """Adds an entry, for which there must be room. Returns the new size."""
    hole = size
    while hole > 0:
        parent = (hole - 1) >> 1
        if keys[parent] <= key:
            break
        keys[hole], items[hole] = keys[parent], items[parent]
        hole = parent
    keys[hole], items[hole] = key, item
    return size + 1


@lean_part
def heap_pop(keys: Array, items: Array, size: int) -> int:
    """Drops the least entry. Returns the new size."""
    size -= 1
    key, item = keys[size], items[size]
    hole, child = 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]
        if key <= keys[child]:
            break
        keys[hole], items[hole] = keys[child], items[child]
        hole, child = child, 2 * child + 1
    keys[hole], items[hole] = key, item
    return size
