package byway.cache;

import byway.live.LiveIndexes;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;

/**
 * Gives each database's {@link Catalog} the means to listen, brings its live indexes back when it
 * starts, and frees it all when it stops.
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
    return new Extension(dependencies);
  }

  private static final class Extension extends LifecycleAdapter {
    private final Dependencies dependencies;
    private volatile boolean running;

    Extension(Dependencies dependencies) {
      this.dependencies = dependencies;
    }

    @Override
    public void start() {
      String name = dependencies.database().databaseName();
      running = true;
      Catalog.databaseStarted(name, dependencies.databases());
      if (!name.equals("system")) {
        Thread thread = new Thread(this::startLiveIndexes, "byway.start " + name);
        thread.setDaemon(true);
        thread.start();
      }
    }

    @Override
    public synchronized void stop() {
      running = false;
      Catalog.databaseStopped(dependencies.database().databaseName());
    }

    /** An extension starts before its database takes transactions. */
    private void startLiveIndexes() {
      GraphDatabaseAPI database = dependencies.database();
      try {
        while (running && !database.isAvailable(100)) {
          Thread.sleep(100);
        }
        if (running && LiveIndexes.areDefined(database)) {
          synchronized (this) {
            if (running) {
              Catalog.of(database).live.startAll();
            }
          }
        }
      } catch (InterruptedException | RuntimeException unavailable) {
        // The first lookup of each index starts it, and reports whatever is wrong.
      }
    }
  }
}
