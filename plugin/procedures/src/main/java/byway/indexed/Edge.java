package byway.indexed;

/** An edge as a lookup knows it. In an undirected index its source is the smaller end. */
public record Edge(int source, int target, double weight) {
  public static Edge of(int from, int to, double weight, boolean directed) {
    return directed || from <= to ? new Edge(from, to, weight) : new Edge(to, from, weight);
  }

  public Edge weighing(double newWeight) {
    return new Edge(source, target, newWeight);
  }
}
