# NEO4J_PASSWORD=... docker compose --file docker/compose.yaml up --build
name: byway

services:
  neo4j:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        NEO4J_VERSION: ${NEO4J_VERSION:-5.26.30}
    environment:
      # The image splits this at slashes, and takes it only at the first start of the volume.
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?Set NEO4J_PASSWORD, with eight characters or more, and no slash}
      NEO4J_server_memory_heap_max__size: 2g
      NEO4J_dbms_usage__report_enabled: "false"
    ports:
      - "127.0.0.1:7474:7474"
      - "127.0.0.1:7687:7687"
    volumes:
      - data:/data
    healthcheck:
      # A server can be up without its plugin, so this calls a procedure.
      test: ["CMD-SHELL", "NEO4J_PASSWORD=\"$${NEO4J_AUTH#*/}\" cypher-shell -u neo4j 'CALL byway.list()'"]
      interval: 30s
      timeout: 20s
      start_period: 60s

volumes:
  data:
