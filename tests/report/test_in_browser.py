"""The pages about a route and about a whole outage, as Chromium shows them."""

import pytest

import byway
from byway.report.drawing import RAMP
from tests.support.browser import cells, column

pytestmark = pytest.mark.slow

EVIL = "</script><img src=x onerror=alert(1)>"
FAR = "WWWWWWWWWW at the far east end"
PLACES = {
    "Depot": (0, 1000),
    "B": (10, 1010),
    "C": (10, 990),
    "D": (20, 1000),
    EVIL: (15, 1015),
    FAR: (60, 1000),
}
FLOOD = {"type": "Polygon", "coordinates": [[(4, 1003), (6, 1003), (6, 1007), (4, 1007), (4, 1003)]]}

# The darkest pixel in the first and in the last two columns of each picture's frame.
INK_AT_EDGES = """() => [...Bokeh.documents[0].all_models]
.filter(one => one.tags?.includes("map")).flatMap(figure => {
    const view = Bokeh.index.get_one(figure), {left, right, top, height} = view.frame.bbox;
    return [left, right - 2].map(x => {
        const pixels = view.canvas_view.primary.ctx.getImageData(x, top, 2, height).data;
        return Math.min(...pixels.filter((_, at) => at % 4 < 3));
    });
})"""


@pytest.fixture(scope="module")
def index():
    sources, targets = ["Depot", "B", "Depot", "C", "B", "D"], ["B", "D", "C", "D", EVIL, FAR]
    ids = ["L1", "L2", "L3", "L4", "=1+1", "L6"]
    return byway.build(
        byway.Graph.from_edges(sources, targets, [1, 1, 2, 2, 1, 3], ids=ids, coordinates=PLACES)
    )


def test_a_whole_outage(index, visit, tmp_path):
    byway.write_report(
        index, ["Depot"], None, tmp_path / "a.html", failed_area=FLOOD, failed_links=["=1+1"], title=EVIL
    )
    page = visit(tmp_path / "a.html")
    assert page.inner_text("h1") == EVIL
    assert cells(page, "cut-off") == [[EVIL, "2"]]
    assert cells(page, "affected") == [["B", "1", "5", "+4"], ["D", "2", "4", "+2"], [FAR, "5", "7", "+2"]]
    assert [row[1].split()[0] for row in cells(page, "failed")] == ["L1", "=1+1"]
    assert column(page, "cut-off", "name") == [EVIL]
    colours = dict(zip(column(page, "farther", "name"), column(page, "farther", "colour"), strict=True))
    assert RAMP.index(colours["B"]) > RAMP.index(colours["D"]) == RAMP.index(colours[FAR])
    assert (
        page.evaluate("Bokeh.documents[0].get_model_by_name('area').data_source.data.xs.flat(3).length") == 5
    )
    page.hover("#failed tr")
    assert column(page, "focus", "x1") == [10]


@pytest.mark.parametrize("width", [1400, 930, 420])
def test_no_name_is_clipped(index, visit, tmp_path, width):
    byway.write_report(index, "Depot", FAR, tmp_path / "a.html", failed_links=["L1"], new_weights={"L6": 1})
    page = visit(tmp_path / "a.html", width)
    page.wait_for_timeout(300)
    assert min(page.evaluate(INK_AT_EDGES)) > 240
    assert FAR in page.evaluate("[...Bokeh.documents[0].all_models].flatMap(one => one.data?.text ?? [])")
    assert [row[1].split()[0] for row in cells(page, "critical")] == ["L3", "L4", "L6"]
    assert cells(page, "changed")[0][1] == "weight 3 becomes 1"
