"""Connecting to Neo4j: drivers, transactions, their errors, and names inside Cypher."""
