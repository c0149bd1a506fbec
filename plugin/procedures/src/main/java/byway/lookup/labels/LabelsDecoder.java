package byway.lookup.labels;

import byway.lookup.Bounds;
import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.LabelDecoder;
import byway.lookup.labels.HubTrees.Meeting;
import byway.lookup.labels.HubTrees.Place;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Answers from labels alone, in two stages: compile the failures, then ask about any pair. */
public final class LabelsDecoder implements LabelDecoder {
  /**
   * {@inheritDoc}
   *
   * @throws BywayException for a damaged label, mixed builds, or too many failures
   */
  @Override
  public Decoded without(List<byte[]> failedEdges, Cancellation cancellation) {
    Map<Integer, EdgeLabel> failed = new LinkedHashMap<>();
    Build build = null;
    for (byte[] bytes : failedEdges) {
      cancellation.check();
      EdgeLabel label = EdgeLabel.read(bytes);
      build = build == null ? label.build() : build;
      build.checkSame(label.build());
      failed.put(label.edge(), label);
    }
    if (build != null && failed.size() > build.faults()) {
      throw new BywayException(
          ("%d relationships failed, but these labels tolerate %d. Sync them with faults %1$d, "
                  + "or use method 'exact', which takes any number.")
              .formatted(failed.size(), build.faults()));
    }
    return new Compiled(build, failed.values(), cancellation);
  }

  /** A node's distances to the terminals: along an unbroken hub tree, and then by any known way. */
  private record Endpoint(Build build, int node, Place place, double[] direct, double[] through) {}

  /** The distances between the terminals, which are the ends of the failed edges. */
  private static final class Compiled implements Decoded {
    private static final int CACHED_ENDPOINTS = 4096;

    private final Build build; // Null where nothing failed.
    private final HubTrees trees;
    private final List<Place> terminals = new ArrayList<>();
    private final double[][] table;
    private final Map<ByteBuffer, Endpoint> endpoints = new HashMap<>();

    Compiled(Build build, Collection<EdgeLabel> failed, Cancellation cancellation) {
      this.build = build;
      trees = new HubTrees(failed);
      IntStream.Builder ends = IntStream.builder();
      for (EdgeLabel label : failed) {
        if (label.branches().spans().length > 0) {
          ends.add(label.source()).add(label.target());
          terminals.add(trees.place(label.branches().source()));
          terminals.add(trees.place(label.branches().target()));
        }
      }
      int[] nodes = ends.build().toArray();
      table = new double[nodes.length][];
      if (nodes.length > 0) {
        Discovered graph = new Discovered(failed, cancellation);
        for (int row = 0; row < nodes.length; row++) {
          cancellation.check();
          double[] alongTrees = toTerminals(terminals.get(row));
          for (int column = 0; column < row; column++) {
            graph.link(nodes[row], nodes[column], alongTrees[column]);
          }
        }
        Arrays.setAll(table, row -> graph.distances(nodes[row], nodes));
      }
    }

    @Override
    public Bounds bounds(byte[] sourceLabel, byte[] targetLabel) {
      Endpoint source = endpoint(sourceLabel);
      Endpoint target = endpoint(targetLabel);
      Build shared = source.build;
      shared.checkSame(target.build);
      if (source.node == target.node) {
        return Bounds.ZERO;
      }
      Meeting meeting = source.place.meet(target.place, shared.slop());
      double distance = meeting.surviving();
      for (int terminal = 0; terminal < table.length; terminal++) {
        distance = Math.min(distance, source.through[terminal] + target.direct[terminal]);
      }
      if (distance == Double.POSITIVE_INFINITY) {
        return Bounds.UNREACHABLE;
      }
      double lower = Math.max(meeting.gap(), meeting.unfailed() / (2 * shared.hubLevels() - 1));
      lower = Math.max(lower, distance / shared.stretch());
      lower = Math.min(shared.unit() == 0 ? lower : Math.ceil(lower), distance);
      double unit = Math.max(shared.unit(), 1);
      return new Bounds(lower / unit, distance / unit);
    }

    /** Remembered, because a matrix asks about each node many times. */
    private Endpoint endpoint(byte[] bytes) {
      Endpoint known = bytes == null ? null : endpoints.get(ByteBuffer.wrap(bytes));
      if (known != null) {
        return known;
      }
      NodeLabel label = NodeLabel.read(bytes);
      if (build != null) {
        build.checkSame(label.build());
      }
      Place place = trees.place(label.bunch());
      double[] direct = toTerminals(place);
      double[] through = direct.clone();
      for (int first = 0; first < table.length; first++) {
        for (int last = 0; last < table.length; last++) {
          through[last] = Math.min(through[last], direct[first] + table[first][last]);
        }
      }
      Endpoint endpoint = new Endpoint(label.build(), label.node(), place, direct, through);
      if (endpoints.size() < CACHED_ENDPOINTS) {
        endpoints.put(ByteBuffer.wrap(bytes.clone()), endpoint);
      }
      return endpoint;
    }

    private double[] toTerminals(Place place) {
      return terminals.stream()
          .mapToDouble(terminal -> place.meet(terminal, build.slop()).surviving())
          .toArray();
    }
  }
}
