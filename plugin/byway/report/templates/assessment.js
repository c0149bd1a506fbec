// The ranking and the chosen scenario. Users' names only ever become text nodes.
map.then(({model, mark, zoomTo}) => {
  const PAGE = 500;
  const {rows, capacities} = JSON.parse(document.getElementById("assessment").textContent);
  const links = model("links"), body = document.querySelector("#ranking tbody"), more = document.getElementById("more");
  const format = new Intl.NumberFormat("en", {maximumSignificantDigits: 6, maximumFractionDigits: 0, roundingPriority: "morePrecision"});
  const number = value => format.format(value).replaceAll(",", "\u202f");
  const linesOf = drawn => drawn.filter(at => at >= 0).map(at => ["x0", "y0", "x1", "y1"].map(end => links.data[end][at]));
  const make = (tag, className, ...children) => {
    const element = document.createElement(tag);
    element.className = className;
    element.append(...children);
    return element;
  };
  const table = (id, headings, lines) => Object.assign(make("table", "",
    ...[headings, ...lines].map((cells, line) => make("tr", "", ...cells.map((cell, at) => make(line ? "td" : "th", at ? "figure" : "", cell))))), {id});
  let sorted = rows, shown = PAGE, chosen = null;

  function choose(row) {
    chosen = row;
    for (const line of body.rows) line.ariaSelected = line.scenario === row;
    mark(linesOf(row.links));
    mark(linesOf(row.overloads.map(way => way.drawn)), "overloads");
    const marked = row.cutOff.filter(node => node.x !== null);
    model("cut-off").data = {x: marked.map(node => node.x), y: marked.map(node => node.y)};
    const parts = [make("h2", "", make("bdi", "", row.name), " ", make("span", "quiet", row.ends)), make("h3", "", "Cut off")];
    parts.push(
      row.cutOff.length ? table("cut-off", ["Node", "Lost", "Of its traffic"], row.cutOff.map(node => [node.name, number(node.lost), `${number(node.share)}%`]))
      : make("p", "quiet", row.lost ? `A volume of ${number(row.lost)}.` : "Nobody."));
    if (capacities) {
      parts.push(make("h3", "", "Overloaded"),
        row.overloads.length ? table("overloads", ["Link", "Before", "Load", "Capacity"], row.overloads.map(way => [way.name, ...[way.before, way.load, way.capacity].map(number)]))
        : make("p", "quiet", "No link above its capacity gains traffic."));
      if (row.overloaded > row.overloads.length) parts.push(make("p", "quiet", `These are the worst of ${number(row.overloaded)}.`));
    }
    document.getElementById("chosen").replaceChildren(...parts);
  }

  function list() {
    body.replaceChildren(...sorted.slice(0, shown).map(row => {
      const figures = [row.lost, row.delayed, row.cost, ...(capacities ? [row.overloaded] : [])];
      const line = make("tr", "", make("td", "mark quiet", row.rank), make("td", "", make("bdi", "", row.name), " ", make("small", "quiet", row.ends)),
        ...figures.map((value, at) => make("td", `figure ${!value ? "quiet" : at ? "" : "bad"}`, number(value))));
      Object.assign(line, {scenario: row, tabIndex: 0, ariaSelected: row === chosen, onfocus: () => choose(row), onclick: () => choose(row)});
      line.ondblclick = () => linesOf(row.links).length && zoomTo(linesOf(row.links));
      return line;
    }));
    more.hidden = shown >= sorted.length;
  }

  const headings = document.querySelectorAll("#ranking th");
  const names = new Intl.Collator(undefined, {numeric: true});
  for (const heading of headings) {
    heading.onclick = () => {
      const column = heading.dataset.column;
      const rising = heading.ariaSort ? heading.ariaSort === "descending" : column === "rank" || column === "name";
      const compare = column === "name" ? (a, b) => names.compare(a.name, b.name) : (a, b) => a[column] - b[column];
      sorted = [...rows].sort((a, b) => rising ? compare(a, b) : compare(b, a));
      for (const other of headings) other.ariaSort = other !== heading ? null : rising ? "ascending" : "descending";
      list();
    };
  }
  headings[0].ariaSort = "ascending";
  more.onclick = () => { shown += 4 * PAGE; list(); };

  for (const radio of document.querySelectorAll("input[name=view]")) {
    radio.onchange = () => {
      model("harm").visible = radio.value === "harm";
      model("load").visible = radio.value === "load";
      for (const key of document.querySelectorAll("[data-view]")) key.hidden = key.dataset.view !== radio.value;
    };
  }
  links.selected.properties.indices.change.connect(() => {
    const row = rows.find(one => one.links.some(at => links.selected.indices.includes(at)));
    if (row) choose(row);
  });

  list();
  if (rows.length) choose(rows[0]); else document.getElementById("chosen").hidden = true;
});
