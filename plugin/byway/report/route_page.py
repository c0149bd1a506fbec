"""The page about one route under one outage."""

import os
from dataclasses import dataclass

import numpy as np

from byway.graph import Key
from byway.graph.arrays import Floats
from byway.index import Outage, Route, rounding
from byway.report.changes import ShownChanges
from byway.report.drawing import COLOURS, FONT, LABELLED_NODES, Drawing, middles
from byway.report.rendering import write_page
from byway.report.scene import Scene
from byway.report.stretches import LONG_ROUTE, Stretch, stretches_of

_MARKED = 5


@dataclass(frozen=True)
class Findings:
    """The answers. `critical` ranks the links of the route `after` the changes."""

    source: Key
    target: Key
    changes: ShownChanges
    before: Route
    after: Route
    critical: list[Stretch]

    @property
    def named_nodes(self) -> list[Key]:
        routes = [*self.after.nodes, *self.before.nodes]
        return list(dict.fromkeys([self.source, self.target, *self.changes.named_nodes, *routes]))


def write(
    outage: Outage,
    changes: ShownChanges,
    source: Key,
    target: Key,
    path: str | os.PathLike[str],
    title: str | None,
) -> None:
    index = outage._index
    before, after = index.route(source, target), outage.route(source, target)
    found = Findings(
        source, target, changes, before, after, stretches_of(after, outage.critical(source, target))
    )
    scene = Scene.around(index, found.named_nodes)
    drawing = Drawing(scene, _window(scene, found))
    _draw(drawing, found)
    longer = rounding.detour(before.distance, after.distance)
    if rounding.is_close(before.distance, after.distance):
        longer = rounding.exact_detour(*([edge[2] for edge in route.edges] for route in (before, after)))
    write_page(
        "route.html", drawing, path, title=title, index=index, found=found, longer=longer, marked=_MARKED
    )


def _window(scene: Scene, found: Findings) -> Floats | None:
    """What matters is the changes and the detour, or else the worst stretch, and all of a short route."""
    changes, before, after = found.changes, found.before, found.after
    edges = [*changes.failed_edges, *changes.other_edges]
    edges += set(before.edges) ^ set(after.edges) if after.reachable else ()
    if not edges and not changes.nodes and found.critical:
        edges = [*found.critical[0].edges]
    if len(before.edges) <= LONG_ROUTE:
        edges += [*before.edges, *after.edges]
    return scene.window(edges, changes.nodes)


def _draw(drawing: Drawing, found: Findings) -> None:
    scene, ends = drawing.scene, list(dict.fromkeys([found.source, found.target]))
    worst = [scene.segments(part.edges) for part in found.critical[:_MARKED] if part.detour]
    drawing.network()
    drawing.nodes()
    drawing.highlight()
    drawing.lines(
        np.vstack([np.empty((0, 4)), *worst]), color=COLOURS["halo"], line_width=14, line_cap="round"
    )
    _routes(drawing, found.before, found.after)
    drawing.changed_links(found.changes)
    if len(found.after.nodes) <= LABELLED_NODES // 2:
        drawing.markers(scene.places_of(found.after.nodes), 9, color=COLOURS["after"], fill_color="white")
    drawing.markers(scene.places_of(ends), 16, color=COLOURS["ink"], line_color="white")
    drawing.crosses(found.changes)
    _ranks(drawing, worst)
    drawing.name_nodes(ends, found.named_nodes)


def _routes(drawing: Drawing, before: Route, after: Route) -> None:
    scene, plot = drawing.scene, drawing.plot
    if before.edges != after.edges:
        x, y = scene.places_of(before.nodes).T
        plot.line(x, y, color=COLOURS["before"], line_width=3, line_dash=[6, 4], line_join="round")
    x, y = scene.places_of(after.nodes).T
    plot.line(x, y, color=COLOURS["after"], line_width=4, line_join="round", line_cap="round")
    for route in (before, after):
        lines = scene.segments(route.edges)
        for share in np.linspace(0, 1, 12 if len(lines) < LABELLED_NODES else 1):
            drawing.placer.avoid(share * lines[:, :2] + (1 - share) * lines[:, 2:], 4)


def _ranks(drawing: Drawing, worst: list[Floats]) -> None:
    style = {"text_font": {"value": FONT}, "text_font_size": "11px", "text_font_style": "bold"}
    for rank, lines in reversed(list(enumerate(worst, 1))):
        x, y = middles(lines)[len(lines) // 2].tolist()
        drawing.markers(np.array([[x, y]]), 19, color=COLOURS["critical"], line_color="white")
        drawing.plot.text([x], [y], [str(rank)], anchor="center", text_color=COLOURS["ink"], **style)
