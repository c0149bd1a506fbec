"""The picture of a scene, drawn with Bokeh. templates/map.js finds its parts by their names and tags."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.layouts import column, row
from bokeh.models import ColumnDataSource, HoverTool, WheelZoomTool
from bokeh.plotting import figure

from byway.graph import Key
from byway.graph.arrays import Array, Floats
from byway.report.changes import ShownChanges
from byway.report.labels import LabelPlacer
from byway.report.scene import Scene
from byway.report.wording import link_name, number

# Told apart by width, dash and marker too, for those who do not see these colours.
COLOURS = {
    "network": "#c5ccd6",
    "node": "#8b96a5",
    "before": "#64748b",
    "after": "#1769d6",
    "failed": "#d92d20",
    "changed": "#0e9384",
    "cut": "#6b21a8",
    "critical": "#f5a623",
    "halo": "#fbd999",
    "ink": "#1b2430",
}
RAMP = ("#fde29a", "#fbc55b", "#f5a02c", "#e8731c", "#c2470f", "#8a2c0d")
LABELLED_NODES = 80
FONT = "system-ui, sans-serif"

_ENDS = ("x0", "y0", "x1", "y1")
_CROSSES = 60  # More failures than these are drawn without a cross on each.


class Drawing:
    """`window` has the two corners that a second picture enlarges."""

    def __init__(self, scene: Scene, window: Floats | None = None) -> None:
        self.scene = scene
        self.window = window
        self.placer = LabelPlacer(scene.places)
        self.names = np.array(list(map(str, scene.keys.values.tolist())), object)
        self.small = len(self.names) <= LABELLED_NODES
        self.plot = plot = _figure()
        plot.x_range.range_padding = plot.y_range.range_padding = 0.1
        self._labels: list[tuple[dict[str, Any], dict[str, Any]]] = []

    def figure(self) -> Any:
        """All that has been drawn, with the names on top."""
        if self.window is None:
            self.plot.name = "zoomed"
            return self._with_names(self.plot)
        across, up = np.ptp(self.scene.places, axis=0)
        arrange, edge = (column, "top") if across > up else (row, "left")
        near = _figure(name="zoomed", styles={f"border-{edge}": "1px solid var(--rule)"})
        near.renderers = list(self.plot.renderers)
        near.add_tools(*(tool.clone() for tool in self.plot.tools if isinstance(tool, HoverTool)))
        near.x_range.renderers = near.y_range.renderers = [near.scatter(*self.window.T, alpha=0)]
        (left, bottom), (right, top) = self.window
        self.plot.quad(left, right, top, bottom, fill_color=None, line_color=COLOURS["before"])
        return arrange(self._with_names(self.plot), self._with_names(near), sizing_mode="stretch_both")

    def network(self) -> None:
        edges = self.scene.edges
        names = list(map(link_name, zip(self.names[edges.sources], self.names[edges.targets], strict=True)))
        data = {"name": names, "weight": list(map(number, edges.weights.tolist()))}
        width = 1.5 if len(edges) < 500 else 0.9
        drawn = self.lines(self.all_lines(), data, color=COLOURS["network"], line_width=width)
        self.hover(drawn, [("Link", "@name"), ("Weight", "@weight")])

    def all_lines(self) -> Floats:
        places, edges = self.scene.places, self.scene.edges
        return np.hstack([places[edges.sources], places[edges.targets]])

    def nodes(self) -> None:
        x, y = self.scene.places.T
        source = ColumnDataSource({"x": x, "y": y, "name": self.names.tolist()})
        size, alpha = (7, 1) if self.small else (4, 0.7) if len(x) < 1000 else (5, 0)
        dots = self.plot.scatter(
            source=source, size=size, alpha=alpha, color=COLOURS["node"], line_color=None
        )
        self.hover(dots, [("Node", "@name")])
        if self.small:
            self.placer.avoid(self.scene.places, 4)

    def highlight(self, name: str = "focus", **style: Any) -> None:
        """Lines that the page's script sets."""
        source = ColumnDataSource({end: [] for end in _ENDS}, name=name)
        usual = {"color": COLOURS["node"], "line_width": 26, "line_cap": "round"}
        self.plot.segment(source=source, **(usual | style))

    def changed_links(self, changes: ShownChanges) -> None:
        if changes.area and self.scene.squeeze:
            xs, ys = (
                [[[(ring[:, axis] * factor).tolist() for ring in part] for part in changes.area]]
                for axis, factor in enumerate((self.scene.squeeze, 1))
            )
            self.plot.multi_polygons(xs, ys, color=COLOURS["failed"], fill_alpha=0.13, name="area")
        lines = self.scene.segments(changes.other_edges)
        self.lines(lines, color=COLOURS["changed"], line_width=3, line_dash="dotted")
        width = 3 if len(changes.links) <= _CROSSES else 1.2
        self.lines(self.scene.segments(changes.failed_edges), color=COLOURS["failed"], line_width=width)

    def crosses(self, changes: ShownChanges) -> None:
        """One on each failed node, and on each failed link between nodes that are up."""
        down = set(changes.nodes)
        lines = self.scene.segments([edge for edge in changes.failed_edges if down.isdisjoint(edge[:2])])
        places = np.vstack([middles(lines), self.scene.places_of(changes.nodes)])
        if len(places) <= _CROSSES:
            self.markers(places, 19, color=COLOURS["failed"], line_color="white")
            self.markers(places, 11, marker="x", color="white")

    def name_nodes(self, ends: Sequence[Key], named: Sequence[Key]) -> None:
        """The ends always have their names, and other nodes where there is room. Hovering shows any."""
        self._name(ends, "bold", 14, 12, optional=False, text_color=COLOURS["ink"])
        if len(named) <= LABELLED_NODES // 2:
            between = [key for key in named if key not in ends]
            self._name(between, "normal", 12, 12, optional=not self.small, text_color=COLOURS["ink"])
        else:
            named = []
        if self.small:
            others = [key for key in self.scene.keys.values.tolist() if key not in (*named, *ends)]
            self._name(others, "normal", 10, 6, optional=True, text_color=COLOURS["before"])

    def lines(self, lines: Floats, data: dict[str, Any] | None = None, **style: Any) -> Any:
        columns = dict(zip(_ENDS, lines.T, strict=True))
        return self.plot.segment(source=ColumnDataSource(columns | (data or {})), **style)

    def markers(self, places: Floats, size: int, **style: Any) -> None:
        self.plot.scatter(places[:, 0], places[:, 1], size=size, line_width=2, **style)
        self.placer.avoid(places, size / 2)

    def hover(self, renderer: Any, fields: list[tuple[str, str]]) -> None:
        """Bokeh escapes the values of a tooltip."""
        self.plot.add_tools(
            HoverTool(renderers=[renderer], tooltips=fields, visible=False, limit=3, line_policy="interp")
        )

    def _name(
        self, keys: Sequence[Key], weight: str, size: int, gap: int, optional: bool, **style: Any
    ) -> None:
        rows = []
        for key, place in zip(map(str, keys), self.scene.places_of(keys), strict=True):
            name = key if len(key) <= 30 else f"{key[:29]}\u2026"
            if label := self.placer.place(place, name, size, gap, optional):
                rows.append((*place, name, name, *label, label.right, f"{weight} {size}px {FONT}"))
        if rows:
            fields = ("x", "y", "name", "text", "anchor", "right", "down", "gap", "font")
            style |= {"text_font_size": f"{size}px", "text_font_style": weight}
            self._labels.append((dict(zip(fields, zip(*rows, strict=True), strict=True)), style))

    def _with_names(self, plot: Any) -> Any:
        """Each picture has names of its own, since the script moves them to fit."""
        for columns, style in self._labels:
            plot.text(
                source=ColumnDataSource(dict(columns)),
                anchor={"field": "anchor"},
                x_offset="right",
                y_offset="down",
                text_font={"value": FONT},
                background_fill_color="white",
                background_fill_alpha=0.7,
                **style,
            ).tags = ["names"]
        return plot


def middles(lines: Floats) -> Array:
    return (lines[:, :2] + lines[:, 2:]) / 2


def steps_of(values: Floats, count: int) -> Array:
    """For each value of zero or more, its step of a ramp. The root spreads the many small values."""
    most = values.max(initial=0) or 1.0
    return np.asarray(np.minimum(np.sqrt(values / most) * count, count - 1), np.int64)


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
        tags=["map"],
        **style,
    )
    plot.toolbar.logo = None
    plot.grid.visible = False
    return plot
