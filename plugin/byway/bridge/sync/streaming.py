"""A build that takes a projection's relationships page by page, and never holds them all."""

from byway.bridge.projection.fingerprint import EMPTY, extended
from byway.bridge.projection.scan import EdgeReader
from byway.bridge.store.manifest import Fingerprint
from byway.index.building import Plan
from byway.methods.contents import Contents
from byway.progress import Progress


def build_streaming(reader: EdgeReader, plan: Plan, progress: Progress) -> tuple[Contents, Fingerprint]:
    accumulator, fingerprint = plan.stream(len(reader.nodes)), EMPTY
    for page in reader.pages(progress, "Streaming relationships"):
        accumulator.insert(page.sources, page.targets)
        fingerprint = extended(fingerprint, page, reader.projection.directed)
    with progress.phase("Building"):
        return accumulator.contents(), fingerprint
