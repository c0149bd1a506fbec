// Draws the map. `map` resolves to its models by name, and to the ways to mark and zoom to lines.
const map = Bokeh.embed.embed_item(JSON.parse(document.getElementById("figure").textContent), "map").then(() => {
  const model = name => Bokeh.documents[0].get_model_by_name(name);
  const plot = model("zoomed");

  const mark = (lines, name = "focus") => {
    model(name).data = Object.fromEntries(["x0", "y0", "x1", "y1"].map((end, at) => [end, lines.map(line => line[at])]));
  };

  const zoomTo = lines => {
    const axes = [plot.x_range, plot.y_range].map((range, at) => {
      const values = lines.flatMap(line => [line[at], line[at + 2]]);
      return {range, span: range.end - range.start, low: Math.min(...values), high: Math.max(...values)};
    });
    const margin = Math.max(1.5, 12 / lines.length);
    const factor = margin * Math.max(...axes.map(({span, low, high}) => (high - low) / span)) || 1;
    for (const {range, span, low, high} of axes) {
      range.have_updated_interactively = true;
      range.setv({start: (low + high - span * factor) / 2, end: (low + high + span * factor) / 2});
    }
  };

  // Only the browser knows the width of a name and of the picture. A name that would cross an edge goes
  // to the other side of its node, and one whose node is out of sight is hidden.
  const ruler = document.createElement("canvas").getContext("2d");
  const keepNamesInside = figure => {
    const {x_scale, bbox} = Bokeh.index.get_one(figure).frame;
    for (const {data_source: source} of figure.renderers.filter(renderer => renderer.tags.includes("names"))) {
      const {x, name, font, anchor, gap} = source.data;
      const fitted = Array.from(x, (place, at) => {
        ruler.font = font[at];
        const node = x_scale.compute(place), width = ruler.measureText(name[at]).width;
        if (node < bbox.left || node > bbox.right) return ["", gap[at]];
        const start = gap[at] - width * (anchor[at].endsWith("left") ? 0 : anchor[at].endsWith("right") ? 1 : 0.5);
        const inside = left => Math.max(bbox.left + 3, Math.min(node + left, bbox.right - 3 - width)) - node;
        const fits = Math.abs(inside(start) - start) < 1;
        return [name[at], gap[at] + inside(fits ? start : -start - width) - start];
      });
      const text = fitted.map(label => label[0]), right = fitted.map(label => label[1]);
      if (text.some((shown, at) => shown !== source.data.text[at] || Math.abs(right[at] - source.data.right[at]) > 0.5)) {
        source.data = {...source.data, text, right};
      }
    }
  };
  for (const figure of Bokeh.documents[0].all_models) {
    if (figure.tags?.includes("map")) {
      const refit = () => requestAnimationFrame(() => keepNamesInside(figure));
      figure.x_range.change.connect(refit);
      figure.properties.inner_width.change.connect(refit);
      keepNamesInside(figure);
    }
  }

  for (const row of document.querySelectorAll("tr[data-lines]")) {
    const lines = JSON.parse(row.dataset.lines);
    row.onmouseenter = row.onfocus = () => mark(lines);
    row.onmouseleave = row.onblur = () => mark([]);
    if ({{ crowded | tojson }}) {
      row.style.cursor = "zoom-in";
      row.onclick = () => zoomTo(lines);
    }
  }
  document.body.dataset.drawn = "yes";
  return {model, mark, zoomTo};
});
