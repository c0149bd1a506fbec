"""The picture of a scene, drawn with Bokeh."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.layouts import column, row
from bokeh.models import ColumnDataSource, HoverTool, WheelZoomTool
from bokeh.plotting import figure

from byway.graph import Key
from byway.graph.arrays import Array, Floats
from byway.report.labels import Label, LabelPlacer
from byway.report.scene import Findings, Scene
from byway.report.wording import link_name, number

# Told apart by width, dash and marker too, for those who do not see these colours.
COLOURS = {
    "network": "#c5ccd6",
    "node": "#8b96a5",
    "before": "#64748b",
    "after": "#1769d6",
    "failed": "#d92d20",
    "critical": "#f5a623",
    "halo": "#fbd999",
    "ink": "#1b2430",
}
MARKED = 5

_LABELLED_NODES = 80
_FONT = "system-ui, sans-serif"


def draw(scene: Scene, findings: Findings, window: Floats | None) -> Any:
    """A figure, with a second one of the two corners `window` if they are given.

    The page's script finds the figure to zoom as "zoomed", and marks links through the data source "focus".
    """
    drawing = _Drawing(scene, findings)
    drawing.network()
    drawing.routes()
    drawing.failures()
    drawing.ranks()
    drawing.names()
    if window is None:
        drawing.plot.name = "zoomed"
        return drawing.plot
    across, up = np.ptp(scene.places, axis=0)
    arrange, edge = (column, "top") if across > up else (row, "left")
    return arrange(drawing.plot, drawing.close_up(window, edge), sizing_mode="stretch_both")


def _figure(**style: Any) -> Any:
    zoom = WheelZoomTool()
    create: Any = figure
    plot = create(
        sizing_mode="stretch_both",
        match_aspect=True,
        tools=["pan", zoom, "reset", "save"],
        active_scroll=zoom,
        toolbar_location="right",
        x_axis_location=None,
        y_axis_location=None,
        outline_line_color=None,
        **style,
    )
    plot.toolbar.logo = None
    plot.grid.visible = False
    return plot


class _Drawing:
    def __init__(self, scene: Scene, findings: Findings) -> None:
        self._scene = scene
        self._found = findings
        self._ends = list(dict.fromkeys([findings.source, findings.target]))
        self._worst = [scene.segments(part.edges) for part in findings.critical[:MARKED] if part.detour]
        self._placer = LabelPlacer(scene.places)
        self._names = np.array(list(map(str, scene.keys.values.tolist())), object)
        self._small = len(self._names) <= _LABELLED_NODES
        self.plot = plot = _figure()
        plot.x_range.range_padding = plot.y_range.range_padding = 0.1 if self._small else 0.16

    def close_up(self, window: Floats, edge: str) -> Any:
        """All that has been drawn, seen through a window. `edge` is its side that faces the whole."""
        near = _figure(name="zoomed", styles={f"border-{edge}": "1px solid var(--rule)"})
        near.renderers = list(self.plot.renderers)
        near.add_tools(*(tool.clone() for tool in self.plot.tools if isinstance(tool, HoverTool)))
        near.x_range.renderers = near.y_range.renderers = [near.scatter(*window.T, alpha=0)]
        (left, bottom), (right, top) = window
        self.plot.quad(left, right, top, bottom, fill_color=None, line_color=COLOURS["before"])
        return near

    def network(self) -> None:
        edges = self._scene.edges
        lines = np.hstack([self._scene.places[edges.sources], self._scene.places[edges.targets]])
        names = list(map(link_name, zip(self._names[edges.sources], self._names[edges.targets], strict=True)))
        data = {"name": names, "weight": list(map(number, edges.weights.tolist()))}
        drawn = self._lines(
            lines, data, color=COLOURS["network"], line_width=1.5 if len(lines) < 500 else 0.9
        )
        self._hover(drawn, [("Link", "@name"), ("Weight", "@weight")])
        x, y = self._scene.places.T
        source = ColumnDataSource({"x": x, "y": y, "name": self._names.tolist()})
        size, alpha = (7, 1) if self._small else (4, 0.7) if len(x) < 1000 else (5, 0)
        dots = self.plot.scatter(
            source=source, size=size, alpha=alpha, color=COLOURS["node"], line_color=None
        )
        self._hover(dots, [("Node", "@name")])
        if self._small:
            self._placer.avoid(self._scene.places, 4)

    def routes(self) -> None:
        before, after = self._found.before, self._found.after
        empty: dict[str, list[float]] = {"x0": [], "y0": [], "x1": [], "y1": []}
        focus = ColumnDataSource(empty, name="focus")
        self.plot.segment(source=focus, color=COLOURS["node"], line_width=26, line_cap="round")
        worst = np.vstack([np.empty((0, 4)), *self._worst])
        self._lines(worst, color=COLOURS["halo"], line_width=14, line_cap="round")
        if before.edges != after.edges:
            x, y = self._scene.places_of(before.nodes).T
            self.plot.line(x, y, color=COLOURS["before"], line_width=3, line_dash=[6, 4], line_join="round")
        x, y = self._scene.places_of(after.nodes).T
        self.plot.line(x, y, color=COLOURS["after"], line_width=4, line_join="round", line_cap="round")
        for route in (before, after):
            lines = self._scene.segments(route.edges)
            for share in np.linspace(0, 1, 12 if len(lines) < _LABELLED_NODES else 1):
                self._placer.avoid(share * lines[:, :2] + (1 - share) * lines[:, 2:], 4)

    def failures(self) -> None:
        """The failed links, the nodes of the route above them, and a cross on each thing that is down."""
        failed, stops = self._found.failed, self._found.after.nodes
        lines = self._scene.segments(failed.failed_edges)
        self._lines(lines, color=COLOURS["failed"], line_width=3)
        if len(stops) <= _LABELLED_NODES // 2:
            self._markers(self._scene.places_of(stops), 9, color=COLOURS["after"], fill_color="white")
        self._markers(self._scene.places_of(self._ends), 16, color=COLOURS["ink"], line_color="white")
        crosses = np.vstack([_middles(lines), self._scene.places_of(failed.failed_nodes)])
        self._markers(crosses, 19, color=COLOURS["failed"], line_color="white")
        self._markers(crosses, 11, marker="x", color="white")

    def ranks(self) -> None:
        style = {"text_font": {"value": _FONT}, "text_font_size": "11px", "text_font_style": "bold"}
        for rank, lines in reversed(list(enumerate(self._worst, 1))):
            x, y = _middles(lines)[len(lines) // 2].tolist()
            self._markers(np.array([[x, y]]), 19, color=COLOURS["critical"], line_color="white")
            self.plot.text([x], [y], [str(rank)], anchor="center", text_color=COLOURS["ink"], **style)

    def names(self) -> None:
        """The ends always have their names, and other nodes where there is room. Hovering shows any."""
        named = self._found.named_nodes
        self._labels(self._ends, 14, 12, optional=False, text_color=COLOURS["ink"], text_font_style="bold")
        if len(named) <= _LABELLED_NODES // 2:
            between = [key for key in named if key not in self._ends]
            self._labels(between, 12, 12, optional=not self._small, text_color=COLOURS["ink"])
        if self._small:
            others = [key for key in self._scene.keys.values.tolist() if key not in named]
            self._labels(others, 10, 6, optional=True, text_color=COLOURS["before"])

    def _lines(self, lines: Floats, data: dict[str, Any] | None = None, **style: Any) -> Any:
        columns = dict(zip(("x0", "y0", "x1", "y1"), lines.T, strict=True))
        return self.plot.segment(source=ColumnDataSource(columns | (data or {})), **style)

    def _markers(self, places: Floats, size: int, **style: Any) -> None:
        self.plot.scatter(places[:, 0], places[:, 1], size=size, line_width=2, **style)
        self._placer.avoid(places, size / 2)

    def _labels(self, keys: Sequence[Key], size: int, gap: int, optional: bool, **style: Any) -> None:
        rows = []
        for key, place in zip(map(str, keys), self._scene.places_of(keys), strict=True):
            name = key if len(key) <= 30 else f"{key[:29]}\u2026"
            if label := self._placer.place(place, name, size, gap, optional):
                rows.append((*place, name, *label))
        if rows:
            columns = dict(zip(("x", "y", "text", *Label._fields), zip(*rows, strict=True), strict=True))
            self.plot.text(
                source=ColumnDataSource(columns),
                anchor={"field": "anchor"},
                x_offset="right",
                y_offset="down",
                text_font={"value": _FONT},
                text_font_size=f"{size}px",
                background_fill_color="white",
                background_fill_alpha=0.7,
                **style,
            )

    def _hover(self, renderer: Any, fields: list[tuple[str, str]]) -> None:
        """Bokeh escapes the values of a tooltip."""
        self.plot.add_tools(
            HoverTool(renderers=[renderer], tooltips=fields, visible=False, limit=3, line_policy="interp")
        )


def _middles(lines: Floats) -> Array:
    return (lines[:, :2] + lines[:, 2:]) / 2
