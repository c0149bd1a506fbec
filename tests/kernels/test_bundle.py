import copy
from dataclasses import dataclass

import numba
import numpy as np

from byway.kernels.bundle import Bundle


@dataclass(frozen=True, eq=False)
class Inner(Bundle):
    table: np.ndarray


@dataclass(frozen=True, eq=False)
class Outer(Bundle):
    step: int
    inner: Inner
    values: np.ndarray


@numba.njit
def add_row(outer, row):
    for column in range(len(outer.values)):
        outer.values[column] += outer.step * outer.inner.table[row, column]


def test_a_kernel_reads_and_writes_every_kind_of_field():
    """The table is not contiguous, and a copy must not write into its original."""
    outer = Outer(-2, Inner(np.arange(6, dtype=np.int32).reshape(3, 2).T), np.ones(3))
    twin = copy.deepcopy(outer)
    add_row(outer, 1)
    add_row(twin, 0)
    assert outer.values.tolist() == [-1, -5, -9]
    assert twin.values.tolist() == [1, -3, -7]
