package byway.lookup;

/**
 * A graph under fixed failures, for one thread. The caller never asks about a failed node, answers
 * "from A to A" itself, and closes the view even after an exception. See {@link Outage}.
 */
public interface View extends AutoCloseable {
  Bounds bounds(int source, int target);

  /** As {@link #bounds}, but it may stop and give any bounds above the limit if both are. */
  default Bounds boundsWithin(int source, int target, double limit) {
    return bounds(source, target);
  }

  /** A path as long as the distance in {@link #bounds}, or null for unreachable. */
  default Route route(int source, int target) {
    throw BywayException.unsupported("routes", "exact");
  }

  /** The bounds of all pairs, row by row. The caller ignores those from a node to itself. */
  default Bounds[] matrix(int[] sources, int[] targets) {
    Bounds[] cells = new Bounds[sources.length * targets.length];
    int cell = 0;
    for (int source : sources) {
      for (int target : targets) {
        cells[cell++] = source == target ? Bounds.ZERO : bounds(source, target);
      }
    }
    return cells;
  }

  /** Hands back any scratch space. */
  @Override
  default void close() {}
}
