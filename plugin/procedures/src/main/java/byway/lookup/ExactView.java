package byway.lookup;

/** A view that finds the true distance to every node at once. */
public interface ExactView extends View {
  /**
   * The nodes within the limit of these distinct live sources, in any order. A node whose route no
   * change has touched gets, to the last bit, the distance that it has without the changes.
   *
   * @param towards whether distances lead to the sources
   */
  Reach reach(int[] sources, double limit, boolean towards);
}
