"""The three ways from a projection's relationships to an index: whole, streamed, or sampled on the server."""

from contextlib import suppress

from byway.bridge.projection.fingerprint import Fingerprint
from byway.bridge.projection.reader import Nodes, Reader
from byway.bridge.store.download import StoredArrays
from byway.bridge.store.upload import Built, Upload
from byway.bridge.sync.probes import build_sampled
from byway.bridge.sync.request import Request
from byway.bridge.sync.review import empty_projection
from byway.errors import DamagedIndexError
from byway.methods.contents import Contents


def build(reader: Reader, nodes: Nodes, request: Request, upload: Upload, defaulted_count: int) -> Built:
    projection, plan, published = request.projection, request.plan, request.published
    if not len(nodes):
        raise empty_projection(reader.connection, projection, nodes_match=False)
    if request.streaming:
        contents, fingerprint = _build_streamed(reader, nodes, request)
    # Without the plugin, the fingerprint alone takes every relationship, so sampling would save nothing.
    elif plan.method.probe and not projection.relationship_properties and reader.has_plugin:
        contents, fingerprint = build_sampled(reader, nodes, plan.method.probe, plan.options)
    else:
        contents, fingerprint = _build_whole(reader, nodes, request, upload)
    # A projection that has lost its last relationship is no mistake.
    if fingerprint.relationship_count == 0 and (published is None or published.projection != projection):
        raise empty_projection(reader.connection, projection, nodes_match=True)
    return Built(plan.container(contents), fingerprint, request.streaming, defaulted_count)


def _build_whole(
    reader: Reader, nodes: Nodes, request: Request, upload: Upload
) -> tuple[Contents, Fingerprint]:
    ways = reader.relationships(nodes)
    network = reader.network(nodes, ways)
    fingerprint = Fingerprint().with_terminals(network.terminals).with_relationships(ways)
    del ways
    with reader.progress.phase("Building"), upload.numbering_meanwhile(reader, nodes):
        if earlier := request.unchanged:
            with suppress(DamagedIndexError):
                return request.plan.build(network, StoredArrays(reader.connection, earlier)), fingerprint
        return request.plan.build(network), fingerprint


def _build_streamed(reader: Reader, nodes: Nodes, request: Request) -> tuple[Contents, Fingerprint]:
    """It takes the relationships page by page, and never holds them all."""
    accumulator, fingerprint = request.plan.stream(len(nodes)), Fingerprint()
    for page in reader.pages(nodes, "Streaming relationships"):
        accumulator.insert(page.sources, page.targets)
        fingerprint = fingerprint.with_relationships(page)
    with reader.progress.phase("Building"):
        return accumulator.contents(), fingerprint
