"""The page of an assessment: its map, and the rows that templates/assessment.js lists."""

import os
from contextlib import closing
from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, TapTool

from byway.analysis import runners
from byway.assessment.batches import Listing, cut_off_batches, work_on
from byway.assessment.results import Assessment
from byway.graph import EdgeList
from byway.graph.arrays import Array, Floats
from byway.report.drawing import COLOURS, RAMP, Drawing, steps_of
from byway.report.rendering import write_page as render
from byway.report.scene import Scene
from byway.report.wording import link_name, number

_MOST_LINKS = 60_000
_MOST_ROWS = 50_000
_MOST_EXPLAINED = 5000  # scenarios for which the page lists who is cut off, and what overloads
_LOAD_RAMP = ("#cfe3fa", "#9cc4f2", "#619ee6", "#2f74cf", "#1a4f9e", "#12305f")


def write_page(result: Assessment, path: str | os.PathLike[str], title: str | None) -> None:
    page = _Page(result)
    rows, overloaded = page.rows(), result._overloaded
    render(
        "assessment.html",
        page.drawing(),
        path,
        title=title,
        index=result._study.source,
        result=result,
        data={"rows": rows, "loads": result._found.loads is not None, "capacities": overloaded is not None},
        cutting=int((result.lost > 0).sum()),
        delaying=int(((result.lost == 0) & (result.delayed > 0)).sum()),
        overloading=0 if overloaded is None else int((overloaded > 0).sum()),
        most_cost=page.by_link("extra_cost").max(initial=0),
        most_load=page.by_link("worst_load").max(initial=0),
        ramp=RAMP,
        load_ramp=_LOAD_RAMP,
    )


