package byway.lookup.labels;

import byway.lookup.Bounds;

/** One scheme's way to answer, under compiled failures. */
interface Query {
  /** A lower bound, and at least the length of a surviving walk, in the labels' unit. */
  Bounds measure(NodeLabel source, NodeLabel target);
}
