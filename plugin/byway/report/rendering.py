"""Fills a template, with the drawing library inside it."""

import os
from typing import Any

import jinja2
from bokeh.embed import json_item
from bokeh.resources import Resources

from byway.analysis.destination import replacing
from byway.index.rounding import detour
from byway.report import wording
from byway.report.drawing import COLOURS, Drawing
from byway.report.scene import CROWDED


def write_page(template: str, drawing: Drawing, path: str | os.PathLike[str], **values: Any) -> None:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    # Not sorted, since Bokeh defines a model before it refers to it.
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    templates.filters.update(
        number=wording.number, signed=wording.signed, link_name=wording.link_name, counted=wording.counted
    )
    page = templates.get_template(template).render(
        scene=drawing.scene,
        detour=detour,
        colours=COLOURS,
        crowded=len(drawing.scene.edges) > CROWDED,
        close_up=drawing.window is not None,
        figure=json_item(drawing.figure()),
        library=Resources(mode="inline", components=["bokeh"], log_level="warn").js_raw,
        **values,
    )
    with replacing(path) as stream:
        stream.write(page)
