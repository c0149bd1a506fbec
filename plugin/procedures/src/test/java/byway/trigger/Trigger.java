package byway.trigger;

import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListenerAdapter;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Another plugin's listener that writes, as a trigger does. Only tests load it into a server. */
public final class Trigger {
  @Context public GraphDatabaseService database;

  /**
   * From now on, each commit first runs the statement that its metadata holds under this key, and
   * afterwards, in a new transaction, the one under the key and " afterCommit".
   */
  @Procedure("trigger.listen")
  public void listen(@Name("key") String key) {
    ((GraphDatabaseAPI) database)
        .getDependencyResolver()
        .resolveDependency(DatabaseManagementService.class)
        .registerTransactionEventListener(
            database.databaseName(),
            new TransactionEventListenerAdapter<Object>() {
              @Override
              public Object beforeCommit(
                  TransactionData data, Transaction transaction, GraphDatabaseService unused) {
                if (data.metaData().get(key) instanceof String statement) {
                  transaction.execute(statement).close();
                }
                return data.metaData().get(key + " afterCommit");
              }

              @Override
              public void afterCommit(
                  TransactionData data, Object later, GraphDatabaseService committed) {
                if (later instanceof String statement) {
                  committed.executeTransactionally(statement);
                }
              }
            });
  }
}
