"""Takes a stream in, and settles its deletions and repeats when an index is asked for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from byway.errors import BywayError, Code
from byway.graph import EdgeList
from byway.graph.arrays import Ints, Longs
from byway.methods._backbone import decoded, edge_codes
from byway.methods._streams.counting import in_sorted
from byway.methods._streams.holding import BATCH, NO_EDGES, Holding, Sketcher
from byway.methods._streams.ledger import Ledger
from byway.methods.contents import Contents, Fact
from byway.methods.lookup import UnknownEdgeError
from byway.methods.method import StreamOptions

_LEAST_BUFFER = 4096


class ClusterStream:
    """The graph is a multigraph: an insertion adds one copy of an edge, and a deletion takes one away.

    As in the paper, deletions wait in a list. So clusters are certified on edges that were all inserted,
    for a budget that the deletions and the later failures share.
    """

    def __init__(self, node_count: int, sketcher: Sketcher, options: StreamOptions) -> None:
        self._sketcher = sketcher
        self._holding = Holding(node_count, sketcher)
        self._ledger = Ledger(node_count) if options.ledger else None
        # The paper's n^(4/3) f^(1/3), with a constant in place of its logarithms.
        usual = int(0.4 * node_count * (node_count * (sketcher.faults + 1)) ** (1 / 3))
        self._room = options.buffer or max(usual, _LEAST_BUFFER)
        self._waiting = np.empty(min(max(self._room, _LEAST_BUFFER), BATCH), np.int64)  # Gathers insertions.
        self._waits = 0
        self._inserted = 0
        self._deleted = NO_EDGES
        self._compactions = 0
        self._broken = False

    def insert(self, sources: Ints, targets: Ints) -> None:
        with self._changing():
            start = 0
            while start < len(sources):
                batch = slice(start, start + len(self._waiting) - self._waits)
                codes = edge_codes(sources[batch], targets[batch])
                self._waiting[self._waits : self._waits + len(codes)] = codes
                self._waits += len(codes)
                start += len(codes)
                if self._waits == len(self._waiting):
                    self._flush()
            self._inserted += len(sources)

    def delete(self, sources: Ints, targets: Ints) -> None:
        """All or none. Raises `UnknownEdgeError` for an edge of which no copy is left."""
        faults, total = self._sketcher.faults, len(self._deleted) + len(sources)
        if total > faults:
            raise BywayError(
                f"Too many deletions: this stream takes {faults}, and these would make {total}. None of them "
                f"was applied. Start a stream with faults={total} or more.",
                code=Code.TOO_MANY_FAILURES,
            )
        with self._changing():
            self._flush()
        codes = edge_codes(sources, targets)
        deleted = np.sort(np.concatenate([self._deleted, codes]))
        copies = in_sorted(deleted, codes)
        absent = copies > self._insertions(self._holding, codes, copies)
        if absent.any():
            raise UnknownEdgeError(int(absent.argmax()))
        self._deleted = deleted

    def contents(self) -> Contents:
        """The index of the graph so far. The stream goes on as if it had not been asked."""
        with self._changing():
            self._flush()
        holding = self._holding.copy()
        holding.compact(last=True)
        repeated = self._ledger.repeated() if self._ledger else NO_EDGES
        sources, targets = decoded(self._settle(holding, repeated))
        explicit = EdgeList(holding.node_count, sources, targets, np.ones(len(sources)), directed=False)
        if any(tally.is_overdrawn() for tally in holding.tallies):
            raise BywayError(
                "This stream has no ledger, and it deleted an edge that it did not have.",
                code=Code.UNKNOWN_LINK,
            )
        tallies = [tally for tally in holding.tallies if tally.degrees.any()]
        deletions = len(self._deleted)
        faults = self._sketcher.faults - deletions
        contents = self._sketcher.pack(tallies, explicit, self._inserted - deletions, faults)
        facts: dict[str, Fact] = {
            "deletions": deletions,
            "compactions": self._compactions,
            "buffer": self._room,
        }
        if self._ledger:
            facts["repeated_pairs"] = len(repeated)
        if 4 * len(repeated) > self._inserted:
            facts["note"] = (
                "Most edges came more than once, and parallel edges are never compressed. If each edge is "
                "listed in both directions, list it in one."
            )
        return replace(contents, facts={**contents.facts, **facts})

    def _flush(self) -> None:
        codes, holding = self._waiting[: self._waits], self._holding
        self._waits = 0
        if self._ledger:
            self._ledger.add(codes)
        while len(codes):
            batch, codes = np.split(codes, [holding.fitting(codes, self._room)])
            holding.add(batch)
            if holding.buffered == self._room:
                self._compactions += holding.compact(last=False)
                # What cannot be certified has to stay, so the buffer makes room for half as much again.
                self._room = max(self._room, holding.buffered * 3 // 2 + 1)

    def _insertions(self, holding: Holding, codes: Longs, deletions: Longs) -> Longs:
        """How often each pair was inserted. With no ledger, a cluster is trusted to have what is deleted."""
        if self._ledger:
            return self._ledger.copies(codes)
        return np.maximum(holding.explicit_copies(codes), deletions * (holding.homes(codes) >= 0))

    def _settle(self, holding: Holding, repeated: Longs) -> Longs:
        """Applies the deletions, and returns the explicit edges. A sketch is left with lone edges only."""
        explicit = holding.explicit()
        pairs = np.union1d(self._deleted, repeated)
        deletions, held = in_sorted(self._deleted, pairs), in_sorted(explicit, pairs)
        insertions = self._insertions(holding, pairs, deletions)
        left = insertions - deletions
        lone = (left == 1) & (held == 0)
        holding.take_out(np.repeat(pairs, insertions - held - lone))
        settled = np.concatenate([explicit[in_sorted(pairs, explicit) == 0], np.repeat(pairs, left - lone)])
        settled.sort()
        return settled

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """A change that an error or Ctrl-C cuts short leaves it unknown which edges are in."""
        if self._broken:
            raise BywayError("This stream was interrupted while it took edges in. Start a new one.")
        self._broken = True
        yield
        self._broken = False
