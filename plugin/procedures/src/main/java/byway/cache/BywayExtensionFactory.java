package byway.cache;

import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;

/**
 * Gives each database's {@link Catalog} the means to listen, and frees it when the database stops.
 */
public final class BywayExtensionFactory
    extends ExtensionFactory<BywayExtensionFactory.Dependencies> {
  /** What Neo4j injects. */
  public interface Dependencies {
    GraphDatabaseAPI database();

    DatabaseManagementService databases();
  }

  public BywayExtensionFactory() {
    super(ExtensionType.DATABASE, "byway");
  }

  @Override
  public Lifecycle newInstance(ExtensionContext context, Dependencies dependencies) {
    return new LifecycleAdapter() {
      @Override
      public void start() {
        Catalog.databaseStarted(dependencies.database().databaseName(), dependencies.databases());
      }

      @Override
      public void stop() {
        Catalog.databaseStopped(dependencies.database().databaseName());
      }
    };
  }
}
