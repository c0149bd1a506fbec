"""The commands that need no server."""

import json
import os
import subprocess
import sys
import zipfile
from dataclasses import fields
from pathlib import Path

import pytest

import byway
from byway.cli.file_flags import FileFlags
from byway.files import FileOptions
from byway.methods import method_named, method_names

DIAMOND = "from,to,km\nA,B,1\nB,D,1\nA,C,2\nC,D,2\n"


@pytest.fixture
def built(cli):
    """`built(text, *flags)` indexes that CSV as net.byway."""

    def build(text, *flags):
        Path("links.csv").write_text(text, "utf-8")
        done = cli("build", "links.csv", "-o", "net.byway", "--json", *flags)
        assert done.status == 0, done.err
        return json.loads(done.out)

    return build


def refusal(done):
    assert (done.status, done.out) == (1, "")
    assert done.err.startswith("Error: ")
    assert done.err.count("\n") == 1
    return done.err


@pytest.mark.parametrize(
    ("words", "printed"),
    [
        ("A D", "2"),
        ("D A", "unreachable"),
        ("A D --fail-edge A,B", "4"),
        ("A D --fail-node B --fail-node C", "unreachable"),
        ("A D --fail-edge B,D,1 --fail-node C", "unreachable"),
    ],
)
def test_distance(cli, built, words, printed):
    built(DIAMOND, "--directed")
    assert cli("distance", "net.byway", *words.split()).out == f"{printed}\n"


def test_a_weight_fails_one_of_parallel_edges(cli, built):
    built("from,to,km\nA,B,40.5\nA,B,50\n")
    assert cli("distance", "net.byway", "A", "B", "--fail-edge", "A,B,40.5").out == "50\n"
    assert cli("distance", "net.byway", "A", "B", "--fail-edge", "A,B").out == "unreachable\n"


def test_json_is_strict_and_keeps_the_type_of_keys(cli, built):
    built("from,to,km\n-1,2,1.5\n2,3,1\n")
    found = json.loads(cli("distance", "net.byway", "--route", "--json", "--", "-1", "3").out)
    assert (found["distance"], found["route"]["nodes"]) == (2.5, [-1, 2, 3])
    lost = cli("distance", "net.byway", "2", "3", "--fail-edge", "3,2", "--json").out
    assert json.loads(lost, parse_constant=pytest.fail) == {
        **{"source": 2, "target": 3, "distance": None, "lower_bound": None},
        **{"exact": True, "reachable": False},
    }


def test_keys_stay_text(cli):
    sources, targets = ["007", "Paris, TX", "007", 7], ["Paris, TX", "[/bold]\x1b[2J", 7, "[/bold]\x1b[2J"]
    byway.build(byway.Graph.from_edges(sources, targets, [1, 1, 5, 5])).save("net.byway")
    done = cli("distance", "net.byway", "007", "[/bold]\x1b[2J", "--route", "--fail-edge", '007,"Paris, TX"')
    assert done.out.splitlines()[0] == "10"
    assert "[/bold]\\x1b[2J" in done.out
    assert "'[red]'" in refusal(cli("distance", "net.byway", "007", "[red]"))


@pytest.mark.parametrize("edge", ["A", "", "A,B,far", "A,B,1,2", 'A,"B'])
def test_a_malformed_edge_is_refused(cli, built, edge):
    built(DIAMOND)
    assert "A,B,WEIGHT" in refusal(cli("distance", "net.byway", "A", "D", "--fail-edge", edge))


def test_method_options_pass_through(cli, built):
    summary = built(DIAMOND, "--method", "spanner", "--faults", "1", "--stretch=5", "--fault-model", "edge")
    assert summary["options"].items() >= {"faults": 1, "stretch": 5, "fault_model": "edge"}.items()
    assert byway.load("net.byway").options == summary["options"]
    build = ("build", "links.csv", "-o", "other.byway")
    assert "faults='many'" in refusal(cli(*build, "--method", "spanner", "--faults", "many"))
    assert "no option 'faults'" in refusal(cli(*build, "--faults", "2"))
    assert not Path("other.byway").exists()


def test_a_method_option_and_a_file_option_of_one_name_stay_apart(cli, built):
    flags = ("--method", "labels", "--faults", "1", "--unweighted")
    summary = built(DIAMOND, *flags, "--max-bytes", "1000", "--method-max-bytes", "123456789")
    assert summary["options"]["max_bytes"] == 123456789


