"""The tutorial runs as it stands, on the published files."""

import gzip
from pathlib import Path

import pytest

from tests.report.page import Page
from tests.support.console import check_console
from tests.support.networks import DATA

TUTORIAL = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text("utf-8")


@pytest.mark.slow
def test_from_the_files_to_both_pages(cli):
    folder = DATA / "traffic-chicago-sketch"
    if not folder.exists():
        pytest.skip("traffic-chicago-sketch is absent: set BYWAY_DATA to the folder of real graphs")
    for part in ("net", "node", "trips"):
        Path(f"ChicagoSketch_{part}.tntp").write_bytes(
            gzip.decompress((folder / f"{part}.tntp.gz").read_bytes())
        )
    assert check_console(cli, TUTORIAL) > 4
    assert [row[0] for row in Page(Path("outage.html")).tables["cut-off"][1:]] == ["1", "547 failed"]
    assert "2\u202f950 scenarios" in Page(Path("assessment.html")).text
