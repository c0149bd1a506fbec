"""Trees that failed edges break into components."""

from typing import NamedTuple, Self

import numpy as np

from byway.graph.arrays import Longs
from byway.kernels.jit import kernel


class Cuts(NamedTuple):
    """The subtrees under failed edges, as ranges of their trees' tours, sorted by tree and then start."""

    trees: Longs
    starts: Longs
    stops: Longs

    @classmethod
    def sorted(cls, trees: Longs, starts: Longs, spans: Longs) -> tuple[Self, Longs]:
        """Also returns the order of the rows."""
        order = np.lexsort((starts, trees))
        return cls(trees[order], starts[order], (starts + spans)[order]), order

    def around(self, trees: Longs, positions: Longs) -> Longs:
        """The innermost cut that holds each place, or -1 in the component of the root."""
        last = np.searchsorted(self.trees << 32 | self.starts, trees << 32 | positions, "right") - 1
        return _innermost(self.trees, self.stops, trees, positions, last)

    def parents(self) -> Longs:
        return _innermost(self.trees, self.stops, self.trees, self.starts, np.arange(len(self.trees)) - 1)


@kernel
def _innermost(cut_trees: Longs, stops: Longs, trees: Longs, positions: Longs, last: Longs) -> Longs:
    """For each place, the last cut of its tree up to row `last` that ends after it."""
    found = np.empty(len(trees), np.int64)
    for row in range(len(trees)):
        cut = last[row]
        while cut >= 0 and cut_trees[cut] == trees[row] and stops[cut] <= positions[row]:
            cut -= 1
        found[row] = cut if cut >= 0 and cut_trees[cut] == trees[row] else -1
    return found
