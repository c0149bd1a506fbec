package byway.procedures;

import byway.cache.Catalog;
import byway.cache.Indexes;
import byway.lookup.BywayException;
import byway.store.Manifest;
import java.util.stream.Stream;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;

/** The procedures about indexes and the plugin itself. */
public final class Administration extends Injected {
  @Procedure(name = "byway.list", mode = Mode.READ)
  @Description("Every index, and whether it still matches the graph.")
  @NotThreadSafe
  public Stream<Rows.Index> list() {
    return Manifest.names(transaction).stream().map(this::row).toList().stream();
  }

  @Procedure(name = "byway.status", mode = Mode.READ)
  @Description("The size of the index cache, and counters of the plugin's work.")
  @NotThreadSafe
  public Stream<Catalog.Status> status() {
    return Stream.of(Catalog.of(database).status());
  }

  private Rows.Index row(String name) {
    try {
      return Indexes.ask(
          caller(),
          name,
          true,
          live -> new Rows.Index(name, null),
          index -> new Rows.Index(index.manifest(), index.staleness()));
    } catch (BywayException unreadable) {
      return new Rows.Index(name, unreadable.reason());
    }
  }
}
