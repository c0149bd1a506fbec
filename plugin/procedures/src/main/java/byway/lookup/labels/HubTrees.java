package byway.lookup.labels;

import byway.lookup.labels.NodeLabel.Bunch;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The Thorup-Zwick trees, as failed edges break them. */
final class HubTrees {
  /** The subtree under a failed edge: a range of its tree's tour, and the depth of its top. */
  record Cut(int start, int stop, double depth) {}

  /**
   * Over the trees that two nodes share: the shortest surviving walk, the shortest walk through a
   * root if nothing had failed, and the largest difference in depth, which no path can beat.
   */
  record Meeting(double surviving, double unfailed, double gap) {}

  /** A node in its trees, with the innermost cut over it in each. */
  record Place(int[] trees, double[] depths, Cut[] cuts) {
    Meeting meet(Place other, double slop) {
      double surviving = Double.POSITIVE_INFINITY;
      double unfailed = Double.POSITIVE_INFINITY;
      double gap = 0;
      int match = 0;
      for (int row = 0; row < trees.length; row++) {
        while (match < other.trees.length && other.trees[match] < trees[row]) {
          match++;
        }
        if (match < other.trees.length && other.trees[match] == trees[row]) {
          double near = Math.min(depths[row], other.depths[match]);
          double far = Math.max(depths[row], other.depths[match]);
          unfailed = Math.min(unfailed, near + far);
          gap = Math.max(gap, far - near * (1 + slop));
          if (cuts[row].start == other.cuts[match].start) {
            double top = cuts[row].depth * (1 - slop);
            surviving = Math.min(surviving, (near - top) + (far - top));
          }
        }
      }
      return new Meeting(surviving, unfailed, gap);
    }
  }

  private static final Cut WHOLE_TREE = new Cut(0, Integer.MAX_VALUE, 0);

  private final Map<Integer, List<Cut>> cuts = new HashMap<>();

  HubTrees(Collection<EdgeLabel> failed) {
    for (EdgeLabel label : failed) {
      Bunch source = label.branches().source();
      Bunch target = label.branches().target();
      for (int row = 0; row < source.trees().length; row++) {
        int start = Math.max(source.positions()[row], target.positions()[row]);
        double depth = Math.max(source.depths()[row], target.depths()[row]);
        cuts.computeIfAbsent(source.trees()[row], absent -> new ArrayList<>())
            .add(new Cut(start, start + label.branches().spans()[row], depth));
      }
    }
  }

  Place place(Bunch bunch) {
    Cut[] innermost = new Cut[bunch.trees().length];
    for (int row = 0; row < innermost.length; row++) {
      int position = bunch.positions()[row];
      innermost[row] = WHOLE_TREE;
      for (Cut cut : cuts.getOrDefault(bunch.trees()[row], List.of())) {
        if (innermost[row].start < cut.start && cut.start <= position && position < cut.stop) {
          innermost[row] = cut;
        }
      }
    }
    return new Place(bunch.trees(), bunch.depths(), innermost);
  }
}
