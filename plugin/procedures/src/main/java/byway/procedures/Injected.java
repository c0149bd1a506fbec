package byway.procedures;

import byway.cache.Caller;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.TerminationGuard;

/** What Neo4j injects for a call. None of it needs the `unrestricted` setting. */
public abstract class Injected {
  @Context public GraphDatabaseService database;
  @Context public Transaction transaction;
  @Context public TerminationGuard guard;

  Caller caller() {
    return new Caller(database, transaction, guard::check);
  }
}
