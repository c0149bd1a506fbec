import zipfile
from datetime import date, time

import openpyxl
import pytest

from byway import BywayError, Graph

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HEAD = ["From", "To", "km"]


@pytest.fixture
def book(tmp_path):
    def save(change=lambda sheet: None, **sheets):
        workbook = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        change(sheet)
        workbook.save(tmp_path / "links.xlsx")
        return tmp_path / "links.xlsx"

    return save


def test_a_sheet_as_people_lay_it_out(book, edges_of):
    rows = [
        [],
        [None, "Fibre plan"],
        [],
        [None, *HEAD],
        [None, 7, "007", 1.234, "a note"],
        [],
        [None, "007", 8, "2,5"],
    ]
    for options in ({}, {"decimal": ","}):
        assert edges_of(Graph.from_file(book(links=rows), **options)) == [
            ("7", "007", 1.234),
            ("007", "8", 2.5),
        ]


def test_types_and_merged_cells(book):
    rows = [["From", "To", "Duration", "One way"], [1, 2, time(0, 2), True], [2, 3, time(1, 0), None]]
    table = Graph.from_file(book(lambda sheet: sheet.merge_cells("D2:D3"), links=rows)).to_dict()
    assert table == {"source": [1, 2], "target": [2, 3], "weight": [120, 3600], "one_way": [True, True]}


def test_the_sheet_is_found_or_named(book):
    path = book(
        about=[["Read me"]], sites=[["id", "x", "y"], ["A", 1, 2], ["B", 3, 4]], links=[HEAD, ["A", "B", 1]]
    )
    assert Graph.from_file(path, nodes=path)._network.coordinates.tolist() == [[1, 2], [3, 4]]
    path = book(now=[HEAD, ["A", "B", 1]], later=[HEAD, ["A", "B", 2]])
    with pytest.raises(BywayError, match=r"'now' or 'later'.*--sheet"):
        Graph.from_file(path)
    assert Graph.from_file(path, sheet="Later").to_dict()["weight"] == [2]
    with pytest.raises(BywayError, match="Did you mean 'later'"):
        Graph.from_file(path, sheet="latr")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["A", date(2024, 1, 2), 1], "is a date"),
        (["A", 1234567890123456789, 1], "rounded"),
        (["A", "B", "1.250"], "ambiguous"),
    ],
)
def test_a_bad_cell_is_refused_with_its_row(book, row, message):
    with pytest.raises(BywayError, match=f"sheet 'links', row 4: .*{message}"):
        Graph.from_file(book(links=[[], HEAD, ["A", "C", 1.5], row]))


def test_a_cell_with_an_error_is_pointed_out(book):
    with pytest.warns(UserWarning, match="read as blank.*D2"):
        Graph.from_file(book(links=[[*HEAD, "oneway"], ["A", "B", 1, "#N/A"]]))


def test_a_workbook_has_the_limits_of_a_compressed_file(book):
    rows = [HEAD, ["A", "B", 1]]
    with pytest.raises(BywayError, match="more than 8,000 bytes"):
        Graph.from_file(book(links=rows), max_bytes=8000)
    with pytest.raises(BywayError, match="expands to over"):
        Graph.from_file(book(lambda sheet: sheet.cell(100_000, 100, "stray"), links=rows))
    with zipfile.ZipFile(path := book(links=rows), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 12_000_000)
    with pytest.raises(BywayError, match="expands to over"):
        Graph.from_file(path)


def test_a_long_shared_string_counts_for_each_cell_that_has_it(tmp_path):
    with zipfile.ZipFile(tmp_path / "links.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        archive.writestr("xl/sharedStrings.xml", f"<sst><si><t>{'x' * 30_000}</t></si></sst>")
        archive.writestr("xl/worksheets/sheet1.xml", '<c r="A1" t="s"><v>0</v></c>' * 1000)
    with pytest.raises(BywayError, match="expands to over"):
        Graph.from_file(tmp_path / "links.xlsx")
