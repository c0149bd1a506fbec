"""An index of a graph that is seen once, edge by edge."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from byway.errors import BywayError
from byway.graph import Key, Keys
from byway.graph.arrays import Ints
from byway.graph.keys import key_array
from byway.index.building import Plan
from byway.index.file import IndexFile
from byway.index.local import Index
from byway.methods.lookup import UnknownEdgeError

_MAX_NODES = 2**31 - 2


class Stream:
    """Builds an index of an undirected, unweighted graph in one pass. It is for one thread at a time.

    `nodes` lists every key, or is a number n that stands for the keys 0 to n-1. `options` are the
    method's, such as `faults` and `stretch`. docs/methods/streams.md explains `buffer` and `ledger`.
    A call that is refused for its arguments changes nothing.
    """

    def __init__(
        self,
        nodes: int | Iterable[Key],
        *,
        method: str = "expander",
        buffer: int | None = None,
        ledger: bool = True,
        **options: Any,
    ) -> None:
        self._plan = Plan.streamed(method, options, directed=False)
        if isinstance(nodes, int | np.integer):
            if nodes is True or not 0 < nodes <= _MAX_NODES:
                raise BywayError(f"A stream has from 1 to {_MAX_NODES:,} nodes, not {nodes}.")
            self._keys = Keys(np.arange(nodes, dtype=np.int64))
        else:
            self._keys = Keys.number(nodes)[0]
        if not len(self._keys):
            raise BywayError("The stream has no nodes.")
        self._accumulator = self._plan.stream(len(self._keys), buffer=buffer, ledger=ledger)

    def insert(self, sources: Iterable[Key], targets: Iterable[Key]) -> None:
        """Adds an edge between `sources[i]` and `targets[i]` for every i. A repeat is a parallel edge."""
        self._accumulator.insert(*self._ends(sources, targets))

    def delete(self, sources: Iterable[Key], targets: Iterable[Key]) -> None:
        """Takes away one copy of each edge. Each costs one of `faults`, even if it is inserted again."""
        tails, heads = self._ends(sources, targets)
        try:
            self._accumulator.delete(tails, heads)
        except UnknownEdgeError as error:
            source, target = self._keys[tails[error.row]], self._keys[heads[error.row]]
            raise BywayError(
                f"The edge between {source!r} and {target!r} would be deleted more often than it was "
                "inserted. None of these deletions was applied."
            ) from None

    def index(self) -> Index:
        """The index of the graph so far, for the faults that deletions have left. The stream can go on."""
        return Index(IndexFile(self._plan.container(self._accumulator.contents()), self._keys, None))

    def __repr__(self) -> str:
        return f"<Stream: {self._plan.name}, {len(self._keys):,} nodes>"

    def _ends(self, sources: Iterable[Key], targets: Iterable[Key]) -> tuple[Ints, Ints]:
        tails, heads = self._keys.ordinals(key_array(sources)), self._keys.ordinals(key_array(targets))
        if len(tails) != len(heads):
            raise BywayError(f"There are {len(tails)} sources but {len(heads)} targets.")
        return tails, heads
