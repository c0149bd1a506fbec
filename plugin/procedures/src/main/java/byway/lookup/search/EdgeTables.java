package byway.lookup.search;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/** Makes tables of others. */
public final class EdgeTables {
  private EdgeTables() {}

  /** The chosen edges of one table, and all those of another that joins other pairs. */
  public static EdgeTable joined(EdgeTable table, IntPredicate chosen, EdgeTable more) {
    int[] first = new int[table.nodeCount() + 1];
    int[] targets = new int[table.size() + more.size()];
    double[] weights = new double[targets.length];
    int count = 0;
    for (int source = 0, edge = 0, added = 0; source < table.nodeCount(); source++) {
      while (edge < table.first(source + 1) || added < more.first(source + 1)) {
        if (edge == table.first(source + 1)
            || (added < more.first(source + 1) && more.target(added) < table.target(edge))) {
          targets[count] = more.target(added);
          weights[count++] = more.weight(added++);
        } else {
          targets[count] = table.target(edge);
          weights[count] = table.weight(edge);
          count += chosen.test(edge++) ? 1 : 0;
        }
      }
      first[source + 1] = count;
    }
    return of(first, Arrays.copyOf(targets, count), Arrays.copyOf(weights, count), table);
  }

  /** The same edges, with a new weight for each position. Their order must stay as it is. */
  public static EdgeTable reweighed(EdgeTable table, IntToDoubleFunction weightAt) {
    int[] first = new int[table.nodeCount() + 1];
    int[] targets = new int[table.size()];
    double[] weights = new double[table.size()];
    Arrays.setAll(first, table::first);
    Arrays.setAll(targets, table::target);
    Arrays.setAll(weights, weightAt);
    return of(first, targets, weights, table);
  }

  private static EdgeTable of(int[] first, int[] targets, double[] weights, EdgeTable like) {
    boolean weighted = Arrays.stream(weights).anyMatch(weight -> weight != 1);
    return new EdgeTable(first, targets, weighted ? weights : null, like.directed());
  }
}
