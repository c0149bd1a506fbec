import math

import pandas as pd
import polars as pl
import pytest

from byway import BywayError, Graph
from byway.files.demand import read_demand

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TRIPS = [(1, 2, 2.5), (1, 3, 4), (3, 1, 7)]
TNTP = (
    "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 13.5\n<END OF METADATA>\n\n~ a note\nOrigin \t1\n"
    " 1 : 0.0; 2 : 2.5;\n3:4;\nOrigin 2\n\nOrigin 3\n1 : 7;\n"
)
SQUARE = pd.DataFrame([[0, 2.5, 4], [0, 0, 0], [7, 0, 0]], index=[1, 2, 3], columns=[1, 2, 3])


def rows(trips):
    return list(zip(trips.sources.tolist(), trips.targets.tolist(), trips.volumes.tolist(), strict=True))


@pytest.mark.parametrize(
    "content",
    [
        TNTP,
        "origin,destination,trips\n1,2,2.5\n1,3,4\n3,1,7\n",
        "Peak hour\nid;Von;Nach;Pkw\n1;1;2;2,5\n2;1;3;4\n3;3;1;7\n",
        "1 2 2.5\n1 3 4\n3 1 7\n",
        ", 1, 2, 3\n1, 0, 2.5, 4\n3, 7, 0, 0\n",
        ",1,2,3\n1,0,2.5,4\n2,0,0,0\n3,7,0,0\n",
        "Peak hour\nfrom/to,1,2,3\n1,,2.5,4\n2,,,\n3,7,-,\n",
        '"1" "2" "3"\n"1" 0 2.5 4\n"2" 0 0 0\n"3" 7 0 0\n',
    ],
)
def test_files(saved, content):
    assert rows(read_demand(saved(content))) == TRIPS


@pytest.mark.parametrize(
    "demand",
    [
        TRIPS,
        {trip[:2]: trip[2] for trip in TRIPS},
        pd.DataFrame(TRIPS, columns=["source", "target", "volume"]),
        pl.DataFrame({"from": [1, 1, 3], "to": [2, 3, 1], "Gbps": [2.5, 4.0, 7.0]}),
        SQUARE,
        SQUARE.rename_axis("zone").reset_index(),
    ],
)
def test_python_objects(demand):
    assert rows(read_demand(demand)) == TRIPS


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        ("from,to,volume\n1,2,3\n2,1,-3\n", "line 3: The volume is '-3'"),
        ("from,to,volume\n1,2,NaN\n", "line 2: The volume from 1 to 2 is missing"),
        ("from,to,volume\n1,2,much\n", "line 2: The volume 'much'"),
        ("from,to,am,pm\n1,2,3,4\n", "--volume"),
        (",A,B\nA,0,1\nB,NaN,0\n", "line 3: The volume from 'B' to 'A'"),
        (TNTP.replace("3:4", "3:-4"), "line 8: The volume is '-4'"),
        (TNTP.replace("3:4", "3 4"), "line 8: Expected"),
        ([(1, 2, 3), (1, 2, math.nan)], "row 1 .*missing"),
        ([(1, 2, "3")], "row 0 .*not a number"),
        ([(1, 2)], r"row 0 .*Expected \(source"),
    ],
)
def test_bad_demand_names_its_row(saved, demand, message):
    with pytest.raises(BywayError, match=message):
        read_demand(saved(demand) if isinstance(demand, str) else demand)


def test_trips_that_are_cut_short_get_a_warning(saved):
    with pytest.warns(UserWarning, match="cut short"):
        read_demand(saved(TNTP.partition("Origin 3")[0]))


def test_ids_match_keys_of_either_type(saved):
    trips = read_demand(saved(TNTP))
    for keys in ([1, 2, 3], ["1", "2", "3"]):
        ordinals = trips.ordinals(Graph.from_edges(keys, keys)._network.keys)
        assert [ends.tolist() for ends in ordinals] == [[0, 0, 2], [1, 2, 0]]
    with pytest.raises(BywayError, match="line 8: The graph has no node 3") as caught:
        trips.ordinals(Graph.from_edges([1], [2])._network.keys)
    assert caught.value.code == "Byway.UnknownNode"
