import pytest

from byway import BywayError, Graph
from byway.files.outages import read_pairs, read_scenarios

KEYS = Graph.from_edges(["007", "NA", "=1+1"], [7, "Köln", 0])._network.keys


@pytest.mark.parametrize(
    "content",
    [
        "source,target\n007,7\n=1+1,Köln\n",
        "007,7\n'=1+1,Köln\n",
        "Demands\n\nGbit/s;To;From\n2,5;7;007\n1;Köln;=1+1\n".encode("utf-16"),
    ],
)
def test_pairs(saved, content):
    assert read_pairs(saved(content), KEYS) == [("007", 7), ("=1+1", "Köln")]


def test_rows_of_one_name_fail_together(saved):
    path = saved("Scenario;From;To;km;Node\nflood;007;7;2,5;\nfire;;;;0\nflood;NA;0;;Köln\n")
    assert read_scenarios(path, KEYS) == [
        ([("007", 7, 2.5), ("NA", 0)], ["Köln"], "flood", []),
        ([], [0], "fire", []),
    ]


def test_rows_without_names_fail_alone(saved):
    assert read_scenarios(saved("from,to\n007,7\nNA,0\n"), KEYS) == [
        ([("007", 7)], [], None, []),
        ([("NA", 0)], [], None, []),
    ]
    assert read_scenarios(saved("node\nNA\n0\n"), KEYS) == [([], ["NA"], None, []), ([], [0], None, [])]


@pytest.mark.parametrize(
    ("reader", "content", "message"),
    [
        (read_pairs, "source,target\n007,7\n\n07,7\n", "line 4: The index has no node '07'"),
        (read_pairs, "007,7,NA\n", "line 1: .*needs the header"),
        (read_pairs, "NA,7\nsource,target\n007,7\n", "line 1: .*header is below it"),
        (read_pairs, "source,target\n", "has no pairs"),
        (read_scenarios, "007,7\n", "line 1: .*needs a header"),
        (read_scenarios, "storm,from,to\nx,007,7\n", "line 1: .*whether 'storm' names the scenarios"),
        (read_scenarios, "scenario,from,to\nx,007,7\n,NA,7\n", "line 3: The scenario is empty"),
        (read_scenarios, "scenario,node\nflood,7\nfire,0\nFLOOD.,NA\n", "line 4: .*'flood' of line 2"),
        (read_scenarios, "scenario,from,to\nx,007,\n", "line 2: A row needs both"),
        (read_scenarios, "scenario,from,to,sites down\nx,007,7,NA\n", "line 1: .*'sites down'"),
    ],
)
def test_bad_files(saved, reader, content, message):
    with pytest.raises(BywayError, match=message):
        reader(saved(content), KEYS)


def test_links_are_named_by_their_ids_as_byway_writes_them(saved):
    def link_of(text):
        if text not in ("L1", "-5"):
            raise BywayError(f"The graph has no link {text!r}.")
        return text

    written = (
        "source,target,weight,distance,detour,reachable,link\n007,7,1,2,1,true,'-5\n"
        "NA,0,714.7482202272728,,,false,\n"
    )
    assert read_scenarios(saved(written), KEYS, link_of) == [
        ([], [], None, ["-5"]),
        ([("NA", 0, 714.7482202272728)], [], None, []),
    ]
    with pytest.raises(BywayError, match="line 3: The graph has no link 'L2'"):
        read_scenarios(saved("link_id\nL1\nL2\n"), KEYS, link_of)
