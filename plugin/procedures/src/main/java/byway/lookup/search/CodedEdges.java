package byway.lookup.search;

import static byway.lookup.Coding.damaged;

import byway.lookup.Coding;
import byway.lookup.Stored;
import java.util.Arrays;

/** Reads a stored edge list. {@code byway.methods._search.coded_edges} in Python writes it. */
final class CodedEdges {
  private final Stored stored;
  private final String prefix;
  private final int nodeCount;
  private int[] first;
  private int[] targets;

  private CodedEdges(Stored stored, String prefix) {
    this.stored = stored;
    this.prefix = prefix + "_";
    nodeCount = stored.nodeCount();
  }

  static EdgeTable read(Stored stored, String prefix) {
    CodedEdges edges = new CodedEdges(stored, prefix);
    if (edges.has("degrees")) {
      edges.readPlainRows();
    } else if (edges.has("lengths") && edges.has("gaps")) {
      edges.readRows();
    } else {
      throw damaged("it has no edges");
    }
    return new EdgeTable(edges.first, edges.targets, edges.weights(), stored.directed());
  }

  private boolean has(String name) {
    return stored.hasArray(prefix + name);
  }

  /** Format 1. */
  private void readPlainRows() {
    first = offsets(stored.array(prefix + "degrees").ints());
    targets = stored.array(prefix + "targets").ints();
    if (first.length != nodeCount + 1 || first[nodeCount] != targets.length) {
      throw damaged("its degrees do not add up to its edges");
    }
    Arrays.stream(targets).forEach(this::ordinal);
  }

  private void readRows() {
    boolean ranked = has("ranking");
    boolean signed = stored.directed() && !ranked;
    first = offsets(Coding.ints(stored.array(prefix + "lengths"), nodeCount));
    Coding gaps = new Coding(stored.array(prefix + "gaps"), first[nodeCount]);
    targets = new int[gaps.count()];
    for (int row = 0; row < nodeCount; row++) {
      int target = ranked ? 0 : row;
      for (int edge = first[row]; edge < first[row + 1]; edge++) {
        long gap = signed && edge == first[row] ? Coding.unzigzag(gaps.next()) : gaps.next();
        target = ordinal(target + gap);
        targets[edge] = target;
      }
    }
    if (ranked) {
      unrank(Coding.ints(stored.array(prefix + "ranking"), nodeCount));
    }
  }

  /** Turns rows and targets that are numbered by falling degree into those of ordinals. */
  private void unrank(int[] degrees) {
    long[] ranking = new long[nodeCount];
    Arrays.setAll(ranking, node -> (long) -degrees[node] << 32 | node);
    Arrays.sort(ranking);
    long[] pairs = new long[targets.length];
    int[] lengths = new int[nodeCount];
    for (int row = 0; row < nodeCount; row++) {
      for (int edge = first[row]; edge < first[row + 1]; edge++) {
        int one = (int) ranking[row];
        int other = (int) ranking[targets[edge]];
        int source = stored.directed() ? one : Math.min(one, other);
        pairs[edge] = (long) source << 32 | (one ^ other ^ source);
        lengths[source]++;
      }
    }
    Arrays.sort(pairs);
    Arrays.setAll(targets, edge -> (int) pairs[edge]);
    first = EdgeTable.offsetsOf(lengths);
  }

  /** Null if all are 1. */
  private double[] weights() {
    double[] weights;
    if (has("weight_codes")) {
      Coding codes = new Coding(stored.array(prefix + "weight_codes"), targets.length);
      double[] palette = has("palette") ? stored.array(prefix + "palette").doubles() : null;
      weights = new double[targets.length];
      double scale = scale();
      for (int edge = 0; edge < weights.length; edge++) {
        long code = codes.next();
        if (palette != null && code >= palette.length) {
          throw damaged("a weight is not in its palette");
        }
        weights[edge] = palette == null ? code / scale : palette[(int) code];
      }
    } else if (has("weights")) {
      weights = stored.array(prefix + "weights").doubles();
    } else {
      return null;
    }
    if (weights.length != targets.length
        || !Arrays.stream(weights).allMatch(weight -> weight >= 0 && Double.isFinite(weight))) {
      throw damaged("its weights do not fit its edges");
    }
    return weights;
  }

  /** What coded weights were multiplied by, to make them whole. */
  private double scale() {
    if (!has("weight_scale")) {
      return 1;
    }
    double[] scale = stored.array(prefix + "weight_scale").doubles();
    if (scale.length != 1 || !(scale[0] >= 1)) {
      throw damaged("its weights do not fit its edges");
    }
    return scale[0];
  }

  private int ordinal(long number) {
    if (number < 0 || number >= nodeCount) {
      throw damaged("an edge leads to no node");
    }
    return (int) number;
  }

  private static int[] offsets(int[] lengths) {
    if (Arrays.stream(lengths).anyMatch(length -> length < 0)
        || Arrays.stream(lengths).asLongStream().sum() > Integer.MAX_VALUE) {
      throw damaged("its degrees do not add up to its edges");
    }
    return EdgeTable.offsetsOf(lengths);
  }
}
