"""What `assess` takes, refuses and writes, and where it runs."""

import csv
import io
import json
import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

import byway
from byway import BywayError
from tests.support.networks import DATA, grid


def ring(**attributes):
    graph = byway.Graph.from_edges(
        list("ABACD"),
        list("BDCDE"),
        [1, 1, 2, 2, 3],
        ids=["L1", "L2", "=L3", "L4", "L5"],
        attributes=attributes,
    )
    return byway.build(graph, engine="search")


def test_loads_agree_with_pyntm_on_equal_cost_routes():
    pyntm = pytest.importorskip("pyNTM", reason="`make test` installs pyNTM")
    links = [
        ("A", "B", 1),
        ("A", "C", 1),
        ("B", "D", 2),
        ("B", "E", 1),
        ("E", "D", 1),
        ("C", "D", 2),
        ("A", "D", 3),
        ("D", "F", 1),
        ("C", "F", 3),
    ]
    demand = [("A", "F", 120), ("F", "B", 30), ("C", "E", 18)]
    model = pyntm.FlexModel(set(), set(), set(), set())
    for name in "ABCDEF":
        model.add_node(pyntm.Node(name))
    for u, v, cost in links:
        model.add_circuit(model.get_node_object(u), model.get_node_object(v), u + v, v + u, cost, cost, 1000)
    for source, target, volume in demand:
        model.add_demand(source, target, volume, source + target)

    def simulated():
        model.update_simulation()
        return {tuple(way.name): 0 if way.failed else way.traffic for way in model.interface_objects}

    usual, runs = simulated(), []
    for u, v, _ in links:
        model.fail_interface(u + v, u)
        runs.append(simulated())
        model.unfail_interface(u + v, u)
    result = byway.assess(byway.build(byway.Graph.from_edges(*zip(*links, strict=True))), demand, loads=True)
    assert len(set(usual.values())) > 4
    assert result.loads == pytest.approx(usual, abs=0.11)  # pyNTM rounds to one decimal.
    assert result.worst_loads == pytest.approx(
        {way: max(run[way] for run in [usual, *runs]) for way in usual}, abs=0.11
    )


def test_links_that_share_a_duct_fail_together():
    index = ring(duct=["north", "south", "north", None, "=x"])
    scenarios = byway.groups(index, by="duct")
    assert [(one.name, one.failed_links) for one in scenarios] == [
        ("north", ("L1", "=L3")),
        ("south", ("L2",)),
        ("=x", ("L5",)),
    ]
    result = byway.assess(index, [("A", "D", 10)], scenarios)
    assert (result.lost.tolist(), result.extra_cost.tolist()) == ([10, 0, 0], [0, 20, 0])
    assert [harm.scenario.name for harm in result.ranking()] == ["north", "south", "=x"]
    with pytest.raises(BywayError, match=r"no attribute 'duck'.*Did you mean 'duct'"):
        byway.groups(index, by="duck")


def test_names_stay_text_in_both_tables():
    result = byway.assess(ring(capacity=[9, 9, 9, 20, 9]), [("A", "D", 10)], capacity="capacity")
    tables = {}
    for links in (False, True):
        result.to_csv(text := io.StringIO(), links=links)
        tables[links] = list(csv.DictReader(io.StringIO(text.getvalue())))
    assert [list(row.values()) for row in tables[False][1:3]] == [
        ["L2", "0", "10", "20", "1"],
        ["'=L3", "0", "0", "0", "0"],
    ]
    way = tables[True][4]
    assert [way[name] for name in ("link", "source", "load", "worst_load", "worst_scenario")] == [
        "'=L3",
        "A",
        "0",
        "10",
        "L1",
    ]
    assert result.worst_scenarios["A", "C"].name == "L1"
    assert result.worst_scenarios["A", "B"] is None


