"""Tables of pandas, polars and pyarrow, through Narwhals, and dicts of columns."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from byway.errors import BywayError
from byway.files.options import FileOptions
from byway.files.origin import Origin
from byway.files.tables.cells import as_text
from byway.files.tables.ids import tidy
from byway.files.tables.table import HeldTable
from byway.graph.containers import bare_array, listed


def frame_table(frame: Any, options: FileOptions) -> HeldTable:
    """The named levels of a pandas index count as columns, as OSMnx's `u` and `v` do."""
    origin = Origin("The table", "row {} (counting from 0)".format, in_memory=True)
    if isinstance(frame, Mapping):
        names, columns = list(frame), [_values(column, name) for name, column in frame.items()]
    else:
        columns = _series(frame)
        names = [column.name for column in columns]

    def values(place: int) -> Any:
        return columns[place] if isinstance(frame, Mapping) else _series_values(columns[place])

    if len(lengths := set(map(len, columns))) != 1:
        raise origin.refusal("needs columns of one length.")
    return HeldTable(
        origin, [tidy(as_text(name)) for name in names], values, np.arange(lengths.pop()), options
    )


def _values(column: Any, name: Any) -> Any:
    array = bare_array(column)
    return array if array is not None and array.dtype.kind in "ium" else listed(column, f"values of {name!r}")


def _series(frame: Any) -> list[Any]:
    import narwhals

    if hasattr(frame, "reset_index") and hasattr(frame, "columns"):
        levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
        frame = frame.reset_index(levels) if levels else frame
    try:
        table = narwhals.from_native(frame)
    except TypeError:
        raise BywayError(
            "Expected a table of pandas, polars or pyarrow, or a dict of columns, not a "
            f"{type(frame).__name__}."
        ) from None
    except narwhals.exceptions.NarwhalsError as error:
        raise BywayError(f"The table cannot be read: {error}") from None
    return list((table.collect() if isinstance(table, narwhals.LazyFrame) else table).iter_columns())


def _series_values(series: Any) -> Any:
    import narwhals

    kind = series.dtype
    # NumPy would make floats of integers with a gap, and round the long ones.
    is_plain = kind.is_float() or kind == narwhals.Duration or (kind.is_integer() and not series.null_count())
    if is_plain and (array := series.to_numpy()).dtype.kind in "iufm":
        return array
    return series.to_list()
