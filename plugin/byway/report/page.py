"""From a question to its page."""

import os
from importlib.resources import files
from typing import Any

from byway.analysis import Scenario
from byway.analysis.destination import replacing
from byway.analysis.scenarios import local_index
from byway.graph import Key
from byway.index.failures import FailedEdges, FailedNodes
from byway.index.rounding import detour
from byway.report import wording
from byway.report.scene import CROWDED, Findings, close_up, scene_of
from byway.report.stretches import stretches_of


def write_report(
    index: Any,
    source: Key,
    target: Key,
    path: str | os.PathLike[str],
    failed_edges: FailedEdges = None,
    failed_nodes: FailedNodes = None,
    *,
    title: str | None = None,
) -> None:
    """Writes a page with the network, the failures, the route before and after, and its critical links.

    The page needs no network. The index must be exact; one in a database is downloaded.
    """
    # These take a second to import, which `import byway.report` should not.
    import jinja2
    from bokeh.embed import json_item
    from bokeh.resources import Resources

    from byway.report import drawing

    local = index._download_with_places() if hasattr(index, "download") else local_index(index)
    failed = Scenario(failed_edges, failed_nodes)
    outage = local.without(failed.failed_edges, failed.failed_nodes)
    before, after = local.route(source, target), outage.route(source, target)
    critical = stretches_of(after, outage.critical(source, target))
    findings = Findings(source, target, failed, before, after, critical)
    scene = scene_of(local, findings)
    window = close_up(scene, findings)
    templates = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    templates.policies["json.dumps_kwargs"] = {}  # Not sorted: Bokeh defines a model before it refers to it.
    templates.filters.update(number=wording.number, link_name=wording.link_name, counted=wording.counted)
    page = templates.from_string(files(__package__).joinpath("page.html").read_text("utf-8")).render(
        title=title,
        index=local,
        found=findings,
        scene=scene,
        detour=detour,
        colours=drawing.COLOURS,
        marked=drawing.MARKED,
        crowded=len(scene.edges) > CROWDED,
        close_up=window is not None,
        figure=json_item(drawing.draw(scene, findings, window)),
        library=Resources(mode="inline", components=["bokeh"], log_level="warn").js_raw,
    )
    with replacing(path) as stream:
        stream.write(page)
