"""The page of an assessment, as Chromium shows it."""

import pytest

import byway
from byway.report.drawing import COLOURS
from tests.support.browser import cells, column

pytestmark = pytest.mark.slow

EVIL = "</script><img src=x onerror=alert(1)>"


def test_the_ranking_sorts_and_a_chosen_link_shows_who_is_cut_off_and_what_overloads(visit, tmp_path):
    graph = byway.Graph.from_edges(
        list("ABACD"),
        ["B", "D", "C", "D", EVIL],
        [1, 1, 2, 2, 3],
        ids=["L1", "L2", "L3", "L4", "<b>spur</b>"],
        attributes={"capacity": [100, 100, 20, 50, 100]},
        coordinates={"A": (0, 1000), "B": (10, 1010), "C": (10, 990), "D": (20, 1000), EVIL: (30, 1000)},
    )
    demand = [("A", "D", 30), ("A", EVIL, 5), ("B", "D", 1)]
    byway.assess(byway.build(graph), demand, capacity="capacity").write_report(
        tmp_path / "a.html", title=EVIL
    )
    page = visit(tmp_path / "a.html")

    def names():
        return [row[1].split()[0] for row in cells(page, "ranking")]

    assert page.inner_text("h1") == EVIL
    assert names() == ["<b>spur</b>", "L2", "L1", "L3", "L4"]
    assert cells(page, "ranking")[1][2:] == ["0", "36", "74", "1"]
    assert cells(page, "cut-off") == [[EVIL, "5", "100%"], ["A", "5", "14.3%"]]
    assert column(page, "cut-off", "x") == [30]

    page.click("#ranking tbody tr:nth-child(2)")
    assert cells(page, "overloads") == [["L3: A to C", "0", "36", "20"]]
    assert (column(page, "focus", "y0"), column(page, "overloads", "y1")) == ([1010], [990])

    page.click("th[data-column=name]")
    assert names()[1:] == ["L1", "L2", "L3", "L4"]
    page.click("th[data-column=delayed]")
    assert names()[:2] == ["L2", "L1"]
    page.click("th[data-column=delayed]")
    assert names()[-2:] == ["L1", "L2"]

    links = [name.split(":")[0] for name in column(page, "links", "name")]
    assert column(page, "links", "harm_colour")[links.index("<b>spur</b>")] == COLOURS["cut"]
    assert [
        links[at] for at, c in enumerate(column(page, "links", "load_colour")) if c == COLOURS["failed"]
    ] == ["L3"]
    page.check("input[value=load]")
    assert page.evaluate(
        "['harm', 'load'].map(name => Bokeh.documents[0].get_model_by_name(name).visible)"
    ) == [False, True]

    x, y = page.evaluate("""() => {
        const view = Bokeh.index.get_one(Bokeh.documents[0].get_model_by_name("zoomed"));
        const box = view.el.getBoundingClientRect();
        return [box.left + view.frame.x_scale.compute(15), box.top + view.frame.y_scale.compute(995)];
    }""")
    page.mouse.click(x, y)
    page.wait_for_selector("#chosen h2:has-text('L4')")
