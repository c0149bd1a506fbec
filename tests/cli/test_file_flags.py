"""The flags that say what a file's columns are for, and what `build` says about them."""

import json
from pathlib import Path

import pytest

LINKS = (
    "Circuit,from,to,km,back,flow,phase,duct,owner\n"
    "L1,A,B,1,,>,lit,D1,us\nL2,B,C,2,5,<>,lit,D1,us\nL3,C,A,9,,<>,lit,D2,us\nL4,A,C,1,,<>,dark,D2,us\n"
)
FLAGS = [
    *("--link-id", "Circuit", "--reverse-weight", "back", "--one-way", "flow", "--keep", "duct"),
    *("--direction", ">=forward", "--direction", "<>=both", "--exclude", "phase=dark"),
]


@pytest.fixture
def build(cli):
    def run(text, *flags):
        Path("links.csv").write_text(text)
        return cli("build", "links.csv", "-o", "net.byway", *flags)

    return run


def test_build_says_what_each_column_was_for(build, cli):
    assert json.loads(build(LINKS, *FLAGS, "--json").out)["columns"] == {
        **{"source": "from", "target": "to", "weight": "km", "reverse_weight": "back", "one_way": "flow"},
        **{"link_id": "Circuit", "exclude": ["phase"], "keep": ["duct"], "left": ["owner"]},
    }
    assert [cli("distance", "net.byway", *pair).out for pair in ("AC", "CB", "BA")] == ["3\n", "5\n", "11\n"]
    lines = [line.split() for line in build(LINKS, *FLAGS, "--terminal", "B").out.splitlines()]
    assert ["left", "owner"] in lines
    assert cli("distance", "net.byway", "A", "C").out == "9\n"


def test_what_is_found_by_name_can_be_switched_off(build, cli):
    assert build("from,to,km,oneway,active\nA,B,2,yes,no\n", "--no-one-way", "--no-exclude").err == ""
    assert cli("distance", "net.byway", "B", "A").out == "2\n"


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["--exclude", "dark"], "COLUMN=VALUE"), (["--one-way", "flow", "--no-one-way"], "contradict")],
)
def test_bad_flags(build, flags, message):
    assert message in build(LINKS, *flags).err


def test_a_long_weight_is_taken_back_as_it_was_printed_or_written(build, cli):
    build((Path(__file__).parents[1] / "files" / "cases" / "long-weights.csv").read_text())
    printed = cli("critical", "net.byway", "A", "B", "-o", "critical.csv").out.splitlines()[2].split()[2]
    assert cli("distance", "net.byway", "A", "B", "--fail-edge", f"A,B,{printed}").out == "900.1\n"
    assert (
        cli("sweep", "net.byway", "--pair", "A,B", "--scenarios", "critical.csv", "-o", "swept.csv").status
        == 0
    )
    assert ",900.1," in Path("swept.csv").read_text()
