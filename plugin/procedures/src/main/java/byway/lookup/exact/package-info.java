/**
 * Exact distances, from a customizable contraction hierarchy that is repaired lazily.
 *
 * <p>Nodes are numbered by rank. An <i>arc</i> joins a node to an ancestor in the elimination tree,
 * and is known by its lower node and its <i>offset</i> in that node's row. <i>Side</i> 0 walks it
 * upward and side 1 downward. A <i>label</i> is the length of the best upward path from the source
 * (side 0), or downward path to the target (side 1). {@code byway.methods.exact} in Python is the
 * twin.
 *
 * <p>Paths join at a terminal only if it is one of their ends: it is the bottom of no triangle, its
 * row is relaxed only by a search that starts there, and it is the top of no other path.
 */
package byway.lookup.exact;
