"""`byway compare`, and the summary of a build."""

import json
from pathlib import Path

import pytest

from tests.support.networks import gnp, grid


def written(network):
    rows = (f"{source},{target}\n" for source, target in zip(network.sources, network.targets, strict=True))
    Path("links.csv").write_text("source,target\n" + "".join(rows))
    return "links.csv"


def compared(cli, *words):
    done = cli("compare", *words, "--json")
    assert done.status == 0, done.err
    result = json.loads(done.out)
    methods = {each["method"]: each for each in result["methods"]}
    return result, methods, {each["method"]: each["reason"] for each in result["skipped"]}


def test_a_dense_graph_gets_a_small_index_recommended(cli):
    result, methods, skipped = compared(cli, written(gnp(250, 0.5)), "--faults", "10")
    assert methods.keys() == {"exact", "expander", "stars", "spanner", "spanner-sketch"}
    assert skipped.keys() == {"adjacency", "labels"}
    for each in methods.values():
        assert 1 <= each["mean_stretch"] <= each["worst_stretch"] <= each["stretch"]
        assert each["lookup_seconds"] > 0
    best = methods[result["recommendation"]["method"]]
    assert best["worst_stretch"] > methods["exact"]["worst_stretch"] == 1
    assert best["nbytes"] == min(each["nbytes"] for each in methods.values()) < result["lossless_bytes"] / 2
    built = cli("build", "links.csv", "-o", "x.byway", "--method", best["method"], "--faults", "10", "--json")
    assert json.loads(built.out)["nbytes"] == best["nbytes"]


def test_a_sparse_graph_gets_exact_and_the_reasons(cli):
    done = cli("compare", written(grid(9, 9)), "--faults", "20")
    assert done.out.splitlines()[0].split()[:4] == ["method", "size", "promised", "stretch"]
    assert "Left out expander. The graph is too sparse" in done.out
    assert done.out.splitlines()[-1].startswith("Recommended: exact.")


def test_a_directed_graph_leaves_only_exact(cli):
    _, methods, skipped = compared(cli, written(gnp(30, 0.9)), "--faults", "1", "--directed")
    assert list(methods) == ["exact"]
    assert "one-way" in skipped["spanner"]


def test_a_named_method_is_tried_and_its_refusal_shown(cli):
    words = "--faults", "0", "--method", "stars", "--method", "labels"
    _, methods, skipped = compared(cli, written(grid(4, 4)), *words)
    assert list(methods) == ["exact", "stars"]
    assert "faults=0" in skipped["labels"]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ((), 2, "--faults"),
        (("--faults", "-1"), 2, "--faults"),
        (("--faults", "1", "--stretch", "0.5"), 2, "--stretch"),
        (("--faults", "1", "--method", "star"), 1, "Did you mean 'stars'?"),
    ],
)
def test_bad_flags_are_named(cli, words, status, message):
    done = cli("compare", written(grid(2, 2)), *words)
    assert (done.status, message in done.err) == (status, True)


def test_a_graph_of_one_loop_is_compared(cli):
    Path("links.csv").write_text("source,target\nA,A\n")
    _, methods, _ = compared(cli, "links.csv", "--faults", "9")
    assert methods["exact"]["lookup_seconds"] is None


def test_a_summary_keeps_the_structure_for_verbose_and_json(cli):
    words = "build", written(grid(9, 9)), "-o", "x.byway", "--engine", "hierarchy"
    plain, verbose, keys = (
        cli(*words).out,
        cli(*words, "--verbose").out,
        json.loads(cli(*words, "--json").out),
    )
    for name in "nbytes", "arcs", "triangles":
        assert (name in plain, name in verbose, name in keys) == (False, True, True)
    lines = {line.split()[0]: line.split(maxsplit=1)[-1] for line in plain.splitlines() if line.strip()}
    assert (lines["nodes"], lines["links"], lines["distances"]) == ("81", "144", "exact")
    assert lines["lossless"].endswith("which is smaller than the index")
