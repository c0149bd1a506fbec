import csv
import io
import math
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from multiprocessing import get_context

import numpy as np
import pytest

import byway
from byway import BywayError, Scenario
from tests.support.networks import gnp, multigraph
from tests.support.reference import Network, check_answer


def brute_force(network, outages, pairs):
    sources, targets = np.array(pairs).T
    return np.array([network.distances(sources, *outage)[range(len(pairs)), targets] for outage in outages])


def sorted_network(network):
    """The network with its edges in the order of `Index.edges`, and its index."""
    index = byway.build(network.graph())
    assert len(index.edges()) == network.edge_count
    return Network.of(index.edges(), network.node_count, network.directed), index


@pytest.fixture(scope="module")
def diamond():
    return byway.build(byway.Graph.from_edges(list("ABACD"), list("BDCDE"), [1, 1, 2, 2.5, 0.1]))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_generated_sweeps_equal_brute_force(seed, directed):
    network, index = sorted_network(multigraph(9, 18, seed, directed))
    pairs = [(u, v) for u in range(9) for v in range(9)][seed::4]
    for size, generator in ((1, byway.n_minus_1), (2, byway.n_minus_2)):
        outages = [(list(edges), []) for edges in combinations(range(network.edge_count), size)]
        result = byway.sweep(index, generator(index), pairs)
        assert len(generator(index)) == len(outages)
        np.testing.assert_allclose(result.distances, brute_force(network, outages, pairs), rtol=1e-12)
        assert (result.distances != result.baseline).any()


@pytest.mark.parametrize("directed", [False, True])
def test_mixed_scenarios_equal_brute_force(directed):
    network = multigraph(30, 80, 5, directed)
    rng = np.random.default_rng(0)
    pairs = [*rng.integers(30, size=(15, 2)).tolist(), (3, 3)]
    outages = [(rng.permutation(80)[: n % 9], rng.permutation(30)[: n % 3].tolist()) for n in range(60)]
    scenarios = [Scenario(network.triples(edges), nodes) for edges, nodes in outages]
    result = byway.sweep(byway.build(network.graph()), iter(scenarios), pairs)
    np.testing.assert_allclose(result.distances, brute_force(network, outages, pairs), rtol=1e-12)
    np.testing.assert_allclose(result.baseline, brute_force(network, [([], [])], pairs)[0], rtol=1e-12)


def test_two_equal_twins_fail_together_in_n_minus_2():
    index = byway.build(byway.Graph.from_edges(["A", "A"], ["B", "B"], [1, 1]))
    assert byway.sweep(index, byway.n_minus_1(index), [("B", "A")]).distances.tolist() == [[1], [1]]
    assert byway.sweep(index, byway.n_minus_2(index), [("B", "A")]).distances.tolist() == [[math.inf]]


def test_an_approximate_index_keeps_its_promise():
    network = gnp(60, 0.5)
    index = byway.build(network.graph(), "expander", faults=2)
    pairs = [(int(network.sources[e]), int(network.targets[e])) for e in range(6)]
    result = byway.sweep(index, [[pair] for pair in pairs], pairs)
    truths = brute_force(network, [([e], []) for e in range(6)], pairs)
    for distance, bound, truth in zip(
        result.distances.flat, result.lower_bounds.flat, truths.flat, strict=True
    ):
        check_answer(byway.Answer(distance, bound), truth, index.stretch)
    with pytest.raises(BywayError, match="In the scenario 'storm'"):
        byway.sweep(index, {"storm": pairs}, pairs)


def test_the_forms_of_a_scenario(diamond):
    scenarios = [[("B", "A")], Scenario(failed_nodes=["B", "C"]), {"failed_nodes": ["B"], "name": "fire"}, []]
    result = byway.sweep(diamond, scenarios, [("A", "D")])
    assert [scenario.name for scenario in result.scenarios] == [
        "B to A",
        "node B + node C",
        "fire",
        "no failure",
    ]
    assert result.distances.tolist() == [[4.5], [math.inf], [4.5], [2]]
    chosen = byway.n_minus_2(diamond, edges=[("A", "B")], nodes=["C", "E"])
    assert [scenario.name for scenario in chosen] == ["A to B + node C", "A to B + node E", "node C + node E"]
    assert byway.sweep(diamond, [], [("A", "D")]).distances.shape == (0, 1)
    assert byway.sweep(diamond, [[]], []).ranking()[0].disconnected == 0


