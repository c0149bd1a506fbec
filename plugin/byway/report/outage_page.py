"""The page about an outage as a whole: who is cut off, and whose distance changes."""

import os

import numpy as np
from bokeh.models import ColumnDataSource

from byway.graph import Key
from byway.graph.arrays import Array
from byway.index import Affected, Index, Outage
from byway.index.rounding import detour
from byway.report.changes import ShownChanges
from byway.report.drawing import COLOURS, RAMP, Drawing, steps_of
from byway.report.rendering import write_page
from byway.report.scene import MAX_LINKS, Scene, by_nearness
from byway.report.wording import number

_LISTED = 1000  # rows of each table
_SAMPLED_NODES = 25_000
_NEAR_LINKS = 4000


def write(
    outage: Outage,
    changes: ShownChanges,
    sources: list[Key],
    towards: bool,
    path: str | os.PathLike[str],
    title: str | None,
) -> None:
    index, affected = outage._index, outage.affected(sources, towards=towards)
    cut, farther = affected.after == np.inf, np.isfinite(affected.after) & (affected.after > affected.before)
    scene = _scene(index, changes, sources, affected.nodes[cut])
    drawing = Drawing(scene, scene.window([], changes.named_nodes))
    drawing.network()
    drawing.highlight()
    drawing.changed_links(changes)
    _draw_nodes(drawing, affected)
    drawing.markers(scene.places_of(sources), 14, marker="square", color=COLOURS["ink"], line_color="white")
    drawing.crosses(changes)
    drawing.name_nodes(sources[:20], affected.nodes[cut].tolist())
    failed = np.isin(index._keys.ordinals(affected.nodes[cut]), outage._failures.nodes)  # These go last.
    worst = np.flatnonzero(farther)[:1]
    write_page(
        "outage.html",
        drawing,
        path,
        title=title,
        index=index,
        outage=changes,
        failed_nodes=set(changes.nodes),
        sources=sources,
        towards=towards,
        cut=_rows(affected, np.flatnonzero(cut)[np.argsort(failed, kind="stable")]),
        changed=_rows(affected, ~cut),
        cut_count=int(cut.sum()),
        changed_count=int((~cut).sum()),
        farther_count=int(farther.sum()),
        worst=sum(map(detour, affected.before[worst].tolist(), affected.after[worst].tolist())),
        ramp=RAMP,
    )


def _rows(affected: Affected, chosen: Array) -> list[tuple[Key, float, float]]:
    columns = (
        column[chosen][:_LISTED].tolist() for column in (affected.nodes, affected.before, affected.after)
    )
    return list(zip(*columns, strict=True))


def _scene(index: Index, changes: ShownChanges, sources: list[Key], cut: Array) -> Scene:
    """A large network shows as an even sample of its nodes, with its links only near the changes."""
    edges, nodes = index._lookup.edges(), np.arange(index.node_count)
    if max(len(edges), len(nodes)) <= 3 * MAX_LINKS:
        return Scene.of(index, edges, nodes, edges, partial=False)
    rng, changed = np.random.default_rng(0), index._keys.ordinals(changes.named_nodes or sources)
    near = edges.subset(np.sort(by_nearness(edges, changed)[: _NEAR_LINKS + 2 * len(changed)]))
    cut_off = index._keys.ordinals(np.r_[cut[:_LISTED], rng.permutation(cut)[:_SAMPLED_NODES]])
    drawn = np.r_[rng.permutation(nodes)[:_SAMPLED_NODES], changed, index._keys.ordinals(sources), cut_off]
    return Scene.of(index, near, drawn, edges, partial=True)


def _draw_nodes(drawing: Drawing, affected: Affected) -> None:
    scene = drawing.scene
    row_of = dict(zip(affected.nodes.tolist(), range(len(affected)), strict=True))
    rows = np.array([row_of.get(key, -1) for key in scene.keys.values.tolist()])
    before, after = (np.append(column, 0)[rows] for column in (affected.before, affected.after))
    size = 11 if drawing.small else 7 if len(rows) < 1500 else 3

    def draw(chosen: Array, name: str, colours: Array | str, **style: object) -> None:
        x, y = scene.places[chosen].T.astype(np.float32 if scene.squeeze is None else np.float64)
        columns = {"x": x, "y": y, "name": drawing.names[chosen].tolist()}
        fields = [("Node", "@name")]
        if name != "unchanged":
            columns |= {
                "before": list(map(number, before[chosen])),
                "after": list(map(number, after[chosen])),
            }
            fields += [("Before", "@before"), ("After", "@after")]
        if not isinstance(colours, str):
            columns["colour"], colours = colours.tolist(), "colour"
        source = ColumnDataSource(columns, name=name)
        drawing.hover(drawing.plot.scatter(source=source, color=colours, line_color=None, **style), fields)

    farther = np.isfinite(after) & (after > before)
    draw(rows < 0, "unchanged", COLOURS["node"], size=max(2, size - 4), alpha=1 if drawing.small else 0.5)
    draw(after < before, "nearer", COLOURS["after"], size=size)
    draw(farther, "farther", np.array(RAMP)[steps_of(after[farther] - before[farther], len(RAMP))], size=size)
    draw(after == np.inf, "cut-off", COLOURS["cut"], size=size + 6, marker="diamond")
    if drawing.small:
        drawing.placer.avoid(scene.places, 6)