class _Page:
    """Each link is drawn once, with the greater figure of its ways, and the harmful ones on top."""

    def __init__(self, result: Assessment) -> None:
        self._result = result
        self._study = study = result._study
        self._table = result.link_table()
        self._links = links = study.source._table.links
        rows = np.unique(study.ways.rows)
        self._rows = rows[np.argsort(result._harm_by_row["harm"][rows], kind="stable")][-_MOST_LINKS:]
        self._drawn_as = np.full(len(links), -1)
        self._drawn_as[self._rows] = np.arange(len(self._rows))
        count, ends = study.source.node_count, (links.sources[self._rows], links.targets[self._rows])
        edges = EdgeList(count, *ends, np.ones(len(self._rows)), links.directed)
        context = EdgeList.sorted(count, *study.ways[1:], links.directed)
        nodes = np.arange(count) if count <= _MOST_LINKS else ends[0]
        self._scene = Scene.of(study.source, edges, nodes, context, partial=len(rows) > _MOST_LINKS)

    def by_link(self, figure: str) -> Floats:
        """For each drawn link. Loads that were not found are 0."""
        return (
            self._result._by_row(figure)[self._rows] if figure in self._table else np.zeros(len(self._rows))
        )

    def drawing(self) -> Drawing:
        drawing, lost, cost = Drawing(self._scene), self.by_link("lost"), self.by_link("extra_cost")
        steps, thin = steps_of(cost, len(RAMP)), 1.0 if len(cost) < 500 else 0.6 if len(cost) < 8000 else 0.4
        usual = np.where(cost > 0, np.array(RAMP)[steps], COLOURS["network"])
        heavy = np.where(lost > 0, steps_of(lost, len(RAMP)), steps)
        data = {
            "name": list(map(self._link_name, self._rows.tolist())),
            "lost": list(map(number, lost.tolist())),
            "cost": list(map(number, cost.tolist())),
            "harm_colour": np.where(lost > 0, COLOURS["cut"], usual).tolist(),
            "harm_width": (thin * (1.6 + heavy)).astype(np.float32),
            **self._load_columns(thin),
        }
        fields = [("Link", "@name"), ("Lost", "@lost"), ("Extra cost", "@cost")]
        fields += [("Worst load", "@load"), ("Under", "@under")] * ("load" in self._table)
        drawing.highlight(line_width=20, alpha=0.6)
        harm = drawing.lines(
            drawing.all_lines(), data, color="harm_colour", line_width="harm_width", name="harm"
        )
        harm.data_source.name = "links"
        load = drawing.plot.segment(
            source=harm.data_source, color="load_colour", line_width="load_width", name="load", visible=False
        )
        for lines in (harm, load):
            lines.glyph.line_cap, lines.nonselection_glyph = "round", None
            drawing.hover(lines, fields)
        drawing.plot.add_tools(TapTool(renderers=[harm, load], visible=False))
        drawing.highlight("overloads", color=COLOURS["failed"], line_width=3, line_dash="dotted")
        if drawing.small:
            drawing.nodes()
        cut_off = ColumnDataSource({"x": [], "y": []}, name="cut-off")
        drawing.plot.scatter(
            source=cut_off, marker="diamond", size=17, color=COLOURS["cut"], line_color="white"
        )
        drawing.name_nodes([], [])
        return drawing

    def rows(self) -> list[dict[str, Any]]:
        result, order = self._result, self._result._order[:_MOST_ROWS]
        failed, overloaded = self._study.failed.rows, result._overloaded
        rows = {}
        for rank, at in enumerate(order.tolist(), 1):
            links, scenario = failed.values[failed.first[at] : failed.first[at + 1]], result.scenarios[at]
            by_id = len(links) == 1 and scenario.name == str(self._study.source._table.id_of(links[0]))
            rows[at] = {
                "rank": rank,
                "name": scenario.name,
                "ends": self._ends(links[0]) if by_id else "",
                "lost": result.lost.item(at),
                "delayed": result.delayed.item(at),
                "cost": result.extra_cost.item(at),
                "overloaded": 0 if overloaded is None else overloaded.item(at),
                "links": self._drawn_as[links].tolist(),
                "cutOff": [],
                "overloads": [],
            }
        self._add_cut_off(rows, order[result.lost[order] > 0][:_MOST_EXPLAINED])
        if overloaded is not None:
            self._add_overloads(rows, result._loads.overloads)
        return list(rows.values())

    def _add_cut_off(self, rows: dict[int, dict[str, Any]], scenarios: Array) -> None:
        """Who is cut off would be a table of scenarios times nodes, so it is found only now, for these."""
        index = self._study.source
        by_node = self._study.pairs.by_node(index.node_count)
        batches = cut_off_batches(scenarios, by_node) if len(scenarios) else []
        with closing(runners.run(work_on, self._study.problem, batches, None)) as finished:
            listings = [found.cut_off for _, found in finished if found.cut_off]
        for listing in listings:
            for at, node, lost in zip(*(column.tolist() for column in listing), strict=True):
                key, share = index._keys[node], round(100 * lost / by_node.item(node), 1)
                listed = rows[at]["cutOff"]
                # The far ends of the lost trips are many, and each loses little. Only the others are marked.
                marked = key in self._scene.keys and (not listed or share >= listed[0]["share"] / 2)
                x, y = self._scene.places_of([key])[0].tolist() if marked else (None, None)
                listed.append({"name": str(key), "lost": lost, "share": share, "x": x, "y": y})

    def _add_overloads(self, rows: dict[int, dict[str, Any]], overloads: Listing) -> None:
        table, ways = self._table, self._study.problem.way_of[overloads.items]
        names = {way: self._way_name(way) for way in np.unique(ways).tolist()}
        for at, way, load in zip(
            overloads.scenarios.tolist(), ways.tolist(), overloads.figures.tolist(), strict=True
        ):
            if at in rows and len(rows[at]["overloads"]) < (12 if rows[at]["rank"] <= _MOST_EXPLAINED else 2):
                figures = {"before": table["load"][way], "load": load, "capacity": table["capacity"][way]}
                rounded = {name: float(f"{value:.8g}") for name, value in figures.items()}
                drawn = self._drawn_as.item(self._study.ways.rows[way])
                rows[at]["overloads"].append({"name": names[way], "drawn": drawn, **rounded})

    def _load_columns(self, thin: float) -> dict[str, Any]:
        worst, count = self.by_link("worst_load"), len(_LOAD_RAMP)
        steps = steps_of(worst, count)
        colours = np.array(_LOAD_RAMP)[steps]
        if "capacity" in self._table:
            loads, capacities = self._table["worst_load"], self._table["capacity"]
            shares = np.divide(loads, capacities, out=2.0 * (loads > 0), where=capacities > 0)
            used = np.zeros(len(self._links))
            np.maximum.at(used, self._study.ways.rows, shares)
            used = used[self._rows]
            shades = np.array(_LOAD_RAMP)[np.minimum(used * count, count - 1).astype(np.int64)]
            colours = np.where(used > 1 + 1e-12, COLOURS["failed"], shades)
        under = np.full(len(self._links), "", object)
        if "load" in self._table:
            rising = np.argsort(self._table["worst_load"], kind="stable")
            names = [name or "nothing down" for name in self._table["worst_scenario"]]
            under[self._study.ways.rows[rising]] = np.array(names, object)[rising]
        return {
            "load": list(map(number, worst.tolist())),
            "under": under[self._rows].tolist(),
            "load_colour": np.where(worst > 0, colours, COLOURS["network"]).tolist(),
            "load_width": (thin * (1.6 + steps)).astype(np.float32),
        }

    def _ends(self, row: int) -> str:
        keys = self._study.source._keys
        return link_name((keys[self._links.sources[row]], keys[self._links.targets[row]]))

    def _link_name(self, row: int) -> str:
        link = self._study.source._table.id_of(row)
        return self._ends(row) if link is None else f"{link}: {self._ends(row)}"

    def _way_name(self, way: int) -> str:
        link, source, target = (self._table[column][way] for column in ("link", "source", "target"))
        return f"{source} to {target}" if link is None else f"{link}: {source} to {target}"
