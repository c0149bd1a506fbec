"""Puts the plugin's jar, the migrations and the recipes into the wheel, where resources.py finds them.

Without a JDK or Maven the jar is left out, since files need none. BYWAY_PLUGIN=required makes that an
error, as `make wheel` does, and BYWAY_PLUGIN=skip leaves the jar out in any case.
"""

import os
import shutil
import subprocess
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Bundle(BuildHookInterface):
    def initialize(self, version, build_data):
        if version == "editable":
            return  # it reads the checkout, and builds the jar when it is first needed
        root = Path(self.root)
        for path in (root / "migrations", root / "cypher", *self._jar(root / "plugin" / "procedures")):
            build_data["force_include"][str(path)] = f"byway/_bundled/{path.name}"

    def _jar(self, procedures):
        wish, maven = os.environ.get("BYWAY_PLUGIN", ""), shutil.which("mvn")
        if wish not in ("", "required", "skip"):
            self.app.abort(f"BYWAY_PLUGIN is {wish!r}, and can be 'required' or 'skip'.")
        if wish == "skip":
            return []
        if maven is None or not _has_jdk():
            lack = "Byway's Neo4j plugin needs a JDK (17 or later) and Maven, and one of them is missing."
            if wish == "required":
                self.app.abort(lack)
            self.app.display_warning(f"{lack} Everything else is installed.")
            return []
        command = [maven, "--batch-mode", "--quiet", "-Dmaven.test.skip", "package"]
        if subprocess.run(command, cwd=procedures, stdin=subprocess.DEVNULL).returncode:
            self.app.abort("Maven could not build the plugin. To install without it, set BYWAY_PLUGIN=skip.")
        return [procedures / "target" / "byway.jar"]


def _has_jdk():
    """Whether the Java that Maven would use can compile for release 17."""
    home = os.environ.get("JAVA_HOME")
    javac = shutil.which("javac", path=Path(home, "bin") if home else None)
    command = [javac, "--release", "17", "--version"]
    return javac is not None and not subprocess.run(command, capture_output=True).returncode
