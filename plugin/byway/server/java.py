"""Finding Java and running Maven."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from byway.errors import BywayError, Code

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
        "was found. Install a JDK, or point JAVA_HOME at one.",
        code=Code.MISSING_DEPENDENCY,
    )


def run_maven(project: Path, *arguments: str, purpose: str) -> None:
    """`purpose` completes the sentence "Maven is needed to ..." in errors."""
    maven = shutil.which("mvn")
    if maven is None:
        raise BywayError(
            f"Maven is needed to {purpose}, and `mvn` is not on PATH. Install Maven.",
            code=Code.MISSING_DEPENDENCY,
        )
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
