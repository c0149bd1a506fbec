"""Brings an index up to date: writes a generation beside the live one, then flips the manifest."""

import uuid
from contextlib import suppress
from typing import Any

import numpy as np

from byway.bridge.connection.transactions import Connection, ConnectionLostError
from byway.bridge.projection.definition import Projection
from byway.bridge.projection.fingerprint import EMPTY, extended, is_fresh
from byway.bridge.projection.scan import EdgeReader, GraphChangedError, Nodes, UnfitGraphError
from byway.bridge.store.columns import Owners
from byway.bridge.store.download import StoredArrays, is_intact
from byway.bridge.store.manifest import Fingerprint, Generation, Part, no_such_index, spare_slots
from byway.bridge.store.migrations import forget_if_unused, migrate
from byway.bridge.store.writer import Writer, exclusive
from byway.bridge.sync.probes import build_sampled
from byway.bridge.sync.request import Request
from byway.bridge.sync.streaming import build_streaming
from byway.errors import BywayError, DamagedIndexError, StaleIndexError, suggestion
from byway.graph import EdgeList
from byway.index.container import stored_bytes, type_code
from byway.methods.contents import Contents
from byway.progress import Progress

_ATTEMPTS = 3


def sync(
    connection: Connection, name: str, given: dict[str, Any], progress: Progress, must_exist: bool = False
) -> tuple[Generation, bool]:
    """Returns the live generation, and whether it had to be built."""
    # Bad options are refused before anything is written.
    _, live = _request(connection, name, given, must_exist)
    # If a drop gets in first, the defaults must not stand in for the options that went with it.
    must_exist = live is not None and not _states_projection(given)
    migrate(connection)
    with exclusive(connection, name, progress) as writer:
        if writer.finds_leftovers():
            writer.claim()
            writer.sweep(_remembered(connection, name, given))
            writer.release()
        request, live = _request(connection, name, given, must_exist)
        if (
            live
            and request.made(live)
            and is_fresh(connection, live, progress)
            and is_intact(connection, live, progress)
        ):
            return live, False
        writer.claim()
        try:
            generation = _rebuild(writer, *_request(connection, name, given, must_exist))
        except ConnectionLostError:
            raise
        except (Exception, KeyboardInterrupt):
            # The flip may be committed without our hearing of it, so wait for it and ask what is live.
            with suppress(BywayError):
                writer.settle()
                _tidy(writer, Generation.find(connection, name))
            raise
        _tidy(writer, generation)
        return generation, True


def drop(connection: Connection, name: str, progress: Progress) -> None:
    """Also clears what a killed sync or drop left under the name."""
    with suppress(DamagedIndexError):
        unfinished = connection.read("MATCH (s:BywaySync {name: $name}) RETURN 1", name=name)
        if Generation.find(connection, name) is None and not unfinished:
            raise no_such_index(connection, name)
    migrate(connection)
    with exclusive(connection, name, progress) as writer:
        writer.claim()
        writer.unpublish()
        _tidy(writer, None)


def _tidy(writer: Writer, live: Generation | None) -> None:
    writer.sweep(live)
    writer.release()
    if live is None:
        forget_if_unused(writer.connection)


def _request(
    connection: Connection, name: str, given: dict[str, Any], must_exist: bool
) -> tuple[Request, Generation | None]:
    live = _remembered(connection, name, given)
    if live is None and must_exist:
        raise no_such_index(connection, name)
    return Request.of(given, live), live


def _states_projection(given: dict[str, Any]) -> bool:
    return not given.keys().isdisjoint(Projection.model_fields)


def _remembered(connection: Connection, name: str, given: dict[str, Any]) -> Generation | None:
    try:
        return Generation.find(connection, name)
    except DamagedIndexError as error:
        if not _states_projection(given):
            raise DamagedIndexError(
                f"{error} Its options are lost with it, so state them all again."
            ) from None
        return None


def _rebuild(writer: Writer, request: Request, live: Generation | None) -> Generation:
    for _ in range(_ATTEMPTS):
        with suppress(GraphChangedError):
            generation = _write_generation(writer, request, live)
            if is_fresh(writer.connection, generation, writer.progress):
                writer.publish(generation)
                return generation
    raise StaleIndexError(
        f"The graph changed during each of {_ATTEMPTS} attempts to build {writer.name!r}, so nothing was "
        f"published. Run `byway sync {writer.name}` when its nodes and relationships are not being written."
    )


