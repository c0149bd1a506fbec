"""An edge list as it is stored. docs/methods/size.md has the layout, and `CodedEdges` in Java reads it.

Each node has a row of ascending neighbours, coded as gaps. Where degrees differ widely, it pays to number
the nodes by falling degree first: an edge then stands at its poorer end, and rows crowd around the hubs.
"""

from collections.abc import Mapping

import numpy as np

from byway.graph import EdgeList
from byway.graph.arrays import Array, Floats, Ints, Longs, narrowest
from byway.methods.coding import (
    damaged,
    decode,
    decode_narrow,
    encode,
    gaps_within,
    run_starts,
    sums_within,
    unzigzag,
    zigzag,
)

_HUB_DEGREE = 32  # A graph without such a node is never ranked.
_RANKED_SHARE = 0.95  # Ranking costs a sort on opening, so it has to save something.
_SMALL_PALETTE = 128
_MOST_DECIMALS = 9


def table_arrays(edges: EdgeList, prefix: str = "edge") -> dict[str, Array]:
    parts = _rows(edges.sources, edges.targets, edges.node_count, edges.directed, ranked=False)
    degrees = np.bincount(edges.sources, minlength=edges.node_count)
    degrees += np.bincount(edges.targets, minlength=edges.node_count)
    if degrees.max(initial=0) >= _HUB_DEGREE:
        ranked = _ranked_rows(edges, degrees)
        parts = ranked if coded_bytes(ranked) < _RANKED_SHARE * coded_bytes(parts) else parts
    if edges.weighted:
        parts |= _weight_parts(edges.weights)
    return {f"{prefix}_{name}": part for name, part in parts.items()}


def stored_edges(arrays: Mapping[str, Array], directed: bool, prefix: str = "edge") -> EdgeList:
    """Reads what `table_arrays` wrote, or format 1's plain arrays. Raises `DamagedIndexError`."""
    node_count, sources, targets = stored_pairs(arrays, directed, prefix)
    return EdgeList(node_count, sources, targets, _weights(arrays, prefix, len(sources)), directed)


def stored_pairs(arrays: Mapping[str, Array], directed: bool, prefix: str = "edge") -> tuple[int, Ints, Ints]:
    """The number of nodes, the sources and the targets of `stored_edges`. The weights are not fetched."""
    if f"{prefix}_degrees" in arrays:
        lengths, targets = arrays[f"{prefix}_degrees"].astype(np.int64), arrays[f"{prefix}_targets"]
        if lengths.min(initial=0) < 0 or lengths.sum(dtype=np.float64) != len(targets):
            raise damaged("its degrees do not add up to its edges")
        return len(lengths), _owners(lengths), _ordinals(targets, len(lengths))
    if f"{prefix}_lengths" not in arrays or f"{prefix}_gaps" not in arrays:
        raise damaged("it has no edges")

    lengths, ranked = decode(arrays[f"{prefix}_lengths"]), f"{prefix}_ranking" in arrays
    count, gaps = len(lengths), decode_narrow(arrays[f"{prefix}_gaps"], int(lengths.sum(dtype=np.float64)))
    if int(gaps.max(initial=0)) >= 2 * max(count, 1):
        raise damaged("an edge leads to no node")
    if directed and not ranked:
        gaps, starts = gaps.astype(np.int64), run_starts(lengths)
        gaps[starts] = unzigzag(gaps[starts])
    sources = _owners(lengths)
    targets = _ordinals(sums_within(gaps, lengths, 0 if ranked else np.arange(count, dtype=np.int32)), count)
    if ranked:
        nodes = _by_falling_degree(decode(arrays[f"{prefix}_ranking"], count))
        sources, targets = _sorted_pairs(nodes[sources], nodes[targets], directed)
    return count, sources, targets


def coded_bytes(arrays: Mapping[str, Array]) -> int:
    return sum(array.nbytes for array in arrays.values())


def narrowest_weights(weights: Floats) -> Array:
    """The weights in the smallest type that changes none of them."""
    if weights.max(initial=0) < 2**32 and are_whole(weights):
        return narrowest(weights)
    with np.errstate(over="ignore"):
        single = weights.astype(np.float32)
    return single if (single == weights).all() else weights


