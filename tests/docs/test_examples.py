"""The manual's Python and Cypher run as they stand, and its links lead somewhere."""

import doctest
import json
import re
from pathlib import Path

import pytest

from tests.support.database import DIAMOND, create, run, sync_roads

ROOT = Path(__file__).parents[2]
PAGES = {
    str(path.relative_to(ROOT)): path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}
# A block, and the table that follows it.
BLOCK = re.compile(
    r"(?<!<!-- not run -->\n)^```(python|pycon|cypher)\n(.*?)^```\n(?:\n((?:\|[^\n]*\n)+))?", re.M | re.S
)


def cells(line):
    return [cell.strip() for cell in line.strip("|").split("|")]


def check_cypher(driver, statement, table):
    """A table that is headed by the statement's columns is its result."""
    records = run(driver, statement)
    header, _, *rows = map(cells, table.splitlines())
    assert [record.data() for record in records] == [
        dict(zip(header, map(json.loads, row), strict=True)) for row in rows
    ], statement


def check_session(page, text, names):
    session = doctest.DocTestParser().get_doctest(text, names, page, page, 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session, clear_globs=False).failed
    names.update(session.globs)


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if BLOCK.search(text)])
def test_examples(page, cli, driver, db):
    """Each page starts in an empty folder, beside a database that holds the graph of procedures.md."""
    create(driver, [*DIAMOND, ("D", "E", 3)])
    if "```cypher" in PAGES[page]:
        sync_roads(db, directed=False)
        db.sync("backbone", weight="km", method="spanner", faults=0, stretch=3)
    names = {"__name__": "manual"}
    for language, text, table in BLOCK.findall(PAGES[page]):
        if language == "cypher":
            check_cypher(driver, text, table)
        elif language == "pycon":
            check_session(page, text, names)
        else:
            exec(compile(text, page, "exec"), names)


def anchors(text):
    titles = re.findall(r"^#+ (.*)", text, re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path.read_text("utf-8")), f"{target}#{anchor}"
