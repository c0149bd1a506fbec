package byway.live;

import byway.projection.Between;

/**
 * The size of a projection.
 *
 * @param links the relationships that are not excluded, with two mirrors as one
 * @param unnamed the relationships without a link id
 */
public record Counts(long nodeCount, long relationshipCount, long links, long unnamed) {
  Counts withNodes(int more) {
    return new Counts(nodeCount + more, relationshipCount, links, unnamed);
  }

  /** With this relationship added, or with a `sign` of -1 taken out. Null stands for none. */
  Counts with(Between link, int sign) {
    if (link == null) {
      return this;
    }
    int leading = link.mirror() < link.id() && !link.ways().excluded() ? sign : 0;
    return new Counts(
        nodeCount,
        relationshipCount + sign,
        links + leading,
        unnamed + (link.ways().linkId() == null ? sign : 0));
  }
}