def _write_generation(writer: Writer, request: Request, live: Generation | None) -> Generation:
    spare_ordinals, column_prefix = spare_slots(writer.name, live)
    reader = _number_nodes(writer, request.projection, live, spare_ordinals)
    contents, fingerprint = _build(reader, request, live, writer.progress)
    # A projection that has lost its last relationship is no mistake.
    if fingerprint.relationship_count == 0 and (live is None or live.projection != request.projection):
        raise _empty(writer.connection, request.projection, nodes_match=True)
    arrays = {f"array/{name}": array for name, array in contents.arrays.items()}
    parts = {
        **arrays,
        **{f"node/{name}": column.values for name, column in contents.node_columns.items()},
        **{f"edge/{name}": column.values for name, column in contents.edge_columns.items()},
    }
    generation = Generation(
        writer.name,
        uuid.uuid4().hex,
        request.projection,
        request.streaming,
        request.plan.container(contents).manifest,
        fingerprint,
        reader.ordinal_property,
        column_prefix,
        {name: Part(type_code(values), len(values)) for name, values in parts.items()},
    )
    writer.store_arrays(generation, {name: stored_bytes(array) for name, array in arrays.items()})
    for name, column in contents.node_columns.items():
        Owners.of_nodes(reader.nodes).write(writer, generation, name, column)
    for name, column in contents.edge_columns.items():
        Owners.of_edges(reader, contents.arrays, writer.progress).write(writer, generation, name, column)
    return generation


def _number_nodes(writer: Writer, projection: Projection, live: Generation | None, spare: str) -> EdgeReader:
    """Gives each node its ordinal, in the spare property unless the live one holds the same already."""
    found = Nodes.read(
        writer.connection, projection, live.ordinal_property if live else spare, writer.progress
    )
    if not len(found):
        raise _empty(writer.connection, projection, nodes_match=False)
    nodes = found.numbered(projection)
    if live and np.array_equal(nodes.ordinals, found.ordinals):
        return EdgeReader(writer.connection, projection, nodes, live.ordinal_property)
    writer.set_property("node", spare, nodes.ids, nodes.ordinals.tolist(), "Numbering nodes")
    return EdgeReader(writer.connection, projection, nodes, spare)


def _build(
    reader: EdgeReader, request: Request, live: Generation | None, progress: Progress
) -> tuple[Contents, Fingerprint]:
    """The contents, and the fingerprint of the graph that they were built from."""
    method, options, projection = request.plan.method, request.plan.options, request.projection
    if request.streaming:
        return build_streaming(reader, request.plan, progress)
    # Without the plugin, the fingerprint alone takes every relationship, so sampling would save nothing.
    if method.probe and projection.weight is None and reader.connection.has_plugin():
        return build_sampled(reader, method.probe, options, progress)
    page = reader.all(progress)
    fingerprint = extended(EMPTY, page, projection.directed)
    edges = EdgeList.sorted(len(reader.nodes), page.sources, page.targets, page.weights, projection.directed)
    del page
    with progress.phase("Building"):
        if method.rebuild and live and request.made(live):
            with suppress(DamagedIndexError):
                return method.rebuild(edges, options, StoredArrays(reader.connection, live)), fingerprint
        return method.build(edges, options), fingerprint


def _empty(connection: Connection, projection: Projection, nodes_match: bool) -> BywayError:
    """An empty projection is nearly always a mistyped label or type."""
    if nodes_match:
        wanted, fault = projection.relationship_type, "no relationship has the type"
        present = [row[0] for row in connection.read("CALL db.relationshipTypes()")]
    else:
        wanted, fault = projection.node_label, "no node has the label"
        present = [row[0] for row in connection.read("CALL db.labels()") if not row[0].startswith("Byway")]
    if not wanted or set(wanted) & set(present):
        what = "no relationship joins two of its nodes" if nodes_match else "the database has no nodes"
        return UnfitGraphError(
            f"The projection is empty: {what}. Check its labels, or load a graph with `byway import`."
        )
    names = " or ".join(map(repr, wanted))
    return UnfitGraphError(f"The projection is empty: {fault} {names}. {suggestion(wanted[0], present)}")
