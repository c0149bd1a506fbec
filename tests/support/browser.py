"""Pages in headless Chromium."""

import os
import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    path = (
        os.environ.get("BYWAY_TEST_BROWSER") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    if path is None:
        pytest.skip("Chromium is not on PATH: install it, or name it in BYWAY_TEST_BROWSER")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser):
    """`visit(path)` is the page once its map is drawn. It may log no error, fetch nothing and ask nothing."""
    context, faults = browser.new_context(offline=True), []

    def visit(path, width=1280, height=760):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on(
            "request",
            lambda sent: sent.url.startswith(("file:", "data:", "blob:")) or faults.append(sent.url),
        )
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-drawn]", timeout=60_000)
        return page

    yield visit
    context.close()
    assert faults == []


def cells(page, table):
    """The text of a table's rows, without its headings."""
    rows = page.eval_on_selector_all(
        f"#{table} tr",
        "rows => rows.map(row => [...row.querySelectorAll('td')].map(cell => cell.textContent.trim()))",
    )
    return [row for row in rows if row]


def column(page, source, name):
    """A column of the map's data source of this name."""
    return page.evaluate(
        "([source, name]) => Array.from(Bokeh.documents[0].get_model_by_name(source).data[name])",
        [source, name],
    )
