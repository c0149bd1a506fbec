"""The files that ship beside the code: in the installed package, or else in the checkout."""

import shutil
from pathlib import Path

from filelock import FileLock

from byway.bridge.java import run_maven
from byway.errors import BywayError

_PACKAGE = Path(__file__).resolve().parents[1]
_BUNDLED = _PACKAGE / "_bundled"  # filled by hatch_build.py, in a wheel only
_CHECKOUT = _PACKAGE.parents[1]
_PROCEDURES = _CHECKOUT / "plugin" / "procedures"
_JAR = "byway.jar"


def migrations_dir() -> Path:
    return _root() / "migrations"


def recipes_dir() -> Path:
    return _root() / "cypher"


def plugin_jar() -> Path:
    """The plugin. In a checkout, Maven builds it first if it is missing or older than its sources."""
    if _root() == _BUNDLED:
        return _BUNDLED / _JAR
    jar = _PROCEDURES / "target" / _JAR
    jar.parent.mkdir(exist_ok=True)
    with FileLock(jar.with_suffix(".lock")):
        # Folders count as sources, since deleting a file changes only its folder.
        sources = [_PROCEDURES / "pom.xml", *(_PROCEDURES / "src" / "main").rglob("*")]
        if not jar.exists() or jar.stat().st_mtime < max(source.stat().st_mtime for source in sources):
            run_maven(_PROCEDURES, "-Dmaven.test.skip", "package", purpose="build the plugin")
            jar.touch()  # Maven leaves alone a jar whose classes came out the same
    return jar


def install_plugin(folder: Path) -> Path:
    """Copies the plugin into `folder` and returns the copy. A server that has the old jar open keeps it."""
    installed = folder / _JAR
    partial = installed.with_suffix(".partial")
    try:
        shutil.copyfile(plugin_jar(), partial)
        partial.chmod(0o644)  # the server often runs as another user
        return partial.replace(installed)
    finally:
        partial.unlink(missing_ok=True)


def _root() -> Path:
    if _BUNDLED.is_dir():
        return _BUNDLED
    if _PROCEDURES.is_dir():
        return _CHECKOUT
    raise BywayError("This installation of Byway lacks its plugin and migrations. Install it again.")
