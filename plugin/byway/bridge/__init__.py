"""Graphs and indexes in a Neo4j database."""
