"""From a file to an index, without holding its edges."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from byway.errors import BywayError
from byway.files.graphs import edge_batches
from byway.files.options import spelled
from byway.index.building import Plan
from byway.index.local import Index
from byway.index.stream import Stream


def stream_file(
    path: str | os.PathLike[str], file_options: Mapping[str, Any], method_options: Mapping[str, Any]
) -> tuple[Index, Mapping[str, str | list[str]]]:
    """`build` of `Graph.from_file` through a `Stream`, and the `columns_read`.

    Bad options are refused before the file is read.
    """
    options = dict(method_options)
    method = options.pop("method", "exact")
    Plan.streamed(method, options, directed=bool(file_options.get("directed")))
    batches = edge_batches(path, **file_options)
    Plan.streamed(method, options, batches.directed)
    if batches.weighted:
        raise BywayError(
            f"{os.fsdecode(path)} has weights, but a streaming build counts hops. "
            f"Pass {spelled('unweighted', True)} to ignore them, or leave out --streaming."
        )
    stream = Stream(batches.nodes, method=method, **options)
    for sources, targets, _ in batches:
        stream.insert(sources, targets)
    return Index(replace(stream.index()._file, coordinates=batches.coordinates)), batches.columns_read