def test_demand_without_a_route_is_reported_once_and_counts_nowhere():
    index = byway.build(byway.Graph.from_edges(["A"], ["B"], directed=True))
    with pytest.warns(UserWarning, match="volume of 7, out of 9") as heard:
        result = byway.assess(index, [("B", "A", 7), ("A", "B", 2)], loads=True)
    assert (len(heard), result.unrouted, result.lost.tolist()) == (1, 7, [2])
    assert byway.assess(index, [("A", "B", 0)]).lost.tolist() == [0]
    assert byway.assess(index, [("A", "B", 2)], [], loads=True).worst_loads == {("A", "B"): 2}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"demand": [("A", "D", 1), ("A", "Z", 1)]}, r"row 1 .*'Z'"),
        ({"demand": [("A", "D", 1), ("A", "B", -1)]}, r"row 1 .*-1"),
        ({"capacity": "capacity"}, r"'=L3' in row 3 .* no capacity"),
        ({"capacity": "Capacity"}, "Did you mean 'capacity'"),
        ({"scenarios": {"fire": {"failed_links": ["L9"]}}}, "scenario 'fire'.*no link 'L9'"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(BywayError, match=message):
        byway.assess(ring(capacity=[1, 1, None, 1, 1]), **arguments)


def test_loads_that_were_not_asked_for_say_so():
    with pytest.raises(BywayError, match="loads=True"):
        _ = byway.assess(ring()).loads


def city():
    network, rng = grid(9, 9), np.random.default_rng(0)
    network.weights = rng.random(network.edge_count) + 0.1
    return byway.build(network.graph(), engine="search"), [
        (*pair, rng.random()) for pair in permutations(range(0, 81, 2), 2)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("loads", [False, True])
def test_the_sums_do_not_depend_on_the_workers_even_if_one_is_lost(loads):
    from distributed import Client, LocalCluster

    index, demand = city()
    with ThreadPoolExecutor(1) as one:
        alone = byway.assess(index, demand, executor=one, loads=loads)
    options = {
        "threads_per_worker": 1,
        "processes": False,
        "dashboard_address": None,
        "host": "127.0.0.1",
        "protocol": "tcp",
    }
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:

        def lose_a_worker(done, total):
            if done == 2:
                client.sync(cluster.scheduler.remove_worker, cluster.workers[0].address, stimulus_id="lost")

        shared = byway.assess(index, demand, executor=client, progress=lose_a_worker, loads=loads)
        assert len(client.nthreads()) == 1
    for name, values in alone.link_table().items():
        assert np.array_equal(values, shared.link_table()[name])
    assert alone.extra_cost.tobytes() == shared.extra_cost.tobytes()
    assert alone.extra_cost.any()


def test_the_command_goes_from_two_files_to_a_page(cli):
    Path("links.csv").write_text(
        "id,from,to,km,capacity,duct\nL1,A,B,1,50,x\nL2,B,D,1,50,y\nL3,A,C,2,5,x\nL4,C,D,2,50,z\n"
    )
    Path("trips.csv").write_text("source,target,volume\nA,D,10\n")
    done = cli(
        "assess",
        "links.csv",
        "--demand",
        "trips.csv",
        "-o",
        "a.html",
        "--links-csv",
        "links-out.csv",
        "--json",
        "--progress",
    )
    worst = json.loads(done.out)["worst"][0]
    assert (worst["scenario"]["failed_links"], worst["extra_cost"], worst["overloaded"]) == (["L1"], 20, 1)
    assert "Assessing" in done.err
    assert "<!DOCTYPE html>" in Path("a.html").read_text()
    assert "worst_load" in Path("links-out.csv").read_text()
    for flags, worst in ((["--groups", "duct"], "x"), (["--each-node"], "node A")):
        done = cli("assess", "links.csv", "--demand", "trips.csv", *flags, "--json")
        assert json.loads(done.out)["worst"][0]["scenario"]["name"] == worst
    for flags, message in ((["-o", "trips.csv"], "is an input"), (["--write-harm", "harm"], "in a database")):
        assert message in cli("assess", "links.csv", "--demand", "trips.csv", *flags).err


@pytest.mark.slow
def test_ctrl_c_leaves_an_earlier_page_whole(spawn):
    network = grid(90, 90)
    Path("links.csv").write_text(
        "from,to\n" + "".join(map("{},{}\n".format, network.sources, network.targets))
    )
    Path("a.html").write_text("earlier")
    process = spawn("assess", "links.csv", "--loads", "-o", "a.html")
    assert "no weights" in process.stderr.readline()
    with pytest.raises(Exception, match="timed out"):
        process.wait(2)
    process.send_signal(signal.SIGINT)
    assert process.wait(120) == 130
    assert sorted(path.name for path in Path().iterdir()) == ["a.html", "links.csv"]
    assert Path("a.html").read_text() == "earlier"


@pytest.mark.slow
def test_a_published_network_agrees_with_a_matrix_for_each_outage():
    folder = DATA / "traffic-chicago-sketch"
    if not folder.exists():
        pytest.skip("traffic-chicago-sketch is absent: set BYWAY_DATA to the folder of real graphs")
    index = byway.build(byway.Graph.from_file(folder / "net.tntp.gz"))
    demand = byway.Demand.from_file(folder / "trips.tntp.gz")
    result, trips = byway.assess(index, demand), demand.to_dict()
    zones, volumes = np.arange(1, 388), np.array(trips["volume"])
    rows, columns = (np.array(trips[end], int) - 1 for end in ("source", "target"))
    before = index.matrix(zones, zones)[rows, columns]
    for at in (result.lost.argmax(), *np.argsort(result.extra_cost)[-600::150]):
        longer = index.matrix(zones, zones, result.scenarios[at].failed_edges)[rows, columns] - before
        cut = np.isinf(longer)
        assert result.lost[at] == pytest.approx(volumes[cut].sum())
        assert result.extra_cost[at] == pytest.approx(volumes[~cut] @ longer[~cut], abs=1e-6)
