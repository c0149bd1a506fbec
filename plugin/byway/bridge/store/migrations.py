"""Applies each file of migrations/ once, and records it on a `(:BywayMigration)` node."""

import re

from byway.bridge.connection.transactions import Connection
from byway.errors import BywayError
from byway.resources import migrations_dir


def migrate(connection: Connection) -> list[str]:
    """Returns the names of those that were applied now.

    Neo4j cannot change the schema and record that in one transaction, so every statement is idempotent.
    """
    recorded = {row[0] for row in connection.read("MATCH (m:BywayMigration) RETURN m.version")}
    applied = []
    for path in sorted(migrations_dir().glob("V*__*.cypher")):
        version, _, description = path.stem.removeprefix("V").partition("__")
        if version in recorded:
            continue
        for statement in filter(str.strip, re.split(r";\s*$", path.read_text("utf-8"), flags=re.MULTILINE)):
            _apply(connection, statement)
        connection.write(
            """MERGE (m:BywayMigration {version: $version})
               ON CREATE SET m.description = $description, m.appliedAt = datetime()""",
            version=version,
            description=description.replace("_", " "),
        )
        applied.append(path.stem)
    return applied


def forget_if_unused(connection: Connection) -> None:
    """With the last index go the records, so that the database holds no node of Byway's."""
    connection.write(
        """MATCH (m:BywayMigration)
           WHERE NOT EXISTS { (:BywayIndex) } AND NOT EXISTS { (:BywaySync) } DETACH DELETE m"""
    )


def _apply(connection: Connection, statement: str) -> None:
    try:
        connection.write(statement)
    except BywayError as error:
        # IF NOT EXISTS does not cover a constraint that another client is creating at this moment.
        if "AlreadyExists" not in str(error):
            raise
        connection.write(statement)
