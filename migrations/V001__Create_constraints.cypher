// One manifest for each index name.
CREATE CONSTRAINT byway_index_name IF NOT EXISTS FOR (n:BywayIndex) REQUIRE n.name IS UNIQUE;

// Chunks are found by id, and a retried write must not store one twice.
CREATE CONSTRAINT byway_chunk_id IF NOT EXISTS FOR (n:BywayChunk) REQUIRE n.id IS UNIQUE;

// A sync queues behind another by creating this node in a transaction that it never commits.
CREATE CONSTRAINT byway_lock_name IF NOT EXISTS FOR (n:BywayLock) REQUIRE n.name IS UNIQUE;

// The one sync that may write under a name.
CREATE CONSTRAINT byway_sync_name IF NOT EXISTS FOR (n:BywaySync) REQUIRE n.name IS UNIQUE;

CREATE CONSTRAINT byway_migration_version IF NOT EXISTS FOR (n:BywayMigration) REQUIRE n.version IS UNIQUE;
