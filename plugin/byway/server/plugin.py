"""The plugin's jar: where it is, and installing it."""

import shutil
from pathlib import Path

from filelock import FileLock

from byway.errors import BywayError, Code
from byway.resources import BUNDLED, PROCEDURES
from byway.server.java import run_maven

_JAR = "byway.jar"


def plugin_jar() -> Path:
    """The plugin. In a checkout, Maven builds it first if it is missing or older than its sources."""
    if (BUNDLED / _JAR).is_file():
        return BUNDLED / _JAR
    if BUNDLED.is_dir() or not PROCEDURES.is_dir():
        raise BywayError(
            "Byway was installed without its Neo4j plugin, which takes a JDK (17 or later) and Maven to "
            "build. Install both, as with `apt install default-jdk maven`, and then install Byway again "
            "with `pip install --force-reinstall --no-cache-dir --no-deps PATH`, where PATH is its checkout "
            "or git URL.",
            code=Code.MISSING_DEPENDENCY,
        )
    jar = PROCEDURES / "target" / _JAR
    jar.parent.mkdir(exist_ok=True)
    with FileLock(jar.with_suffix(".lock")):
        # Folders count as sources, since deleting a file changes only its folder.
        sources = [PROCEDURES / "pom.xml", *(PROCEDURES / "src" / "main").rglob("*")]
        if not jar.exists() or jar.stat().st_mtime < max(source.stat().st_mtime for source in sources):
            run_maven(PROCEDURES, "-Dmaven.test.skip", "package", purpose="build the plugin")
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
