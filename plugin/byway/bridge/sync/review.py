"""What a sync tells its user. A wrong projection gives plausible wrong numbers, so it says what it doubts."""

import inspect
import traceback
import warnings
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from itertools import takewhile

from byway.bridge.connection.cypher import quoted
from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.definition import Projection
from byway.bridge.projection.ways import UnfitGraphError
from byway.bridge.store.manifest import Generation
from byway.bridge.store.names import RESERVED
from byway.bridge.sync.request import Request
from byway.errors import BywayError, suggestion

_SAMPLE_NODES = 200
_SAMPLE_EACH = 3
_ONE_WAY_NAMES = {"oneway", "one_way", "is_oneway", "isoneway", "is_one_way"}


def description(
    projection: Projection, nodes: int, relationships: int, defaulted: int | None
) -> dict[str, str]:
    """What was indexed, for people. It names each default that was taken."""
    weight = projection.weight or "none (the default), so distances count hops"
    if projection.default_weight is not None:
        some = "those" if defaulted is None else f"the {defaulted:,}"
        weight += f", and {projection.default_weight:g} for {some} without it"
    direction = "as stored" if projection.directed else "both ways (the default)"
    if projection.one_way or projection.reverse_weight:
        direction = "both ways" + f", unless {projection.one_way} says otherwise" * bool(projection.one_way)
    terminals = projection.terminals
    lines = {
        "nodes": f"{nodes:,} of {_any_of(projection.node_label, 'label')}",
        "relationships": f"{relationships:,} of {_any_of(projection.relationship_type, 'type')}",
        "key": projection.key or "none (the default), so nodes go by their element ids",
        "weight": weight,
        "reverse weight": projection.reverse_weight,
        "direction": direction + "; opposite relationships are one link" * projection.pair_mirrors,
        "link id": projection.link_id,
        "left out": "; ".join(
            f"{name} = {' or '.join(map(repr, to))}" for name, to in projection.exclude.items()
        ),
        "kept": ", ".join(projection.keep),
        "terminals": ", ".join(map(repr, terminals)) if isinstance(terminals, tuple) else terminals,
    }
    return {title: line for title, line in lines.items() if line}


def snapshot_description(generation: Generation) -> dict[str, str]:
    counts = generation.manifest.node_count, generation.fingerprint.relationship_count
    return description(generation.projection, *counts, generation.defaulted_count)


def warn_of_options(request: Request) -> None:
    if dropped := request.dropped:
        _warn(
            f"This sync states a part of the projection, so it stands alone. The index {request.name!r} "
            f"remembered {', '.join(f'{name}={value!r}' for name, value in dropped.items())}, now dropped. "
            "State again what should stay."
        )
    elif request.remembered is None and not request.states_projection:
        _warn(
            f"No index {request.name!r} was stored, and this sync states no projection. So it covers every "
            "node and relationship, both ways, and distances count hops. A first sync usually needs "
            "node_label, relationship_type, key and weight."
        )


def review(connection: Connection, projection: Projection) -> int:
    """Warns of what looks like a mistake. Returns how many relationships take the default weight."""
    graph = _Graph(connection, projection)
    defaulted = 0
    if projection.weight and projection.default_weight is not None:
        defaulted = graph.count(f"r.{quoted(projection.weight)} IS NULL")
    for doubt in (*graph.unused_names(), *graph.doubts(defaulted), *graph.absent_terminals()):
        _warn(doubt)
    return defaulted


def empty_projection(connection: Connection, projection: Projection, nodes_match: bool) -> BywayError:
    """An empty projection is nearly always a mistyped label or type."""
    wanted = projection.relationship_type if nodes_match else projection.node_label
    present = _in_use(connection, types=nodes_match)
    if not wanted or set(wanted) & set(present):
        what = "no relationship joins two of its nodes" if nodes_match else "the database has no nodes"
        return UnfitGraphError(
            f"The projection is empty: {what}. Check its labels, or load a graph with `byway import`."
        )
    fault = "no relationship has the type" if nodes_match else "no node has the label"
    names = " or ".join(map(repr, wanted))
    return UnfitGraphError(f"The projection is empty: {fault} {names}. {suggestion(wanted[0], present)}")


