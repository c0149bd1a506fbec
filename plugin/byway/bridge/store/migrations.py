"""Applies each file of migrations/ once, and records it on a `(:BywayMigration)` node."""

import re

from byway.bridge.connection.transactions import Connection
from byway.errors import BywayError
from byway.resources import migrations_dir


def apply_migrations(connection: Connection) -> list[str]:
    """Returns the names of those that were applied now. One whose constraints were dropped runs again.

    Neo4j cannot change the schema and record that in one transaction, so every statement is idempotent.
    """
    recorded = {row[0] for row in connection.read("MATCH (m:BywayMigration) RETURN m.version")}
    applied, constraints = [], _constraints(connection) if recorded else None
    for path in sorted(migrations_dir().glob("V*__*.cypher")):
        version, _, description = path.stem.removeprefix("V").partition("__")
        script = path.read_text("utf-8")
        needed = set(re.findall(r"^CREATE CONSTRAINT (\w+)", script, re.MULTILINE))
        if version in recorded and (constraints is None or needed <= constraints):
            continue
        for statement in filter(str.strip, re.split(r";\s*$", script, flags=re.MULTILINE)):
            _apply(connection, statement)
        connection.write(
            """MERGE (m:BywayMigration {version: $version})
               ON CREATE SET m.description = $description, m.appliedAt = toString(datetime())""",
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


def _constraints(connection: Connection) -> set[str] | None:
    """None for a user who may not see them, and so could not restore them either."""
    try:
        return {row[0] for row in connection.read("SHOW CONSTRAINTS YIELD name")}
    except BywayError as error:
        if "Security.Forbidden" not in str(error):
            raise
        return None


def _apply(connection: Connection, statement: str) -> None:
    try:
        connection.write(statement)
    except BywayError as error:
        # IF NOT EXISTS does not cover a constraint that another client is creating at this moment.
        if "AlreadyExists" not in str(error):
            raise
        connection.write(statement)
