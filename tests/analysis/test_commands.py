import json
from pathlib import Path

import pytest

import byway
from byway.cli import main

LINKS = "from;to;km\n=1+1;007;1\n007;Köln;1\n=1+1;C;2\nC;Köln;2,5\nKöln;E;3\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command beside net.byway, and returns what it printed."""
    monkeypatch.chdir(tmp_path)
    Path("links.csv").write_text(LINKS, "utf-8")
    byway.build(byway.Graph.from_file("links.csv")).save("net.byway")

    def run(line, status=0):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        printed = capsys.readouterr()
        assert stop.value.code == status, printed.err
        return printed.err if status else printed.out

    return run


def test_critical(run):
    assert [
        line.split() for line in run("critical net.byway =1+1 E --top 2 -o out.csv").splitlines()[2:]
    ] == [
        ["Köln", "E", "3", "unreachable", "-"],
        ["=1+1", "007", "1", "7.5", "2.5"],
        ["Wrote", "out.csv."],
    ]
    assert Path("out.csv").read_text("utf-8-sig").splitlines()[1:] == [
        "Köln,E,3,,,false",
        "'=1+1,007,1,7.5,2.5,true",
        "007,Köln,1,7.5,2.5,true",
    ]


def test_critical_under_failures(run):
    found = json.loads(run("critical net.byway =1+1 Köln --fail-node 007 --json"))
    assert found["distance"] == 4.5
    assert found["links"][0] == {
        "edge": ["=1+1", "C", 2],
        "distance": None,
        "detour": None,
        "reachable": False,
        "link": None,
    }
    assert "no route" in run("critical net.byway =1+1 E --fail-edge E,Köln")


def test_sweep_is_n_minus_1_by_default(run):
    found = json.loads(run("sweep net.byway --all-pairs --json --top 1"))
    assert (found["scenarios"], found["pairs"], found["disconnecting"]) == (5, 10, 1)
    assert [(i["scenario"]["name"], i["disconnected"]) for i in found["worst"]] == [("E to Köln (3)", 4)]


def test_sweep_of_files(run):
    Path("pairs.csv").write_bytes("Von;Nach\r\n=1+1;Köln\r\nC;E\r\n".encode("cp1252"))
    Path("storms.csv").write_text("scenario,source,target,node\nflood,=1+1,007,\nflood,,,C\nfire,,,007\n")
    line = (
        "sweep net.byway --pairs pairs.csv --scenarios storms.csv -o out.csv --changed-only --decimal-comma"
    )
    assert [row.split()[0] for row in run(f"{line} --encoding cp1252").splitlines()[2:4]] == ["flood", "fire"]
    assert Path("out.csv").read_text("utf-8-sig").splitlines()[1:] == [
        "flood;'=1+1;Köln;2;;;false;",
        "flood;C;E;5,5;;;false;",
        "fire;'=1+1;Köln;2;4,5;2,5;true;4,5",
    ]


def test_n_minus_2_among_some(run):
    Path("weak.csv").write_text("source,target,node\n=1+1,007,\n007,Köln,\n,,C\n", "utf-8")
    found = json.loads(run("sweep net.byway --pair =1+1,E --n-2 --among weak.csv --json"))
    assert (found["scenarios"], found["harmful"], found["disconnecting"]) == (3, 3, 2)


def test_report(run):
    assert run("report net.byway =1+1 E --fail-node 007 --title Flood") == "Wrote report.html.\n"
    page = Path("report.html").read_text("utf-8")
    assert "Flood: <bdi>=1+1</bdi>" in page
    assert "+2.5" in page


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("sweep net.byway", "Name the pairs"),
        ("sweep net.byway --all-pairs --n-1 --n-2", "Choose one"),
        ("sweep net.byway --pair C", "--pair takes A,B"),
        ("sweep net.byway --pairs links.csv -o links.csv", "would destroy it"),
        ("sweep net.byway --all-pairs -o absent/out.csv", "no folder"),
        ("sweep net.byway --all-pairs --changed-only", "need --output"),
        ("report net.byway C E -o net.byway", "would destroy it"),
        ("critical net.byway C Z -o out.csv", "no node 'Z'"),
    ],
)
def test_refusals_leave_the_files_alone(run, line, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in run(line, 1)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
