// Format 2 keeps plain names, and text or numbers. Cypher cannot compute its checksums, so a snapshot of
// format 1 is converted by `byway migrate`, or by its next sync. Until then it answers as it is.

// A sync and a drop find the chunks of one index.
CREATE INDEX byway_chunk_index IF NOT EXISTS FOR (n:BywayChunk) ON (n.index);

// The records of migrations hold text too, so that every node of Byway's can be written as JSON.
MATCH (m:BywayMigration) SET m.appliedAt = toString(m.appliedAt);
