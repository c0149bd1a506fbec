"""`byway build --streaming`."""

import json

import numpy as np
import pytest

import byway
from tests.methods.streams.cases import METHODS, check_outage, incident
from tests.support.networks import gnp


@pytest.mark.parametrize("method", METHODS)
def test_a_file_is_streamed(cli, method):
    network = gnp(400, 0.6)
    np.savetxt(
        "edges.csv.gz", np.c_[network.sources, network.targets], "%d", ",", header="from,to", comments=""
    )
    done = cli(
        "build", "edges.csv.gz", "-o", "a.byway", "--streaming", "--method", method, "--faults", 20, "--json"
    )
    summary = json.loads(done.out)
    assert (summary["edge_count"], summary["faults"]) == (network.edge_count, 20)
    assert summary["compactions"] >= 1
    assert summary["explicit_edges"] < network.edge_count / 4
    check_outage(network, byway.load("a.byway"), 9, incident(network, 9)[:20])


def test_names_twins_and_a_file_of_nodes_carry_over(cli, tmp_path):
    (tmp_path / "edges.csv").write_text("from,to,km\nA,B,5\nB,A,6\nB,C,1\n")
    (tmp_path / "nodes.csv").write_text("id,x,y\nA,0,1\nZ,2,3\n")
    flags = "--method", "spanner-sketch", "--faults", 1, "--unweighted", "--nodes", "nodes.csv"
    assert cli("build", "edges.csv", "-o", "a.byway", "--streaming", *flags).status == 0
    index = byway.load("a.byway")
    assert index.route("A", "C", [("A", "B", 1)]).nodes == ["A", "B", "C"]
    assert not index.distance("A", "C", [("A", "B")]).reachable
    assert index.nodes() == ["A", "B", "C", "Z"]
    assert index._file.coordinates[3].tolist() == [2, 3]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ((), "needs the whole graph"),
        (("--method", "expander"), "'faults' is required"),
        (("--method", "expander", "--faults", 1), "--unweighted"),
        (("--method", "expander", "--faults", 1, "--unweighted", "--directed"), "undirected graphs only"),
    ],
)
def test_what_cannot_be_streamed_is_refused(cli, tmp_path, flags, message):
    (tmp_path / "edges.csv").write_text("from,to,km\nA,B,5\nB,C,1\n")
    done = cli("build", "edges.csv", "-o", "a.byway", "--streaming", *flags)
    assert done.status != 0
    assert message in " ".join(done.err.split())
    assert not (tmp_path / "a.byway").exists()
