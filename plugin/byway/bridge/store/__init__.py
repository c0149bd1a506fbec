"""An index as Neo4j stores it. docs/storage.md gives the format."""
