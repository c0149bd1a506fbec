package byway.procedures;

import byway.cache.Catalog;
import byway.cache.Declarations;
import byway.cache.Indexes;
import byway.cache.OpenIndex;
import byway.live.Counts;
import byway.live.Definition;
import byway.live.Download;
import byway.live.LiveGraph;
import byway.live.Review;
import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.projection.ProjectionOptions;
import byway.store.Manifest;
import java.util.List;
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
  /** The row of byway.create. */
  public record Created(
      String name,
      long nodeCount,
      long relationshipCount,
      boolean created,
      Map<String, Object> projection,
      List<String> warnings) {}

  /** A row of byway.list. An index that cannot be read has only its name, kind and problem. */
  public record Listed(
      String name,
      String method,
      Long nodeCount,
      Long relationshipCount,
      Long sizeInBytes,
      Double stretch,
      Long faults,
      boolean stale,
      String problem,
      boolean live,
      Map<String, Object> projection) {}

  /** The row of byway.internal.figures. */
  public record Figures(long nodeCount, long relationshipCount, long linkCount, long heapBytes) {}

  @Procedure(name = "byway.create", mode = Mode.WRITE)
  @Description("Declares a live index, which follows every write, and builds it.")
  @NotThreadSafe
  public Stream<Created> create(
      @Name("name") String name,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    ProjectionOptions options = new ProjectionOptions(config, "replace");
    Definition definition = new Definition(name, options.projection());
    Declarations.Created made =
        new Declarations(caller(), name).create(definition, options.flag("replace"));
    LiveGraph graph = made.graph();
    return Stream.of(
        new Created(
            name,
            graph.counts().nodeCount(),
            graph.counts().relationshipCount(),
            made.created(),
            ProjectionOptions.of(graph.projection()),
            new Review(graph).warnings()));
  }

  @Procedure(name = "byway.drop", mode = Mode.WRITE)
  @Description("Removes a live index or a snapshot, and all that it wrote.")
  @NotThreadSafe
  public void drop(
      @Name("name") String name,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    boolean missingOk = Config.of(config, List.of("missingOk")).flag("missingOk");
    new Declarations(caller(), name).drop(missingOk);
  }

  @Procedure(name = "byway.list", mode = Mode.READ)
  @Description("Every index, and whether it still matches the graph.")
  @NotThreadSafe
  public Stream<Listed> list() {
    return Manifest.names(transaction).stream().map(this::row).toList().stream();
  }

  @Procedure(name = "byway.status", mode = Mode.READ)
  @Description("The size of the index cache, the state of each live index, and counters.")
  @NotThreadSafe
  public Stream<Catalog.Status> status() {
    return Stream.of(Catalog.of(database).status());
  }

  @Procedure(name = "byway.internal.download", mode = Mode.READ)
  @Description("Private to the Python client: one state of a live index's graph.")
  @NotThreadSafe
  public Stream<Download.Page> download(@Name("name") String name) {
    return Download.pages(live(name));
  }

  @Procedure(name = "byway.internal.figures", mode = Mode.READ)
  @Description("Private to the Python client: the size of a live index.")
  @NotThreadSafe
  public Stream<Figures> figures(@Name("name") String name) {
    LiveGraph graph = live(name);
    Counts counts = graph.counts();
    return Stream.of(
        new Figures(
            counts.nodeCount(), counts.relationshipCount(), counts.links(), graph.heapBytes()));
  }

  private LiveGraph live(String name) {
    return Indexes.ask(
        caller(),
        name,
        true,
        graph -> graph,
        snapshot -> {
          throw new BywayException(Code.NO_SUCH_INDEX, "The index '" + name + "' is not live.");
        });
  }

  private Listed row(String name) {
    try {
      return Indexes.ask(caller(), name, true, Administration::ofLive, this::ofSnapshot);
    } catch (BywayException unreadable) {
      return new Listed(
          name, null, null, null, null, null, null, true, unreadable.reason(), isLive(name), null);
    }
  }

  private boolean isLive(String name) {
    try {
      return Definition.nodes(transaction, name).stream().anyMatch(Definition::isLive);
    } catch (NotFoundException dropped) {
      return false;
    }
  }

  private static Listed ofLive(LiveGraph graph) {
    BywayException problem = graph.problem();
    return new Listed(
        graph.name(),
        "exact",
        graph.counts().nodeCount(),
        graph.counts().relationshipCount(),
        graph.heapBytes(),
        1.0,
        null,
        false,
        problem == null ? null : problem.reason(),
        true,
        ProjectionOptions.of(graph.projection()));
  }

  private Listed ofSnapshot(OpenIndex index) {
    Manifest manifest = index.manifest();
    String problem = index.staleness();
    String missing = problem == null ? manifest.missingChunk(transaction) : null;
    if (missing != null) {
      problem = "the chunk " + missing + " is missing";
    }
    return new Listed(
        manifest.name(),
        manifest.method(),
        (long) manifest.nodeCount(),
        manifest.relationshipCount(),
        manifest.sizeInBytes(),
        manifest.stretch(),
        manifest.faults(),
        problem != null,
        problem,
        false,
        ProjectionOptions.of(manifest.projection()));
  }
}
