# The official Neo4j image with the plugin. From the repository's root:
#   docker build --file docker/Dockerfile --tag byway-neo4j .
ARG NEO4J_VERSION=5.26.30

FROM maven:3.9-eclipse-temurin-17 AS plugin
WORKDIR /procedures
COPY plugin/procedures/pom.xml .
COPY plugin/procedures/src/main src/main
RUN mvn --batch-mode --quiet -Dmaven.test.skip package

FROM neo4j:${NEO4J_VERSION}
# A volume at /plugins replaces this folder. Put the jar there with `byway plugin install` instead.
COPY --from=plugin --chown=neo4j:neo4j /procedures/target/byway.jar /var/lib/neo4j/plugins/
