package byway.procedures;

import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.projection.StoredProjection;
import byway.store.Export;
import byway.store.Page;
import byway.store.Prober;
import byway.store.SnapshotScan;
import byway.store.Writer;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;

/** The procedures that a sync calls. They are no part of the public interface. */
public final class Internal extends Injected {
  /** The rest counts only where the nodes are `numbered`: they hold each ordinal once. */
  public record Scanned(boolean numbered, long relationshipCount, long fingerprint) {}

  @Procedure(name = "byway.internal.nodes", mode = Mode.READ)
  @Description("Private to the Python client: a projection's nodes, as packed columns.")
  @NotThreadSafe
  public Stream<Page.Packed> nodes(
      @Name("projection") Map<String, Object> projection,
      @Name("properties") List<String> properties) {
    return export(projection, properties).nodes().stream();
  }

  @Procedure(name = "byway.internal.relationships", mode = Mode.READ)
  @Description("Private to the Python client: a page of relationships, as packed columns.")
  @NotThreadSafe
  public Stream<Page.Packed> relationships(
      @Name("projection") Map<String, Object> projection,
      @Name("properties") List<String> properties,
      @Name("starts") byte[] starts,
      @Name("limit") long limit) {
    return Stream.of(export(projection, properties).relationships(starts, limit));
  }

  @Procedure(name = "byway.internal.fingerprint", mode = Mode.READ)
  @Description("Private to the Python client: the fingerprint of a projection.")
  @NotThreadSafe
  public Stream<Scanned> fingerprint(
      @Name("projection") Map<String, Object> projection,
      @Name("ordinalSources") List<String> ordinalSources,
      @Name("nodeCount") long nodeCount) {
    if (nodeCount < 0 || nodeCount > Runtime.getRuntime().maxMemory() / 64) {
      throw new BywayException(
          Code.TOO_LARGE, "The server's heap is too small for " + nodeCount + " nodes.");
    }
    try {
      SnapshotScan scan =
          new SnapshotScan(
              transaction,
              StoredProjection.read(projection),
              ordinalSources,
              Math.toIntExact(nodeCount),
              guard::check);
      var found = scan.fingerprint();
      return Stream.of(new Scanned(scan.isNumbered(), found.relationshipCount(), found.hash()));
    } catch (NotFoundException deleted) {
      return Stream.of(new Scanned(false, 0, 0));
    }
  }

  @Procedure(name = "byway.internal.number", mode = Mode.WRITE)
  @Description("Private to the Python client: writes ordinals, in transactions of its own.")
  @NotThreadSafe
  public void number(
      @Name("index") String index,
      @Name("owner") String owner,
      @Name("property") String property,
      @Name("ids") byte[] ids,
      @Name("ordinals") byte[] ordinals) {
    new Writer(database, index, owner, guard::check).number(property, ids, ordinals);
  }

  @Procedure(name = "byway.internal.probe", mode = Mode.READ)
  @Description("Private to the Python client: chosen neighbours of chosen nodes.")
  @NotThreadSafe
  public Stream<Prober.Found> probe(
      @Name("projection") Map<String, Object> projection,
      @Name("ids") byte[] ids,
      @Name("nodes") byte[] nodes,
      @Name("counts") byte[] counts,
      @Name("positions") byte[] positions) {
    try {
      Prober prober = new Prober(transaction, StoredProjection.read(projection), ids, guard::check);
      return prober.probe(nodes, counts, positions).stream();
    } catch (NotFoundException deleted) {
      return Stream.empty();
    }
  }

  private Export export(Map<String, Object> projection, List<String> properties) {
    return new Export(transaction, StoredProjection.read(projection), properties, guard::check);
  }
}
