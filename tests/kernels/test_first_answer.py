"""What a new installation does before any kernel is compiled."""

import io
import os
import subprocess
import sys
import time
from types import SimpleNamespace

import numpy as np
import pytest

from byway.kernels import interpreter, notice

QUESTIONS = """
import byway
graph = byway.Graph.from_edges(list("ABACB"), list("BDCDC"), [1, 1, 2.5, 4, 3])
for engine in ("hierarchy", "search"):
    index = byway.build(graph, engine=engine)
    outage = index.without([("B", "D")])
    assert outage.distance("A", "D").distance == index.distance("A", "D", [("B", "D")]).distance == 6.5
    assert outage.route("A", "D").nodes == ["A", "C", "D"]
    assert outage.critical("A", "D")[0].edge == ("C", "D", 4)
    assert sorted(outage.reach(["A"]).distances) == [0, 1, 2.5, 6.5]
    assert outage.affected(["A"]).nodes.tolist() == ["D"]
    assert index.route("A", "D", added_edges=[("A", "D", 0.5)]).distance == 0.5
"""


@pytest.mark.slow
def test_a_tiny_graph_is_answered_without_compiling(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-c", QUESTIONS], env=environment, check=True)
    assert not list(tmp_path.rglob("*.nbi"))


def count(values):
    return sum(values[place] for place in range(len(values)))


def test_only_tiny_graphs_are_interpreted_and_only_for_a_while(monkeypatch):
    monkeypatch.setattr(interpreter, "_spent", 0.0)
    monkeypatch.setattr(interpreter, "_MOST_SECONDS", 1e-9)
    tiny = np.full(1000, 2**31 - 1, np.int32)
    assert [interpreter.suits(graph) for graph in (tiny, np.zeros(1001), (tiny,))] == [True, False, False]
    while interpreter.suits(tiny):
        assert interpreter.interpret(count, (tiny,)) == 1000 * (2**31 - 1)
    assert interpreter._spent > 0


@pytest.mark.parametrize(
    ("terminal", "module", "notices"), [(True, "byway.x", 1), (False, "byway.x", 0), (True, "x", 0)]
)
def test_a_long_compile_of_byways_is_announced_once_on_a_terminal(monkeypatch, terminal, module, notices):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(notice, "_PATIENCE", 0.01)
    listener = notice.CompileNotice()
    compiling = SimpleNamespace(
        data={"dispatcher": SimpleNamespace(py_func=SimpleNamespace(__module__=module))}
    )
    for _ in range(2):
        listener.on_start(compiling)
        time.sleep(0.02)
        if listener._timer:
            listener._timer.join()
        listener.on_end(compiling)
    assert stream.getvalue().count("is compiling") == notices
