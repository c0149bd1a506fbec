package byway.procedures;

import byway.cache.Catalog;
import byway.cache.Indexes;
import byway.lookup.BywayException;
import byway.projection.StoredProjection;
import byway.store.Manifest;
import byway.store.Prober;
import byway.store.Survey;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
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

  @Procedure(name = "byway.internal.survey", mode = Mode.READ)
  @Description("Private to the Python client: the fingerprint of a projection.")
  @NotThreadSafe
  public Stream<Rows.Survey> survey(
      @Name("projection") Map<String, Object> projection, @Name("nodeCount") long nodeCount) {
    try {
      Survey survey =
          new Survey(
              transaction,
              StoredProjection.read(projection),
              (String) projection.get("ordinalProperty"),
              fitting(nodeCount),
              guard::check);
      return Stream.of(
          new Rows.Survey(survey.misnumbered(), survey.relationshipCount(), survey.fingerprint()));
    } catch (NotFoundException deleted) {
      return Stream.of(new Rows.Survey("a part of the graph was deleted during the check", 0, 0));
    }
  }

  @Procedure(name = "byway.internal.probe", mode = Mode.READ)
  @Description("Private to the Python client: chosen neighbours of chosen nodes.")
  @NotThreadSafe
  public Stream<Prober.Found> probe(
      @Name("projection") Map<String, Object> projection,
      @Name("nodeCount") long nodeCount,
      @Name("nodes") byte[] nodes,
      @Name("counts") byte[] counts,
      @Name("positions") byte[] positions) {
    try {
      Prober prober =
          new Prober(
              transaction,
              StoredProjection.read(projection),
              (String) projection.get("ordinalProperty"),
              fitting(nodeCount),
              guard::check);
      return prober.probe(nodes, counts, positions).stream();
    } catch (NotFoundException deleted) {
      return Stream.empty();
    }
  }

  private static int fitting(long nodeCount) {
    if (nodeCount < 0 || nodeCount > Runtime.getRuntime().maxMemory() / 64) {
      throw new BywayException("The server's heap is too small for " + nodeCount + " nodes.");
    }
    return Math.toIntExact(nodeCount);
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
