import pytest

from byway.kernels import jit


@pytest.fixture(autouse=True)
def interpret(monkeypatch):
    """Keeps even tiny graphs on compiled code, unless the test calls this with True."""

    def choose(interpreted):
        monkeypatch.setattr(jit._Lean, "interprets", lambda kernel, graph: interpreted)

    choose(False)
    return choose
