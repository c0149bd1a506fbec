package byway.live;

import byway.projection.Between;
import byway.projection.Projection;
import byway.projection.PropertyValues;
import byway.projection.StoredProjection;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One version of a live index, in pages of columns, for the Python client to build on. */
public final class Download {
  private static final int ROWS_PER_PAGE = 20_000;

  /**
   * The kind is "projection", "nodes" or "links". Nodes come in the order of their ordinals. A link
   * is packed little-endian: its id and its mirror's, its ends' ordinals, and its weights.
   */
  public record Page(String kind, Map<String, Object> columns) {}

  private final LiveGraph live;
  private final Projection projection;
  private final Tables tables;
  private final GraphState graph;

  private Download(LiveGraph live) {
    this.live = live;
    projection = live.projection();
    tables = live.graph.folded();
    graph = new GraphState(tables);
  }

  /** Each page is made when it is read. */
  public static Stream<Page> pages(LiveGraph live) {
    live.lookup(List.of());
    Download download = new Download(live);
    Page head = new Page("projection", StoredProjection.properties(live.projection()));
    return Stream.concat(
        Stream.concat(Stream.of(head), paged(download.tables.nodes, download::nodes)),
        paged(download.tables.relationships, download::links));
  }

  private static Stream<Page> paged(Table table, BiFunction<Integer, Integer, Page> page) {
    return IntStream.iterate(0, start -> start < table.size(), start -> start + ROWS_PER_PAGE)
        .mapToObj(start -> page.apply(start, Math.min(table.size(), start + ROWS_PER_PAGE)));
  }

  private Page nodes(int start, int end) {
    List<Object> keys = new ArrayList<>();
    List<Long> terminals = new ArrayList<>();
    List<Object> elementIds = new ArrayList<>();
    for (int row = start; row < end; row++) {
      Object[] node = tables.nodes.values(row);
      keys.add(PropertyValues.canonical(tables.layout.key(node)));
      elementIds.add(live.elementId(tables.nodes.id(row)));
      if (tables.layout.isTerminal(node)) {
        terminals.add((long) row);
      }
    }
    return new Page("nodes", Map.of("keys", keys, "ids", elementIds, "terminals", terminals));
  }

  private Page links(int start, int end) {
    int[] rows = IntStream.range(start, end).filter(tables::isInside).toArray();
    ByteBuffer packed = ByteBuffer.allocate(40 * rows.length).order(ByteOrder.LITTLE_ENDIAN);
    List<Object> linkIds = new ArrayList<>();
    for (int row : rows) {
      Between link = graph.link(tables.relationships.id(row));
      packed.putLong(link.id()).putLong(link.mirror());
      packed.putInt(tables.incidence.start(row)).putInt(tables.incidence.end(row));
      packed.putDouble(link.ways().forward()).putDouble(link.ways().backward());
      if (projection.linkIdProperty() != null) {
        linkIds.add(link.ways().linkId());
      }
    }
    Map<String, Object> kept = new HashMap<>();
    for (String property : projection.keep()) {
      Column column = tables.relationships.column(tables.layout.columnOf(property));
      kept.put(property, IntStream.of(rows).mapToObj(column::get).toList());
    }
    return new Page("links", Map.of("packed", packed.array(), "linkIds", linkIds, "kept", kept));
  }
}
