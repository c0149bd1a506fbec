"""How failures are named and counted, and which are refused."""

import numpy as np
import pytest

import byway
from byway import BywayError
from tests.methods.dense.attacks import Adversary
from tests.methods.dense.graphs import case, towns
from tests.support.networks import grid, multigraph
from tests.support.reference import check_answer

METHODS = ["expander", "stars"]


@pytest.mark.parametrize("method", METHODS)
def test_a_directed_graph_is_refused(method):
    with pytest.raises(BywayError, match=r"undirected graphs only.*method='exact'"):
        byway.build(multigraph(9, 30, directed=True).graph(), method, faults=1)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("expander", {}, "'faults' is required"),
        ("expander", {"faults": -1}, "faults=-1"),
        ("expander", {"faults": 1, "stretch": 0.5}, "stretch=0.5"),
        ("stars", {"faults": 1, "stretch": 7}, "no option 'stretch'"),
    ],
)
def test_bad_options_are_named(method, options, message):
    with pytest.raises(BywayError, match=message):
        byway.build(towns().graph(), method, **options)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("network", [towns(), grid(5, 5)])
def test_too_many_failures_are_refused(method, network):
    index, edges = byway.build(network.graph(), method, faults=3), network.triples(range(4))
    assert index.distance(20, 21, edges[:3]).reachable
    with pytest.raises(BywayError, match=r"tolerates 3 failed edges, and these are 4.*method='exact'"):
        index.distance(20, 21, edges)
    with pytest.raises(BywayError, match="counting a failed node as its degree"):
        index.distance(20, 21, failed_nodes=[12])


@pytest.mark.parametrize("name", ["expander-towns", "stars-covers"])
def test_an_edge_named_again_or_at_a_failed_node_is_free(name):
    network, index = case(name)
    adversary = Adversary(network, index)
    own = adversary.at(5)
    others = [edge for edge in range(network.edge_count) if edge not in own][: index.faults - len(own)]
    triples = network.triples(others + own)
    again = [(target, source) for source, target, _ in triples]
    for node in 0, 1, 69:
        answer = index.distance(node, 30, triples + again + triples, [5])
        check_answer(answer, network.distance(node, 30, others, [5]), index.stretch)


@pytest.mark.parametrize("name", ["expander-towns", "stars-towns"])
def test_an_edge_that_no_cluster_could_hold_is_refused(name):
    network, index = case(name)
    adversary = Adversary(network, index)
    forgotten = network.triples(np.flatnonzero(adversary.forgotten))
    # No shortcut joins two nodes of low degree.
    source, target, _ = min(forgotten, key=lambda edge: adversary.degrees[list(edge[:2])].max())
    for edge in (0, 140), (5, 5), (151, 152, 2.0), (source, target, 2.0):
        with pytest.raises(BywayError, match=f"no edge from {edge[0]} to {edge[1]}"):
            index.distance(0, 1, [edge])
    with pytest.raises(BywayError, match="number 1 and 2 give different weights"):
        index.distance(0, 1, [(source, target, 1.0), (source, target, 2.0)])


@pytest.mark.parametrize("name", ["expander-skewed", "expander-tight", "stars-skewed"])
def test_edges_that_never_existed_are_refused_or_change_nothing(name):
    """A sketch exposes them once it is decoded. Until then the answer holds for the real failures."""
    network, index = case(name)
    adversary = Adversary(network, index)
    victim = adversary.weakest(0)[0]
    own = adversary.stripping(victim, 0, 0)
    strangers = sorted(
        adversary.members[0].keys() - {victim, *(adversary.across(e, victim) for e in adversary.at(victim))}
    )
    threshold = adversary.facts(0)["decoded_at"]
    invented = [(victim, stranger) for stranger in strangers[:2]]
    with pytest.raises(BywayError, match="no edge from {} to {}".format(*sorted(invented[0]))):
        index.without([*network.triples(own[: -threshold or None]), invented[0]])
    with pytest.raises(
        BywayError, match=r"At least one of the failed edges number 1, 2, .* not in the graph"
    ):
        index.without(network.triples(own[: -threshold - 2]) + invented)
    answer = index.distance(victim, strangers[0], network.triples(own[:3]) + invented)
    check_answer(answer, network.distance(victim, strangers[0], own[:3]), index.stretch)


@pytest.mark.parametrize("name", ["expander-multigraph", "stars-multigraph"])
def test_a_twin_outlives_its_copy_and_a_pair_fails_both(name):
    network, index = case(name)
    pairs = np.sort(np.c_[network.sources, network.targets], axis=1)
    for edge in range(network.edge_count - 14, network.edge_count - 2):
        source, target = pairs[edge].tolist()
        copies = np.flatnonzero((pairs == pairs[edge]).all(axis=1))
        for named, failed in (network.triples([edge]), [edge]), ([(target, source)], copies):
            answer = index.distance(source, target, named)
            check_answer(answer, network.distance(source, target, failed), index.stretch)
        assert (
            index.distance(source, target, network.triples(copies[1:])).distance <= network.costs[copies[0]]
        )


@pytest.mark.parametrize("name", ["expander-multigraph", "stars-classes", "expander-towns", "stars-covers"])
def test_pairs_without_weights_are_answered_unless_a_sketch_needs_the_weights(name):
    network, index = case(name)
    pairs = np.sort(np.c_[network.sources, network.targets], axis=1) @ [network.node_count, 1]
    answered, refusals = 0, []
    for victims, failed, nodes in Adversary(network, index).attacks():
        for some in failed, failed[:6]:
            try:
                outage = index.without([edge[:2] for edge in network.triples(some)], nodes)
            except BywayError as error:
                refusals.append(str(error))
                continue
            answered += 1
            truths = network.distances(victims[:1], np.flatnonzero(np.isin(pairs, pairs[some])), nodes)[0]
            for target in range(0, network.node_count, 3):
                check_answer(outage.distance(victims[0], target), truths[target], index.stretch)
    assert answered > len(refusals)
    assert all("as (source, target, weight)" in refusal for refusal in refusals)
    assert network.weights is not None or not refusals


def test_routes_need_the_forgotten_edges():
    with pytest.raises(BywayError, match=r"does not give routes.*method='exact'"):
        case("expander-towns")[1].route(0, 1)
