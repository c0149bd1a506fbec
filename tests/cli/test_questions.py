"""The commands that ask about one outage, on a file of links."""

import json
from pathlib import Path

import pytest


@pytest.fixture
def ask(cli):
    Path("links.csv").write_text(
        "id,from,to,km\n7,A,B,1\n8,B,D,1\n9,A,C,2\n10,C,D,2\n11,D,=E,0.30000000000000004\n"
    )
    Path("nodes.csv").write_text("id,x,y\nA,0,0\nB,1,1\nC,1,-1\nD,2,0\n=E,3,0\n")
    Path("flood.json").write_text(
        '{"type": "Polygon", "coordinates": [[[0.4, 0.4], [0.6, 0.4], [0.4, 0.6], [0.4, 0.4]]]}'
    )
    return lambda command, *words: cli(command, "links.csv", *words)


@pytest.mark.parametrize(
    ("flags", "answer"),
    [
        (["--fail-link", "7"], "4"),
        (["--fail-area", "flood.json", "--nodes", "nodes.csv"], "4"),
        (["--new-weight", "7=0.5", "--new-weight", "D,B=0.25"], "0.75"),
        (["--add-edge", "A,D,1.5"], "1.5"),
        (["--via", "C"], "4"),
        (["--limit", "1.5"], "unreachable"),
    ],
)
def test_each_change_has_its_flag(ask, flags, answer):
    assert ask("distance", "A", "D", *flags).out == answer + "\n"


def test_what_is_printed_or_written_for_a_link_is_taken_back(ask):
    *_, weight, _, _, link = ask("critical", "A", "=E", "-o", "critical.csv").out.splitlines()[2].split()
    for flags in (["--fail-link", link], ["--fail-edge", f"D,=E,{weight}"]):
        assert ask("distance", "A", "=E", *flags).out == "unreachable\n"
    assert json.loads(ask("distance", "A", "D", "--route", "--json").out)["route"]["links"] == [7, 8]
    Path("outages.csv").write_text("scenario,link\nboth,7\nboth,9\n")
    for flags, name in ((["--scenarios", "outages.csv"], "both"), (["--among", "critical.csv"], "11")):
        done = ask("sweep", "--pair", "A,=E", *flags, "--json")
        assert json.loads(done.out or "0")["worst"][0]["scenario"]["name"] == name, done.err


def test_reach_and_affected(ask):
    rows = json.loads(ask("reach", "A", "=E", "--limit", "1", "--json").out)["nodes"]
    assert [(row["node"], row["nearest"]) for row in rows[2:]] == [("D", "=E"), ("B", "A")]
    done = ask("affected", "A", "--fail-link", "11", "--fail-node", "B", "-o", "affected.csv", "--top", "1")
    assert "changes: 3. Cut off: 2." in done.out
    assert Path("affected.csv").read_text().split() == [
        "node,before,after,reachable",
        "'=E,2.3,,false",
        "B,1,,false",
        "D,2,4,true",
    ]
    assert ask("report", "A", "--also-from", "D", "--fail-link", "11").status == 0
    assert 'id="cut-off"' in Path("report.html").read_text()


def test_an_input_is_never_written_over_and_no_flag_is_ignored(ask, cli):
    assert "is an input" in ask("critical", "A", "D", "-o", "links.csv").err
    ask("build", "-o", "links.byway")
    assert "--weight says how to read" in cli("distance", "links.byway", "A", "D", "--weight", "km").err
