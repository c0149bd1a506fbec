package byway.benchmark;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.neo4j.graphalgo.BasicEvaluationContext;
import org.neo4j.graphalgo.GraphAlgoFactory;
import org.neo4j.graphalgo.WeightedPath;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.PathExpander;
import org.neo4j.graphdb.PathExpanderBuilder;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.UserFunction;

/** What only the benchmarks load into a server. It is not in the plugin's jar. */
public final class Peer {
  @Context public GraphDatabaseService database;
  @Context public Transaction transaction;

  /** Null where there is no path. */
  public record Row(Double distance) {}

  /** Neo4j's own Dijkstra by `km`, in both directions, around the failed relationships. */
  @Procedure("peer.dijkstra")
  public Stream<Row> dijkstra(
      @Name("source") Node source,
      @Name("target") Node target,
      @Name("failed") List<Relationship> failed) {
    Set<Relationship> down = Set.copyOf(failed);
    PathExpander<Double> expander =
        PathExpanderBuilder.allTypesAndDirections()
            .addRelationshipFilter(relationship -> !down.contains(relationship))
            .build();
    WeightedPath path =
        GraphAlgoFactory.dijkstra(new BasicEvaluationContext(transaction, database), expander, "km")
            .findSinglePath(source, target);
    return Stream.of(new Row(path == null ? null : path.weight()));
  }

  /** The bytes of heap in use after a full collection. */
  @UserFunction("peer.liveHeap")
  public long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
