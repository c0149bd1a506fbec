"""Tables come back from their bits as they went in, and in few of them."""

import numpy as np
import pytest

from byway.methods.labels.bits import pack, unpack

ALL = 2**8 - 1


def unpacked(data, start, column_count, gaps=0, wide=ALL):
    return unpack(np.frombuffer(data.tobytes(), np.uint8), start, column_count, gaps, wide)


@pytest.mark.parametrize("seed", range(8))
def test_tables_of_any_numbers_come_back(seed):
    rng = np.random.default_rng(seed)
    first_row = np.cumsum(np.r_[0, rng.choice([0, 1, 2, 9, 70], 12)])
    rows = first_row[-1]
    anything = rng.integers(2**63, size=rows) >> rng.integers(64, size=rows)
    ascending = np.cumsum(rng.geometric(0.1, rows) - 1)
    columns = np.array(
        [np.full(rows, 7), ascending, anything, np.full(rows, 2**63 - 1), 2**seed + anything % 3]
    )
    sizes, data = pack(first_row, columns.copy(), 2)
    start = 0
    for table, size in enumerate(sizes):
        found, stop = unpacked(data, start, 5, gaps=2)
        assert found.tolist() == columns[:, first_row[table] : first_row[table + 1]].tolist()
        start += size
        assert stop == start
    assert start == len(data)


def test_each_column_takes_its_shortest_code():
    rows = np.arange(800)
    constant, three_bits, one_giant = np.full(800, 10**9), 10**6 + rows % 8, (rows == 5) * 2**40
    (size,), _ = pack(np.array([0, 800]), np.array([three_bits, constant, one_giant]), 0)
    assert 400 < size < 440


def test_a_table_that_is_cut_short_or_too_wide_is_malformed():
    (size,), data = pack(np.array([0, 40]), np.array([np.arange(40), np.arange(40) << 30]), 0)
    assert unpacked(data, 0, 2, wide=2)[1] == size
    assert unpacked(data, 0, 2, wide=1)[1] == -1
    assert {unpacked(data[:length], 0, 2)[1] for length in range(size)} == {-1}


def test_noise_never_claims_more_rows_than_bits():
    rng = np.random.default_rng(0)
    for _ in range(2000):
        noise = rng.integers(256, size=(3, rng.integers(24)), dtype=np.uint8)
        data = np.bitwise_and.reduce(noise[: rng.integers(1, 4)])
        columns, stop = unpacked(data, 0, 3)
        assert columns.shape[1] <= 8 * len(data)
        assert stop <= len(data)
