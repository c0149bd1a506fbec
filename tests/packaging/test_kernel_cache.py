"""Compiled kernels across runs, upgrades and folders that cannot be written."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import byway

INNER = "from byway.kernels.jit import subroutine\n@subroutine\ndef value():\n    return {}\n"
OUTER = """from byway.kernels import inner
from byway.kernels.jit import kernel
@kernel
def outer():
    return inner.value()
"""
ASK = "from byway.kernels.outer import outer; print(outer(), len(outer.stats.cache_hits))"


@pytest.fixture
def kernels(tmp_path):
    """A copy of the package's folder of kernels, with one that calls into another file."""
    shutil.copytree(
        Path(byway.__file__).parent, tmp_path / "byway", ignore=shutil.ignore_patterns("__pycache__")
    )
    folder = tmp_path / "byway" / "kernels"
    (folder / "inner.py").write_text(INNER.format(1))
    (folder / "outer.py").write_text(OUTER)
    return folder


def run(kernels, **variables):
    """It prints the kernel's value, and 1 if the kernel came from the cache."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1", "NUMBA_CACHE_DIR": ""} | variables
    command = [sys.executable, "-c", ASK]
    return subprocess.run(command, cwd=kernels.parents[1], env=environment, capture_output=True, text=True)


def test_a_kernel_is_cached_until_a_file_that_it_calls_changes(kernels):
    assert [run(kernels).stdout for _ in range(2)] == ["1 0\n", "1 1\n"]
    (kernels / "inner.py").write_text(INNER.format(2))
    assert run(kernels).stdout == "2 0\n"


def test_kernels_run_where_nothing_can_be_written(kernels):
    blocked = kernels / "__pycache__"
    blocked.touch()  # A file in a folder's place stops root as well.
    done = run(kernels, HOME=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert done.stdout == "1 0\n"
    assert "NUMBA_CACHE_DIR" in done.stderr
