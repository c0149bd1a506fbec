"""Which pairs a stream has inserted, and how often, in a temporary file.

Telling in one pass whether any edge came twice is as hard as set disjointness, so no sketch can do it.
Nothing but these counts is ever read from the file.
"""

import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, pairwise
from typing import IO

import numpy as np

from byway.errors import BywayError
from byway.graph.arrays import Array, Longs
from byway.methods._streams.counting import in_sorted, in_unsorted

RUN = 1 << 20  # Edges that are sorted together.
_STRIDE = 1 << 10


class Ledger:
    def __init__(self, node_count: int) -> None:
        self._node_count = node_count
        self._recent = np.empty(RUN, np.uint32 if node_count <= 1 << 16 else np.uint64)
        self._filled = 0
        self._runs = 0
        self._file: IO[bytes] | None = None

    def add(self, codes: Longs) -> None:
        while len(codes):
            batch, codes = np.split(codes, [len(self._recent) - self._filled])
            self._recent[self._filled : self._filled + len(batch)] = self._packed(batch)
            self._filled += len(batch)
            if self._filled == len(self._recent):
                self._spill()

    def copies(self, codes: Longs) -> Longs:
        """How often each of these was added."""
        wanted = self._packed(codes)
        counts = in_unsorted(self._recent[: self._filled], wanted)
        for run in islice(self._all_runs(), 1, None):
            counts += in_sorted(run, wanted)
        return counts

    def repeated(self) -> Longs:
        """The codes that were added more than once. It merges the runs in slices of about one run's size."""
        self._recent[: self._filled].sort()
        posts = np.sort(np.concatenate([run[::_STRIDE].copy() for run in self._all_runs()]))
        pivots = np.unique(posts[:: max(len(self._recent) // _STRIDE, 1)])[1:]
        cuts = [list(pairwise([0, *np.searchsorted(run, pivots), len(run)])) for run in self._all_runs()]
        repeats = []
        for bounds in zip(*cuts, strict=True):
            runs = zip(self._all_runs(), bounds, strict=True)
            merged = np.concatenate([run[start:stop].copy() for run, (start, stop) in runs])
            merged.sort()
            repeats.append(np.unique(merged[1:][merged[1:] == merged[:-1]]))
        sources, targets = np.divmod(np.concatenate(repeats).astype(np.int64), self._node_count)
        return np.asarray(sources << 32 | targets)

    def _packed(self, codes: Longs) -> Array:
        return np.asarray((codes >> 32) * self._node_count + (codes & 0xFFFFFFFF), self._recent.dtype)

    def _spill(self) -> None:
        self._recent.sort()
        with _disk():
            if self._file is None:
                self._file = tempfile.TemporaryFile(prefix="byway-ledger-")  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            self._file.seek(self._runs * self._recent.nbytes)
            self._file.write(self._recent.data)
            self._file.flush()
        self._runs, self._filled = self._runs + 1, 0

    def _all_runs(self) -> Iterator[Array]:
        """The recent edges, and then each sorted run. Those are mapped one at a time, to spare memory."""
        yield self._recent[: self._filled]
        for run in range(self._runs):
            assert self._file is not None
            with _disk():
                mapped = np.memmap(
                    self._file, self._recent.dtype, "r", run * self._recent.nbytes, len(self._recent)
                )
            yield mapped


@contextmanager
def _disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BywayError(
            f"The stream cannot use its temporary file: {error.strerror or error}. It takes up to 8 bytes "
            "an edge. Set TMPDIR to a folder with room."
        ) from None
