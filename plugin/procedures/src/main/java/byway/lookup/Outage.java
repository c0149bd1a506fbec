package byway.lookup;

import java.util.Arrays;

/**
 * A {@link View} with the rules that all methods share: A to A is 0, and a failed end is cut off.
 */
public final class Outage implements AutoCloseable {
  private final View view;
  private final int[] down;

  public Outage(Lookup lookup, Failures failures, Cancellation cancellation) {
    down = failures.nodes().clone();
    Arrays.sort(down);
    view = lookup.without(failures, cancellation);
  }

  public Bounds bounds(int source, int target) {
    if (!alive(source) || !alive(target)) {
      return Bounds.UNREACHABLE;
    }
    return source == target ? Bounds.ZERO : view.bounds(source, target);
  }

  /** Null for unreachable. */
  public Route route(int source, int target) {
    if (!alive(source) || !alive(target)) {
      return null;
    }
    return source == target
        ? new Route(new int[] {source}, new double[0])
        : view.route(source, target);
  }

  /** The bounds of all pairs, row by row. */
  public Bounds[] matrix(int[] sources, int[] targets) {
    int[] rows = Arrays.stream(sources).filter(this::alive).toArray();
    int[] columns = Arrays.stream(targets).filter(this::alive).toArray();
    Bounds[] live =
        rows.length == 0 || columns.length == 0 ? new Bounds[0] : view.matrix(rows, columns);
    Bounds[] cells = new Bounds[sources.length * targets.length];
    int cell = 0;
    int next = 0;
    for (int source : sources) {
      for (int target : targets) {
        if (alive(source) && alive(target)) {
          cells[cell++] = source == target ? Bounds.ZERO : live[next];
          next++;
        } else {
          cells[cell++] = Bounds.UNREACHABLE;
        }
      }
    }
    return cells;
  }

  private boolean alive(int node) {
    return Arrays.binarySearch(down, node) < 0;
  }

  @Override
  public void close() {
    view.close();
  }
}
