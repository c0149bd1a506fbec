"""Neo4j's own jars, fetched with Maven and cached."""

import os
import tempfile
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from byway.server.java import run_maven

_COPY_DEPENDENCIES = "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies"
_POM = """<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>byway</groupId><artifactId>local-server</artifactId><version>1</version>
  <dependencies>{}</dependencies>
</project>
"""
_DEPENDENCY = "<dependency><groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version></dependency>"


def neo4j_cache(version: str) -> Path:
    """Where that version's jars are kept, once they have been fetched."""
    return Path(os.environ.get("BYWAY_CACHE") or user_cache_path("byway")).resolve() / f"neo4j-{version}"


def neo4j_jars(version: str) -> Path:
    """The folder with that version's Community server."""
    return fetched(neo4j_cache(version), [f"org.neo4j:neo4j:{version}"], f"Neo4j {version}")


def fetched(jars: Path, artifacts: list[str], title: str, *options: str) -> Path:
    """The folder `jars`, with each GROUP:ARTIFACT:VERSION and its needs. It appears whole or not at all."""
    if jars.is_dir():
        return jars
    jars.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{jars}.lock"), tempfile.TemporaryDirectory(dir=jars.parent) as scratch:
        if not jars.is_dir():
            project = Path(scratch)
            dependencies = "".join(_DEPENDENCY.format(*artifact.split(":")) for artifact in artifacts)
            (project / "pom.xml").write_text(_POM.format(dependencies))
            run_maven(
                project, _COPY_DEPENDENCIES, "-Dmdep.prependGroupId", *options, purpose=f"fetch {title}"
            )
            (project / "target" / "dependency").rename(jars)
    return jars