def test_ranking_puts_disconnections_first(diamond):
    result = byway.sweep(diamond, byway.n_minus_1(diamond), [("A", "E"), ("A", "D"), ("B", "D")])
    figures = [(i.scenario.name, i.disconnected, i.lengthened, i.total_detour) for i in result.ranking()]
    assert figures[:3] == [
        ("D to E (0.1)", 1, 0, 0),
        ("B to D (1)", 0, 3, pytest.approx(9.5)),
        ("A to B (1)", 0, 2, pytest.approx(5)),
    ]
    assert result.ranking()[1].worst_detour == 4.5


def test_progress_rises_to_the_total(diamond, capsys):
    told = []
    byway.sweep(diamond, byway.n_minus_2(diamond), [("A", "E")], progress=lambda *counts: told.append(counts))
    assert told == sorted(told)
    assert (told[0], told[-1], len(told) > 3) == ((0, 10), (10, 10), True)
    byway.sweep(diamond, byway.n_minus_2(diamond), [("A", "E")], progress=True)
    assert "10/10" in capsys.readouterr().err


def test_a_process_pool_gives_the_same(diamond):
    arguments = diamond, byway.n_minus_1(diamond), [("A", "E")]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert np.array_equal(byway.sweep(*arguments, pool).distances, byway.sweep(*arguments).distances)


@pytest.mark.parametrize(
    ("scenarios", "pairs", "message"),
    [
        ({"a": [("A", "B")], "typo": [("C", "E")], "b": []}, [("A", "B")], "'typo'.*no edge from 'C' to 'E'"),
        ([[("A", "C", 9)]], [("A", "B")], "no edge from 'A' to 'C' with the weight 9"),
        ([Scenario(failed_nodes=["Z"])], [("A", "B")], "'node Z'.*no node 'Z'"),
        ([[(["A"], "B")]], [("A", "B")], r"no node \['A'\]"),
        ([("A", "B")], [("A", "B")], "A scenario is a byway.Scenario or a list of edges"),
        ([{"failed_edge": []}], [("A", "B")], "Did you mean 'failed_edges'"),
        (None, [("A", "B")], "list of scenarios"),
        ([[]], ("A", "B"), "A pair is"),
        ([[]], [("A", "Z")], "no node 'Z'"),
    ],
)
def test_bad_input_is_named(diamond, scenarios, pairs, message):
    with pytest.raises(BywayError, match=message):
        byway.sweep(diamond, scenarios, pairs)


def test_too_large_a_sweep_is_refused_before_it_is_listed(diamond):
    with pytest.raises(BywayError, match="this one has 4,999,950,000"):
        byway.sweep(diamond, byway.n_minus_2(diamond, nodes=range(100_000)), [("A", "B")])


def test_csv(diamond):
    result = byway.sweep(diamond, {"cut": [("D", "E")], "slow": [("A", "B")]}, [("A", "E"), ("C", "D")])
    result.to_csv(text := io.StringIO())
    assert text.getvalue().splitlines() == [
        "scenario,source,target,baseline,distance,detour,reachable,lower_bound",
        "cut,A,E,2.1,,,false,",
        "cut,C,D,2.5,2.5,0,true,2.5",
        "slow,A,E,2.1,4.6,2.5,true,4.6",
        "slow,C,D,2.5,2.5,0,true,2.5",
    ]
    result.to_csv(text := io.StringIO(), changed_only=True, decimal=",")
    assert text.getvalue().splitlines()[1:] == ["cut;A;E;2,1;;;false;", "slow;A;E;2,1;4,6;2,5;true;4,6"]


def test_names_stay_text_in_the_csv(tmp_path):
    names = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t1", '<script>,"Köln"\n', -5]
    index = byway.build(byway.Graph.from_edges(names, ["hub"] * len(names)))
    byway.sweep(index, [[("=1+1", "hub")]], [(name, "hub") for name in names]).to_csv(tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert [row["source"] for row in rows] == [*(f"'{name}" for name in names[:6]), names[6], "-5"]
    assert rows[0]["scenario"] == "'=1+1 to hub"


def test_a_failed_write_leaves_the_earlier_file(diamond, tmp_path):
    (path := tmp_path / "out.csv").write_text("earlier")
    with pytest.raises(BywayError, match="Cannot write"):
        byway.sweep(diamond, {"\udc80": []}, [("A", "B")]).to_csv(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.csv", "earlier")]
