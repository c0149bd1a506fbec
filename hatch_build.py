"""Puts the plugin's jar, the migrations and the recipes into the wheel, where resources.py finds them."""

import shutil
import subprocess
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Bundle(BuildHookInterface):
    def initialize(self, version, build_data):
        if version == "editable":
            return  # it reads the checkout, and builds the jar when it is first needed
        root = Path(self.root)
        procedures = root / "plugin" / "procedures"
        maven = shutil.which("mvn")
        if maven is None:
            self.app.abort("Building Byway needs a JDK (17 or later) and Maven, and `mvn` is not on PATH.")
        command = [maven, "--batch-mode", "--quiet", "-Dmaven.test.skip", "package"]
        subprocess.run(command, cwd=procedures, stdin=subprocess.DEVNULL, check=True)
        for path in (procedures / "target" / "byway.jar", root / "migrations", root / "cypher"):
            build_data["force_include"][str(path)] = f"byway/_bundled/{path.name}"