@pytest.mark.parametrize("command", ["build", "sync"])
def test_every_method_option_is_a_flag(cli, command):
    listed = cli(command, "--help").out.split()
    for method in method_names():
        for option in method_named(method).options.model_fields:
            prefix = "--method-" if option in FileOptions.model_fields else "--"
            assert prefix + option.replace("_", "-") in listed


def test_every_file_option_is_a_flag(cli, built):
    assert {field.name for field in fields(FileFlags)} >= set(FileOptions.model_fields)
    built("9|A|B|1,500\n9|B|C|\n", "--delimiter=|", "--decimal=,", "--no-header", "--default-weight=2",
          "--source=2", "--target=3", "--weight=4")  # fmt: skip
    assert cli("distance", "net.byway", "A", "C").out == "3.5\n"


def test_build_says_when_it_found_no_weights(cli):
    Path("links.csv").write_text("from,to,owner\nA,B,us\n")
    assert "every edge weighs 1" in cli("build", "links.csv", "-o", "net.byway").err
    assert cli("build", "links.csv", "-o", "net.byway", "--unweighted").err == ""


def test_build_replaces_its_own_index(cli, built):
    built(DIAMOND)
    built("from,to,km\nA,D,9\n")
    assert cli("distance", "net.byway", "A", "D").out == "9\n"


def test_build_spares_other_files(cli, built):
    built(DIAMOND)
    assert "not a Byway index" in refusal(cli("build", "links.csv", "-o", "links.csv"))
    assert Path("links.csv").read_text() == DIAMOND
    assert "no folder" in refusal(cli("build", "links.csv", "-o", "absent/net.byway"))


def test_build_leaves_a_pipe_in_place(cli, built):
    built(DIAMOND)
    os.mkfifo("pipe")
    assert "not a regular file" in refusal(cli("build", "links.csv", "-o", "pipe"))
    assert Path("pipe").is_fifo()


def test_a_file_is_told_from_a_name(cli, built):
    built(DIAMOND)
    Path("net.byway").rename("net")
    assert cli("distance", "net", "A", "D").out == "2\n"
    assert "Cannot read net.byway" in refusal(cli("distance", "net.byway", "A", "D"))
    assert cli("distance", "links.csv", "A", "D").out == "2\n"
    assert "No Neo4j answers" in refusal(cli("distance", "roads", "A", "D"))


def test_no_password_is_printed(cli, monkeypatch):
    monkeypatch.setenv("NEO4J_PASSWORD", "hunter2")
    runs = [
        cli("list"),
        cli("list", "--help"),
        cli("list", "--pasword=hunter2"),
        cli("list", "--uri", "bolt://neo4j:hunter2@127.0.0.1:0"),
    ]
    assert [done.status for done in runs] == [1, 0, 2, 1]
    assert not any("hunter2" in done.out + done.err for done in runs)


def imports_of(*words):
    command = [sys.executable, "-X", "importtime", *words]
    done = subprocess.run(command, cwd=Path(byway.__file__).parents[1], capture_output=True, text=True)
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}, done.stdout


def test_a_lookup_from_a_file_imports_nothing_for_other_work(built):
    built(DIAMOND)
    imported, output = imports_of("-m", "byway", "distance", Path("net.byway").resolve(), "A", "D")
    assert output == "2\n"
    assert "numba" in imported
    # Numba imports scipy.linalg, which brings scipy.sparse with it in an old SciPy.
    imported -= imports_of("-c", "import scipy.linalg")[0]
    assert imported.isdisjoint({"neo4j", "scipy.sparse", "pymetis", "bokeh", "rich.console", "byway.files"})


def test_plugin_install_finds_the_plugins_folder_of_a_home(cli):
    for folder in ("home/plugins", "home/conf"):
        Path(folder).mkdir(parents=True)
    Path("home/conf/neo4j.conf").touch()
    for given, jar in (("home", "home/plugins/byway.jar"), ("mounted", "mounted/byway.jar")):
        assert json.loads(cli("plugin", "install", given, "--json").out) == {"path": jar}
        assert "byway/lookup/Lookup.class" in zipfile.ZipFile(jar).namelist()
    assert "Cannot copy" in refusal(cli("plugin", "install", "home/conf/neo4j.conf"))
