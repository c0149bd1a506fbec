"""Tables of whole numbers as bits, the lowest bit of each byte first. `TableReader` in Java is the twin.

A number of width w is a 1 and w bits if it fits in them. If it has e bits more, it is e zeros, a 1, and its
bits but the highest. A table is its row count and then each column: a code, a base, and every row less that
base. The code is twice a width, plus 1 if the rows are such numbers rather than plain bits of that width.
A table ends on a whole byte.
"""

import numpy as np

from byway.graph.arrays import Array, Longs
from byway.kernels.jit import kernel, lean_kernel, lean_part

_HEAD_WIDTH = 3  # Of a row count and of a code.
_BASE_WIDTH = 2
_MOST_BITS = 63
_MOST_HEAD_BYTES = 20  # Of a column, and of a table.
_BIT_LENGTHS = np.frexp(np.arange(1 << 12))[1].astype(np.int8)


@kernel
def pack(first_row: Longs, columns: Array, gaps: int) -> tuple[Longs, Array]:
    """A table for each range of rows, each column in its shortest code: their sizes, and their bytes.

    Bit c of `gaps` stores column c, which must ascend, as the gaps between its rows. That overwrites it.
    """
    count = len(first_row) - 1
    sizes = np.zeros(count, np.int64)
    data = np.zeros(_MOST_HEAD_BYTES * count * (len(columns) + 1) + 8 * columns.size, np.uint8)
    histogram = np.zeros(_MOST_BITS + 1, np.int64)
    written = 0
    for table in range(count):
        start, stop = first_row[table], first_row[table + 1]
        at = _put_number(data, 8 * written, stop - start, _HEAD_WIDTH)
        for column in range(len(columns) if stop > start else 0):
            values = columns[column, start:stop]
            least = values[0]
            for row in range(len(values) - 1, 0, -1):
                if gaps >> column & 1:
                    values[row] -= values[row - 1]
                least = min(least, values[row])
            base = 0
            cost, code = _shortest_code(values, base, column == 0, histogram)
            if least:
                other_cost, other_code = _shortest_code(values, least, column == 0, histogram)
                if other_cost < cost:
                    base, code = least, other_code
            at = _put_number(data, at, code, _HEAD_WIDTH)
            at = _put_number(data, at, base, _BASE_WIDTH)
            for value in values:
                if code & 1:
                    at = _put_number(data, at, value - base, code >> 1)
                else:
                    at = _put_bits(data, at, value - base, code >> 1)
        sizes[table] = (at + 7) // 8 - written
        written += sizes[table]
    return sizes, data[:written]


@kernel
def unpack(data: Array, start: int, column_count: int, gaps: int, wide: int) -> tuple[Array, int]:
    """The columns of the table at byte `start`, and the byte after it, which is -1 if it is malformed.

    Only the columns whose bits are set in `wide` may hold a value of 2^31 or more.
    """
    end = 8 * len(data)
    rows, at = _get_number(data, 8 * start, _HEAD_WIDTH)
    sound = at + rows <= end if rows <= end else False  # A row takes at least a bit.
    columns = np.zeros((column_count, rows if sound else 0), np.int64)
    for column in range(column_count if sound and rows else 0):
        code, at = _get_number(data, at, _HEAD_WIDTH)
        base, at = _get_number(data, at, _BASE_WIDTH)
        if code >> 1 > _MOST_BITS:
            return columns, -1
        for row in range(rows):
            value, at = _get_number(data, at, code >> 1) if code & 1 else _get_bits(data, at, code >> 1)
            value += base + (columns[column, row - 1] if row and gaps >> column & 1 else 0)
            sound &= value >= 0 and (value < 1 << 31 or wide >> column & 1 == 1)
            columns[column, row] = value
    return columns, (at + 7) // 8 if sound and at <= end else -1


@lean_kernel
def append_runs(out: Array, cursors: Longs, data: Array, starts: Longs, sizes: Longs) -> None:
    """Copies each run of `data` to its cursor in `out`, and moves the cursor on."""
    for run in range(len(cursors)):
        for byte in range(sizes[run]):
            out[cursors[run] + byte] = data[starts[run] + byte]
        cursors[run] += sizes[run]


@lean_part
def _bit_length(value: int) -> int:
    length = 0
    while value >= len(_BIT_LENGTHS):
        value, length = value >> 12, length + 12
    return length + int(_BIT_LENGTHS[value])


@lean_part
def _shortest_code(values: Longs, base: int, first: bool, histogram: Longs) -> tuple[int, int]:
    """About how many bits the column takes, and its code. The first takes at least a bit for each row."""
    widest, bits_above = int(first), 0
    for value in values:
        length = _bit_length(value - base)
        histogram[length] += 1
        widest, bits_above = max(widest, length), bits_above + length
    cost, code, fitting = len(values) * widest, 2 * widest, 0
    for width in range(widest + 1):
        fitting += histogram[width]
        bits_above -= histogram[width] * width
        histogram[width] = 0
        other = fitting * (width + 1) + 2 * bits_above - (len(values) - fitting) * width
        if other < cost:
            cost, code = other, 2 * width + 1
    return cost + 2 * _bit_length(base) + 2 * _bit_length(code), code


@lean_part
def _put_bits(data: Array, at: int, value: int, width: int) -> int:
    value &= ~(-1 << width)
    byte = at >> 3
    data[byte] |= (value & 255) << (at & 7) & 255
    value >>= 8 - (at & 7)
    while value:
        byte += 1
        data[byte], value = value & 255, value >> 8
    return at + width


@lean_part
def _put_number(data: Array, at: int, value: int, width: int) -> int:
    extra = max(_bit_length(value) - width, 0)
    at += extra
    data[at >> 3] |= 1 << (at & 7)
    return _put_bits(data, at + 1, value, width + max(extra - 1, 0))


@lean_part
def _get_bits(data: Array, at: int, width: int) -> tuple[int, int]:
    """Past the end it reads zeros, and the caller sees from the position that it went too far."""
    value, filled = 0, 0
    while filled < width:
        taken = min(8 - (at & 7), width - filled)
        if at >> 3 < len(data):
            value |= (int(data[at >> 3]) >> (at & 7) & (1 << taken) - 1) << filled
        at, filled = at + taken, filled + taken
    return value, at


@lean_part
def _get_number(data: Array, at: int, width: int) -> tuple[int, int]:
    extra = 0
    while at >> 3 < len(data) and not data[at >> 3] >> (at & 7) & 1:
        at, extra = at + 1, extra + 1
    if width + extra > _MOST_BITS:
        return 0, 8 * len(data) + 1
    width += max(extra - 1, 0)
    value, at = _get_bits(data, at + 1, width)
    return value | min(extra, 1) << width, at
