"""A local Neo4j server, with the Java, the jars and the plugin that it needs."""
