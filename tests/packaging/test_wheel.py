"""The wheel, built from the source distribution as an installer would build it."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.slow
def test_the_wheel_is_whole_and_finds_its_own_files(tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "-o", tmp_path, ROOT], check=True)
    [wheel] = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    zipfile.ZipFile(wheel).extractall(site)

    def contents(folder):
        files = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
        return {path.relative_to(folder): path.read_bytes() for path in files}

    assert contents(ROOT / "plugin" / "byway").items() <= contents(site / "byway").items()
    ask = (
        "from byway.resources import *; from byway.server.plugin import plugin_jar;"
        "print(plugin_jar(), migrations_dir(), recipes_dir(), sep='|')"
    )
    found = subprocess.check_output([sys.executable, "-c", ask], cwd=site, text=True)
    jar, migrations, recipes = paths = [Path(path) for path in found.strip().split("|")]
    assert all(path.is_relative_to(site) for path in paths)
    assert contents(migrations) == contents(ROOT / "migrations") != {}
    assert contents(recipes) == contents(ROOT / "cypher") != {}
    packed = zipfile.ZipFile(jar).namelist()
    assert "byway/lookup/Lookup.class" in packed
    assert {name.partition("/")[0] for name in packed} == {"byway", "META-INF"}  # nothing of Neo4j's


@pytest.mark.slow
def test_without_maven_all_but_the_jar_is_installed_and_a_release_is_refused(tmp_path):
    def build(**variables):
        command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
        return subprocess.run(
            command, cwd=ROOT, env={"PATH": "", **variables}, capture_output=True, text=True
        )

    assert "a JDK (17 or later) and Maven" in build(BYWAY_PLUGIN="required").stderr
    assert not list(tmp_path.glob("*.whl"))
    build().check_returncode()
    zipfile.ZipFile(*tmp_path.glob("*.whl")).extractall(tmp_path / "site")
    assert (tmp_path / "site" / "byway" / "_bundled" / "migrations").is_dir()
    for words in (["plugin", "install", tmp_path], ["server", "--port", "0", "--dir", tmp_path / "server"]):
        command = [sys.executable, "-m", "byway", *words]
        done = subprocess.run(command, cwd=tmp_path / "site", capture_output=True, text=True, timeout=60)
        assert (done.returncode, "without its Neo4j plugin" in done.stderr) == (1, True), done.stderr
