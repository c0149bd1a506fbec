"""Finding Java, running Maven, and fetching Neo4j's jars with it."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from byway.errors import BywayError

_JVM_FOLDERS = (
    "/usr/lib/jvm",
    "/usr/java",
    "/opt/java",
    "/Library/Java/JavaVirtualMachines",
    "~/Library/Java/JavaVirtualMachines",
    "~/.sdkman/candidates/java",
    "~/.jdks",
    "C:/Program Files/Eclipse Adoptium",
    "C:/Program Files/Java",
)
_COPY_DEPENDENCIES = "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies"
_POM = """<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>byway</groupId><artifactId>local-server</artifactId><version>1</version>
  <dependencies>
    <dependency><groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{}</version></dependency>
  </dependencies>
</project>
"""


def find_java(oldest: int) -> Path:
    """The first `java` of release `oldest` or later in JAVA_HOME, on PATH, or in the usual folders."""
    found = set()
    for java in _javas():
        if (release := _release(java)) >= oldest:
            return java
        found.add(release)
    releases = ", ".join(str(release) for release in sorted(found) if release)
    raise BywayError(
        f"This Neo4j needs Java {oldest} or later, and {f'only Java {releases}' if releases else 'no Java'} "
        "was found. Install a JDK, or point JAVA_HOME at one."
    )


def run_maven(project: Path, *arguments: str, purpose: str) -> None:
    """`purpose` completes the sentence "Maven is needed to ..." in errors."""
    maven = shutil.which("mvn")
    if maven is None:
        raise BywayError(f"Maven is needed to {purpose}, and `mvn` is not on PATH. Install Maven.")
    done = subprocess.run(
        [maven, "--batch-mode", "--quiet", *arguments],
        cwd=project,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if done.returncode:
        said = "\n".join(done.stdout.strip().splitlines()[:12])
        raise BywayError(f"Maven could not {purpose}:\n{said}")


def neo4j_cache(version: str) -> Path:
    """Where that version's jars are kept, once they have been fetched."""
    return Path(os.environ.get("BYWAY_CACHE") or user_cache_path("byway")).resolve() / f"neo4j-{version}"


def neo4j_jars(version: str) -> Path:
    """The folder with that version's Community server. It appears whole or not at all."""
    jars = neo4j_cache(version)
    if jars.is_dir():
        return jars
    jars.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{jars}.lock"), tempfile.TemporaryDirectory(dir=jars.parent) as scratch:
        if not jars.is_dir():
            project = Path(scratch)
            (project / "pom.xml").write_text(_POM.format(version))
            run_maven(project, _COPY_DEPENDENCIES, "-Dmdep.prependGroupId", purpose=f"fetch Neo4j {version}")
            (project / "target" / "dependency").rename(jars)
    return jars


def _javas() -> Iterator[Path]:
    def within(*folders: Path | None) -> Iterator[Path]:
        return (Path(java) for folder in folders if (java := shutil.which("java", path=folder)))

    if home := os.environ.get("JAVA_HOME"):
        yield from within(Path(home, "bin"))
    yield from within(None)
    for folder in _JVM_FOLDERS:
        for jvm in sorted(Path(os.path.expanduser(folder)).glob("*")):
            yield from within(jvm / "bin", jvm / "Contents" / "Home" / "bin")


def _release(java: Path) -> int:
    """The feature release, such as 17, or 0 for a program that does not run."""
    try:
        said = subprocess.run([java, "-version"], capture_output=True, text=True, errors="replace").stderr
    except OSError:
        return 0
    match = re.search(r'version "(?:1\.)?(\d+)', said)
    return int(match[1]) if match else 0
