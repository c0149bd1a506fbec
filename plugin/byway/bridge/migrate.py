"""Applies each file of migrations/ once, and records it on a `(:BywayMigration)` node."""

import re

from byway.bridge.link import Link
from byway.bridge.resources import migrations_dir
from byway.errors import BywayError


def migrate(link: Link) -> list[str]:
    """Returns the names of those that were applied now.

    Neo4j cannot change the schema and record that in one transaction, so every statement is idempotent.
    """
    recorded = {row[0] for row in link.read("MATCH (m:BywayMigration) RETURN m.version")}
    applied = []
    for path in sorted(migrations_dir().glob("V*__*.cypher")):
        version, _, description = path.stem.removeprefix("V").partition("__")
        if version in recorded:
            continue
        for statement in filter(str.strip, re.split(r";\s*$", path.read_text("utf-8"), flags=re.MULTILINE)):
            _apply(link, statement)
        link.write(
            """MERGE (m:BywayMigration {version: $version})
               ON CREATE SET m.description = $description, m.appliedAt = datetime()""",
            version=version,
            description=description.replace("_", " "),
        )
        applied.append(path.stem)
    return applied


def forget_if_unused(link: Link) -> None:
    """With the last index go the records, so that the database holds no node of Byway's."""
    link.write(
        """MATCH (m:BywayMigration)
           WHERE NOT EXISTS { (:BywayIndex) } AND NOT EXISTS { (:BywaySync) } DETACH DELETE m"""
    )


def _apply(link: Link, statement: str) -> None:
    try:
        link.write(statement)
    except BywayError as error:
        # IF NOT EXISTS does not cover a constraint that another client is creating at this moment.
        if "AlreadyExists" not in str(error):
            raise
        link.write(statement)
