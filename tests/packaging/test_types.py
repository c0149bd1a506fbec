"""Type checkers see the real type of every public name."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import byway

PACKAGE = Path(byway.__file__).parent

PROGRAM = """\
import byway

index = byway.build(byway.Graph.from_edges(["A"], ["B"], ids=["L1"]))
length: float = index.distance("A", "B", failed_links=["L1"]).distance
text: str = index.distance("A", "B").distance
index.route("A", "B", failed_link=["L1"])
count: int = byway.connect().index("roads").without().reach(["A"])
byway.biuld
"""


def test_the_stub_names_just_what_the_package_offers():
    imports = ast.parse((PACKAGE / "__init__.pyi").read_text()).body
    stated = {
        name.asname: getattr(import_module(line.module), name.name) for line in imports for name in line.names
    }
    assert stated == {name: getattr(byway, name) for name in byway.__all__}


def test_importing_the_package_imports_nothing_heavy():
    ask = "import sys, byway; print(*(name for name in sys.modules if name.startswith(('byway', 'numpy'))))"
    assert subprocess.check_output([sys.executable, "-c", ask], cwd=PACKAGE.parent, text=True).split() == [
        "byway"
    ]


@pytest.mark.slow
def test_mypy_catches_a_users_mistakes(tmp_path):
    """It runs in the checkout, to share the cache of `make lint`."""
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", tmp_path / "program.py"]
    said = subprocess.run(command, cwd=PACKAGE.parents[1], capture_output=True, text=True).stdout
    errors = {
        int(line.split(":")[1]): line
        for line in said.splitlines()
        if "program.py" in line and ": error:" in line
    }
    assert list(errors) == [5, 6, 7, 8], said
    assert 'expression has type "float", variable has type "str"' in errors[5]
    assert '"Reach"' in errors[7]