def are_whole(weights: Floats) -> bool:
    """Whether all are integers that a float holds exactly."""
    return bool(weights.max(initial=0) < 2**53 and (weights == np.floor(weights)).all())


def row_gaps(rows: Ints, columns: Ints, count: int, directed: bool, ranked: bool) -> tuple[Longs, Longs]:
    """The rows' lengths and gaps. A row starts from 0 if ranked, and else from its node, which is near."""
    lengths = np.bincount(rows, minlength=count)
    gaps = gaps_within(columns, lengths, 0 if ranked else np.arange(count))
    if directed and not ranked:
        starts = run_starts(lengths)
        gaps[starts] = zigzag(gaps[starts])
    return lengths, gaps


def _rows(rows: Ints, columns: Ints, count: int, directed: bool, ranked: bool) -> dict[str, Array]:
    lengths, gaps = row_gaps(rows, columns, count, directed, ranked)
    return {"lengths": encode(lengths), "gaps": encode(gaps)}


def _ranked_rows(edges: EdgeList, degrees: Longs) -> dict[str, Array]:
    ranks = np.argsort(_by_falling_degree(degrees)).astype(np.int32)
    rows, columns = ranks[edges.sources], ranks[edges.targets]
    if not edges.directed:
        rows, columns = np.maximum(rows, columns), np.minimum(rows, columns)
    rows, columns = _sorted_pairs(rows, columns, directed=True)
    return {**_rows(rows, columns, edges.node_count, edges.directed, ranked=True), "ranking": encode(degrees)}


def _by_falling_degree(degrees: Longs) -> Ints:
    return np.argsort(-degrees, kind="stable").astype(np.int32)


def _sorted_pairs(sources: Ints, targets: Ints, directed: bool) -> tuple[Ints, Ints]:
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    pairs = sources.astype(np.int64) << 32 | targets
    pairs.sort()
    return (pairs >> 32).astype(np.int32), pairs.astype(np.int32)


def _owners(lengths: Longs) -> Ints:
    return np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)


def _ordinals(numbers: Array, node_count: int) -> Ints:
    if len(numbers) and not 0 <= numbers.min() <= numbers.max() < node_count:
        raise damaged("an edge leads to no node")
    return np.require(numbers, np.int32, ["C", "W"])


def _weight_parts(weights: Floats) -> dict[str, Array]:
    """Places in a palette if weights recur often, and else the weights, coded if they are decimals."""
    palette = np.unique(weights)
    scale = _decimal_scale(palette)
    if len(palette) <= (min(_SMALL_PALETTE, len(weights) // 8) if scale else len(weights) // 2):
        places = np.searchsorted(palette, weights)
        return {"palette": narrowest_weights(palette), "weight_codes": encode(places)}
    if not scale:
        return {"weights": narrowest_weights(weights)}
    scaling = {"weight_scale": np.array([scale], np.uint32)} if scale > 1 else {}
    return {"weight_codes": encode(np.rint(weights * scale)), **scaling}


def _decimal_scale(weights: Floats) -> int | None:
    """The least power of ten from whose multiples a division gives back every weight, to the last bit."""
    for scale in (10**places for places in range(_MOST_DECIMALS + 1)):
        if float(weights.max()) * scale < 2**53 and (np.rint(weights * scale) / scale == weights).all():
            return int(scale)
    return None


def _weights(arrays: Mapping[str, Array], prefix: str, count: int) -> Floats:
    if f"{prefix}_weight_codes" in arrays:
        weights = decode_narrow(arrays[f"{prefix}_weight_codes"], count)
        if f"{prefix}_palette" not in arrays:
            scale = arrays.get(f"{prefix}_weight_scale", np.ones(1))
            if len(scale) != 1 or not scale[0] >= 1:
                raise damaged("its weights do not fit its edges")
            return np.asarray(weights / np.float64(scale[0]), np.float64)
        palette = arrays[f"{prefix}_palette"]
        if count and int(weights.max()) >= len(palette):
            raise damaged("a weight is not in its palette")
        weights = palette[weights]
    elif f"{prefix}_weights" in arrays:
        weights = arrays[f"{prefix}_weights"]
    else:
        return np.ones(count)
    if len(weights) != count or not 0 <= weights.min(initial=0) <= weights.max(initial=0) < np.inf:
        raise damaged("its weights do not fit its edges")
    return weights.astype(np.float64)
