package byway.cache;

import byway.lookup.Cancellation;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;

/** Who is asking. What is cached is read in a transaction of its own, never in this one. */
public record Caller(
    GraphDatabaseService database, Transaction transaction, Cancellation cancellation) {}
