package byway.lookup.labels;

import byway.lookup.Bounds;
import byway.lookup.BywayException;
import byway.lookup.Cancellation;
import byway.lookup.Code;
import byway.lookup.LabelDecoder;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Answers from labels alone: compiles the failed edges' labels once, and then takes any pair. */
public final class LabelsDecoder implements LabelDecoder {
  static final int CACHED_LABELS = 4096;

  /**
   * {@inheritDoc}
   *
   * @throws BywayException for a damaged label, mixed builds, or too many failures
   */
  @Override
  public Decoded without(List<byte[]> failedEdges, Cancellation cancellation) {
    Map<EdgeLabel.Name, EdgeLabel> failed = new LinkedHashMap<>();
    Build build = null;
    for (byte[] bytes : failedEdges) {
      cancellation.check();
      EdgeLabel label = EdgeLabel.read(bytes);
      build = build == null ? label.build() : build;
      build.checkSame(label.build());
      failed.put(label.name(), label);
    }
    if (build != null && failed.size() > build.faults()) {
      throw new BywayException(
          Code.TOO_MANY_FAILURES,
          ("%d relationships failed, but these labels tolerate %d. Sync them with faults %1$d, "
                  + "or use method 'exact', which takes any number.")
              .formatted(failed.size(), build.faults()));
    }
    return new Compiled(build, failed.values(), cancellation);
  }

  private static final class Compiled implements Decoded {
    private final Collection<EdgeLabel> failed;
    private final Cancellation cancellation;

    /** By array, so that asking about a node again costs nothing for the length of its label. */
    private final Map<byte[], NodeLabel> read = new IdentityHashMap<>();

    // Where nothing failed, these wait for a node's label to tell the scheme.
    private Build build;
    private Query query;

    Compiled(Build build, Collection<EdgeLabel> failed, Cancellation cancellation) {
      this.failed = failed;
      this.cancellation = cancellation;
      if (build != null) {
        compile(build);
      }
    }

    @Override
    public Bounds bounds(byte[] sourceLabel, byte[] targetLabel) {
      NodeLabel source = label(sourceLabel);
      NodeLabel target = label(targetLabel);
      if (source.node() == target.node()) {
        return Bounds.ZERO;
      }
      Bounds found = query.measure(source, target);
      if (!found.reachable()) {
        return Bounds.UNREACHABLE;
      }
      double lower = Math.max(found.lowerBound(), found.distance() / build.stretch());
      lower = Math.min(build.unit() == 0 ? lower : Math.ceil(lower), found.distance());
      double unit = Math.max(build.unit(), 1);
      return new Bounds(lower / unit, found.distance() / unit);
    }

    private void compile(Build shared) {
      if (shared.version() == 1) {
        query = new Version1Query(shared, failed, cancellation);
      } else if (shared.hubLevels() > 0) {
        query = new PivotQuery(shared, failed, cancellation);
      } else {
        query = this::inOneStage;
      }
      build = shared;
    }

    /** Theorem 5.1: the two nodes join the discovered graph, which each question searches anew. */
    private Bounds inOneStage(NodeLabel source, NodeLabel target) {
      Discovered graph = new Discovered(failed, List.of(source, target), cancellation);
      graph.searchFrom(graph.vertex(source.node()));
      return new Bounds(0, graph.distanceTo(graph.vertex(target.node())));
    }

    private NodeLabel label(byte[] bytes) {
      NodeLabel label = read.get(bytes);
      if (label == null) {
        label = NodeLabel.read(bytes);
        if (build == null) {
          compile(label.build());
        }
        build.checkSame(label.build());
        if (read.size() < CACHED_LABELS) {
          read.put(bytes, label);
        }
      }
      return label;
    }
  }
}
