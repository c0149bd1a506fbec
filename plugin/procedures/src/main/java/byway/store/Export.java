package byway.store;

import byway.lookup.Cancellation;
import byway.projection.Ids;
import byway.projection.Projection;
import byway.projection.Scan;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;

/**
 * Hands a projection to a sync, which holds it against a fingerprint afterwards. So whatever a
 * commit deletes meanwhile is simply left out.
 */
public record Export(
    Transaction transaction,
    Projection projection,
    List<String> properties,
    Cancellation cancellation) {

  /** Stands among the properties for a node's element id. */
  private static final String ELEMENT_ID = "";

  private static final int NODES_PER_PAGE = 50_000;

  /** At least one page. */
  public List<Page.Packed> nodes() {
    List<Page.Packed> pages = new ArrayList<>();
    Page page = new Page(properties);
    List<String> stored = properties.stream().filter(name -> !name.equals(ELEMENT_ID)).toList();
    new Scan(transaction, projection, cancellation)
        .nodes(
            stored,
            node -> {
              String elementId = stored.size() < properties.size() ? elementId(node.id()) : "";
              if (elementId != null) {
                page.add(
                    name -> name.equals(ELEMENT_ID) ? elementId : node.properties().get(name),
                    node.id());
              }
              if (page.size() == NODES_PER_PAGE) {
                pages.add(page.take(page.size()));
              }
            });
    pages.add(page.take(page.size()));
    return pages;
  }

  /**
   * The relationships that start at the first of these nodes, as its id, its start's and its end's.
   * The page ends with the node that fills it, so the heap never holds the whole graph.
   */
  public Page.Packed relationships(byte[] starts, long limit) {
    LongBuffer nodes = PartCodec.littleEndian(starts).asLongBuffer();
    Page page = new Page(properties);
    while (nodes.hasRemaining() && page.size() < limit) {
      cancellation.check();
      long start = nodes.get();
      try (var outgoing =
          projection.relationships(Ids.node(transaction, start), Direction.OUTGOING)) {
        for (Relationship one : outgoing) {
          page.add(
              name -> one.getProperty(name, null), Ids.of(one), start, Ids.of(one.getEndNode()));
        }
      } catch (NotFoundException deleted) {
        continue;
      }
    }
    return page.take(nodes.position());
  }

  private String elementId(long node) {
    try {
      return Ids.node(transaction, node).getElementId();
    } catch (NotFoundException deleted) {
      return null;
    }
  }
}
