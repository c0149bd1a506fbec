package byway.lookup;

/**
 * What is down. Row i fails one copy of the edge (sources[i], targets[i], weights[i]), and a
 * repeated row fails a further copy if one is left. Rows may name loops. In an undirected graph no
 * source exceeds its target. The nodes have no repeats.
 */
public record Failures(int[] sources, int[] targets, double[] weights, int[] nodes) {}
