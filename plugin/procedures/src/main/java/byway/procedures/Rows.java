package byway.procedures;

import byway.lookup.Bounds;
import java.util.List;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Relationship;

/** The columns that the procedures yield. An infinite distance becomes null. */
public final class Rows {
  private Rows() {}

  static Double finite(double value) {
    return value == Double.POSITIVE_INFINITY ? null : value;
  }

  /** A row of byway.distance. */
  public record Distance(Double distance, Double lowerBound, boolean exact, boolean reachable) {
    Distance(Bounds bounds) {
      this(
          finite(bounds.distance()),
          finite(bounds.lowerBound()),
          bounds.exact(),
          bounds.reachable());
    }
  }

  /** A row of byway.route. */
  public record Route(Double distance, Path path, List<Object> links, List<Double> weights) {}

  /** A row of byway.matrix. */
  public record Cell(
      Node source,
      Node target,
      Double distance,
      Double lowerBound,
      boolean exact,
      boolean reachable) {
    Cell(Node source, Node target, Bounds bounds) {
      this(
          source,
          target,
          finite(bounds.distance()),
          finite(bounds.lowerBound()),
          bounds.exact(),
          bounds.reachable());
    }
  }

  /** A row of byway.critical. */
  public record Critical(
      Relationship relationship, Double distance, Double detour, boolean reachable, Object link) {}

  /** A row of byway.reach. */
  public record Reached(Node node, double distance, Node nearest) {}

  /** A row of byway.affected. */
  public record Affected(Node node, Double before, Double after, boolean reachable) {}
}
