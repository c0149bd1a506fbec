"""A network's links beside a method's contents, as further arrays. docs/storage.md lists them."""

import json
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from byway.errors import DamagedIndexError
from byway.graph import Links
from byway.graph.arrays import Array
from byway.graph.links import CLOSED
from byway.methods.coding import decode, encode, unzigzag, zigzag
from byway.methods.contents import Contents
from byway.methods.method import Method


def with_links(contents: Contents, links: Links, method: Method[Any]) -> Contents:
    """The contents of a build, with whatever its edges do not say about the links that they came from."""
    if not method.names_links:
        links = _left_out(links)
    elif links.directed:
        count = int(links.leading.sum())
        contents = replace(contents, edge_count=count, explicit_edges=count)
    extras = (links.reverse_weights, links.ids, links.mirrors)
    if all(extra is None for extra in extras) and not links.attributes and links.open.all():
        return contents
    return replace(contents, arrays={**contents.arrays, **_arrays(links)})


def stored_links(contents: Contents) -> Links | None:
    """None where each edge is a link with nothing more to it."""
    arrays = contents.arrays
    if "link_sources" not in arrays:
        return None
    try:
        weights, back = arrays["link_weights"], arrays.get("link_reverse_weights")
        sources = unzigzag(decode(arrays["link_sources"], len(weights))).cumsum()
        targets = sources + unzigzag(decode(arrays["link_targets"], len(weights)))
        names = _values(arrays, "link_attributes")
        links = Links(
            sources.astype(np.int32),
            targets.astype(np.int32),
            weights.astype(np.float64),
            contents.directed,
            None if back is None else back.astype(np.float64),
            _values(arrays, "link_ids") if {"link_ids", "link_ids_json"} & arrays.keys() else None,
            arrays.get("link_mirrors"),
            {name: _values(arrays, f"link_attribute_{place}") for place, name in enumerate(names)},
        )
    except (KeyError, ValueError, TypeError):
        links = None
    if links is None or not _fits(links, contents.node_count):
        raise DamagedIndexError("The index is damaged: its links do not fit together. Build it again.")
    return links


def _fits(links: Links, node_count: int) -> bool:
    columns: list[Array | None] = [
        links.targets,
        links.weights,
        links.reverse_weights,
        links.ids,
        links.mirrors,
    ]
    return all(
        column is None or column.shape == links.sources.shape
        for column in (*columns, *links.attributes.values())
    ) and all(((ends >= 0) & (ends < node_count)).all() for ends in (links.sources, links.targets))


def _left_out(links: Links) -> Links:
    """For a method that forgets its edges: the closed links that no open one runs beside."""
    if links.ids is not None:
        named = [name for name in links.ids[links.leading].tolist() if name is not None]
        if len(set(named)) < len(named):
            warnings.warn(
                "Some links share an id, but this method keeps no ids, so each fails alone. For links "
                "that fail together, use method='exact'.",
                stacklevel=2,
            )
    pairs = np.minimum(links.sources, links.targets).astype(np.int64) << 32
    pairs |= np.maximum(links.sources, links.targets)
    rows = np.flatnonzero(~links.open)
    rows = rows[~np.isin(pairs[rows], pairs[links.open])] if len(rows) else rows
    return Links(links.sources[rows], links.targets[rows], np.full(len(rows), CLOSED), links.directed)


def _arrays(links: Links) -> dict[str, Array]:
    arrays = {
        "link_sources": encode(zigzag(np.diff(links.sources, prepend=0).astype(np.int64))),
        "link_targets": encode(zigzag(np.subtract(links.targets, links.sources, dtype=np.int64))),
    }
    for name in ("weights", "reverse_weights"):
        if (weights := getattr(links, name)) is not None:
            with np.errstate(over="ignore"):
                single = weights.astype(np.float32)
            arrays[f"link_{name}"] = single if (single == weights).all() else weights
    if links.mirrors is not None:
        arrays["link_mirrors"] = links.mirrors
    if links.ids is not None:
        arrays |= _stored("link_ids", links.ids)
    arrays |= _stored("link_attributes", np.array(list(links.attributes), object))
    for place, values in enumerate(links.attributes.values()):
        arrays |= _stored(f"link_attribute_{place}", values)
    return arrays


def _stored(name: str, values: Array) -> dict[str, Array]:
    """Numbers stay as they are, and any other column becomes the text of a JSON list."""
    if values.dtype in (np.int64, np.float64):
        return {name: values}
    text = json.dumps(values.tolist(), separators=(",", ":"), default=_plain)
    return {f"{name}_json": np.frombuffer(text.encode(), np.uint8)}


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else str(value)


def _values(arrays: Mapping[str, Array], name: str) -> Array:
    if name in arrays:
        return arrays[name]
    items = json.loads(arrays[f"{name}_json"].tobytes())
    return np.fromiter(map(_hashable, items) if list in set(map(type, items)) else items, object, len(items))


def _hashable(value: Any) -> Any:
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