class _Graph:
    """Questions about a projection that need no scan of it, unless they find a mistake."""

    def __init__(self, connection: Connection, projection: Projection) -> None:
        self._read = connection.read
        self._connection = connection
        self._projection = projection
        self._nodes = f"MATCH (a) WHERE {projection.holds('a')}"
        self._all = (
            f"MATCH (a)-[r{projection.types}]->(b) WHERE {projection.holds('a')} AND {projection.holds('b')}"
        )

    def count(self, condition: str) -> int:
        return int(self._read(f"{self._all} AND {condition} RETURN count(r)")[0][0])

    def unused_names(self) -> Iterator[str]:
        """Where all are unused, the projection is empty, which is an error."""
        projection = self._projection
        for wanted, what in ((projection.node_label, "label"), (projection.relationship_type, "type")):
            present = _in_use(self._connection, types=what == "type") if len(wanted) > 1 else []
            if set(wanted) & set(present):
                for name in sorted(set(wanted) - set(present)):
                    noun = "nodes" if what == "label" else "relationships"
                    yield f"0 {noun} have the {what} {name!r}.{_near(name, present)}"

    def doubts(self, defaulted: int) -> Iterator[str]:
        projection = self._projection
        sampled, twins, keys = self._sample()
        if not sampled:
            return
        if defaulted and projection.weight:
            lacking = f"{self._all} AND r.{quoted(projection.weight)} IS NULL WITH r LIMIT 1000"
            near = _near(
                projection.weight, self._keys(lacking, "r") - set(projection.relationship_properties)
            )
            if near or defaulted == self.count("true"):
                yield (
                    f"{defaulted:,} relationships have no property {projection.weight!r}, and take the "
                    f"default weight {projection.default_weight:g}.{near}"
                )
        for name in projection.relationship_properties:
            if name in keys or (name == projection.weight and defaulted):
                continue
            near = _near(name, keys - set(projection.relationship_properties))
            # Nothing may be closed yet, and a missing weight is an error of its own.
            expected = name != projection.weight and name not in projection.exclude
            if (near or expected) and not self._read(
                f"{self._all} AND r.{quoted(name)} IS NOT NULL RETURN 1 LIMIT 1"
            ):
                yield f"0 relationships have the property {name!r}.{near}"
        if not projection.has_directions and 2 * twins > sampled:
            yield (
                "Most links are stored as two opposite relationships, and the index is undirected, so "
                "failing one leaves its twin open both ways. Pass pair_mirrors=True (--pair-mirrors) to "
                "fail them together, or directed=True (--directed) to give each its own direction."
            )
        if not (projection.one_way or projection.directed):
            for name in sorted(key for key in keys if key.casefold() in _ONE_WAY_NAMES):
                yield f"All links lead both ways, whatever {name!r} says. Pass one_way={name!r}."

    def absent_terminals(self) -> Iterator[str]:
        terminals = self._projection.terminals
        if isinstance(terminals, str):
            if not self._read(f"{self._nodes} AND a.{quoted(terminals)} = true RETURN 1 LIMIT 1"):
                near = _near(terminals, self._keys(f"{self._nodes} WITH a LIMIT 1000", "a") - {terminals})
                yield f"0 nodes have {terminals} = true, so there are no terminals.{near}"
        elif terminals:
            key = self._projection.key_of("a")
            found = self._read(
                f"{self._nodes} AND {key} IN $keys RETURN collect({key})", keys=list(terminals)
            )[0][0]
            # The command line cannot tell 7 from '7', and passes both.
            spelled = {str(name) for name in terminals if name in found}
            if absent := [repr(name) for name in terminals if str(name) not in spelled]:
                yield f"No node has the key of these terminals: {', '.join(absent)}."

    def _sample(self) -> tuple[int, int, set[str]]:
        """Of some relationships from all over: how many, how many have a twin, and their properties.

        Twins that share an id fail together, and do not count.
        """
        projection, types = self._projection, self._projection.types
        [(count,)] = self._read(f"{self._nodes} RETURN count(a)")
        name = projection.link_id and quoted(projection.link_id)
        apart = f"WHERE coalesce(r.{name} <> twin.{name}, true)" if name else ""
        query = f"""
            {self._nodes} AND id(a) % 104729 * 7919 % 104729 % $step = 0 WITH a LIMIT {4 * _SAMPLE_NODES}
            CALL (a) {{ MATCH (a)-[r{types}]-(b) WHERE {projection.holds("b")}
                        RETURN r LIMIT {_SAMPLE_EACH} }}
            WITH DISTINCT r WITH r, startNode(r) AS a, endNode(r) AS b
            RETURN a <> b AND EXISTS {{ (b)-[twin{types}]->(a) {apart} }}, keys(r)"""
        rows = self._read(query, step=max(1, count // _SAMPLE_NODES))
        return len(rows), sum(row[0] for row in rows), {key for row in rows for key in row[1]}

    def _keys(self, match: str, entity: str) -> set[str]:
        return set(self._read(f"{match} UNWIND keys({entity}) AS key RETURN collect(DISTINCT key)")[0][0])


def _in_use(connection: Connection, types: bool) -> list[str]:
    rows = connection.read("CALL db.relationshipTypes()" if types else "CALL db.labels()")
    return [row[0] for row in rows if types or not row[0].startswith("Byway")]


def _near(name: str, others: Iterable[str]) -> str:
    folded = {other.casefold(): other for other in others if not other.startswith(RESERVED)}
    near = get_close_matches(name.casefold(), folded, n=1, cutoff=0.5 if len(name) <= 4 else 0.7)
    return f" Did you mean {folded[near[0]]!r}?" if near else ""


def _any_of(names: tuple[str, ...], what: str) -> str:
    return f"the {what}{'s' * (len(names) > 1)} {', '.join(names)}" if names else f"any {what} (the default)"


def _warn(message: str) -> None:
    """Points at the first caller outside Byway."""
    modules = (
        frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(inspect.currentframe())
    )
    inside = takewhile(lambda module: module.startswith("byway."), modules)
    warnings.warn(message, stacklevel=1 + len(list(inside)))
