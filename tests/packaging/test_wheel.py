"""The wheel, built from the source distribution as an installer would build it."""

import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2]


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
