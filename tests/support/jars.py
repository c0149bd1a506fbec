"""Java that only tests and benchmarks load into a server."""

from pathlib import Path
from zipfile import ZipFile

from byway.server.java import run_maven

PROCEDURES = Path(__file__).parents[2] / "plugin" / "procedures"


def helper_jar(package, folder):
    """A jar in `folder` of the package `byway.PACKAGE` from the plugin's test sources."""
    run_maven(PROCEDURES, "test-compile", purpose=f"compile byway.{package}")
    classes, target = PROCEDURES / "target" / "test-classes", folder / f"{package}.jar"
    with ZipFile(target, "w") as jar:
        for path in classes.glob(f"byway/{package}/*.class"):
            jar.write(path, path.relative_to(classes))
    return target
