"""Java that only tests and benchmarks load into a server."""

import zlib
from pathlib import Path
from zipfile import ZipFile

from byway.server.jars import fetched, neo4j_cache
from byway.server.java import run_maven

PROCEDURES = Path(__file__).parents[2] / "plugin" / "procedures"

APOC_SETTINGS = {"apoc.export.file.enabled": "true", "apoc.import.file.enabled": "true"}
_APOC = [
    "org.neo4j.procedure:apoc-core:5.26.19",
    "org.neo4j.procedure:apoc-common:5.26.19",
    "com.opencsv:opencsv:5.7.1",
    "org.roaringbitmap:RoaringBitmap:0.7.17",
    "com.jayway.jsonpath:json-path:2.9.0",
    "net.minidev:json-smart:2.5.0",
    # APOC opens no file without these, once it finds Hadoop among Neo4j's own dependencies.
    "com.fasterxml.woodstox:woodstox-core:5.4.0",
    "org.codehaus.woodstox:stax2-api:4.2.1",
    "org.apache.hadoop.thirdparty:hadoop-shaded-guava:1.3.0",
    "org.apache.commons:commons-collections4:4.4",
]


def apoc_jars(version):
    """APOC for a server of this version, or nothing if that is not 5.26."""
    if not version.startswith("5.26."):
        return []
    folder = neo4j_cache(version).with_name(f"apoc-{zlib.crc32(repr(_APOC).encode()):08x}")
    return sorted(fetched(folder, _APOC, "APOC", "-DexcludeTransitive").iterdir())


def helper_jar(package, folder):
    """A jar in `folder` of the package `byway.PACKAGE` from the plugin's test sources."""
    run_maven(PROCEDURES, "test-compile", purpose=f"compile byway.{package}")
    classes, target = PROCEDURES / "target" / "test-classes", folder / f"{package}.jar"
    with ZipFile(target, "w") as jar:
        for path in classes.glob(f"byway/{package}/*.class"):
            jar.write(path, path.relative_to(classes))
    return target
