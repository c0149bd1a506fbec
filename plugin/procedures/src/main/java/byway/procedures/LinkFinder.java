package byway.procedures;

import byway.indexed.IndexedGraph;
import byway.indexed.Link;
import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.projection.PropertyValues;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.NotFoundException;

/** Finds the links that an argument names, and those that fail with them. */
record LinkFinder(IndexedGraph graph, Entities entities, Consumer<String> warnings) {
  /** The link of a relationship or its element id. None if it is outside the projection. */
  List<Link> ofRelationship(Object value, String role) {
    try {
      Link link = graph.link(entities.relationship(value, role));
      return link == null ? List.of() : List.of(link);
    } catch (NotFoundException deleted) {
      throw new BywayException(Code.UNKNOWN_LINK, role + " has been deleted.");
    }
  }

  /**
   * [a, b] names each link that leads from a to b, and [a, b, weight] the first of that weight that
   * is not taken. If there is none, they name the closed links between those nodes.
   */
  List<Link> ofEnds(List<?> ends, String role, Set<Link> taken) {
    if (ends.size() != 2 && ends.size() != 3) {
      throw new BywayException(
          "%s must be a relationship, [a, b] or [a, b, weight], not %s.".formatted(role, ends));
    }
    int from = entities.ordinal(ends.get(0), "A node that names a link");
    int to = entities.ordinal(ends.get(1), "A node that names a link");
    double weight = ends.size() == 2 ? Double.NaN : Changes.weight(ends.get(2), role);
    boolean directed = graph.projection().directed();
    List<Link> between = graph.between(from, to);
    List<Link> leading =
        between.stream().filter(link -> link.weightFrom(from, directed) != Link.CLOSED).toList();
    List<Link> named =
        leading.stream()
            .filter(link -> Double.isNaN(weight) || link.weightFrom(from, directed) == weight)
            .toList();
    if (!named.isEmpty()) {
      return Double.isNaN(weight)
          ? named
          : named.stream().filter(link -> !taken.contains(link)).limit(1).toList();
    }
    String edge =
        "from %s to %s%s"
            .formatted(
                entities.shown(from),
                entities.shown(to),
                Double.isNaN(weight) ? "" : " with the weight " + weight);
    List<Link> closed = between.stream().filter(link -> !link.isOpen()).toList();
    if (closed.isEmpty()) {
      throw new BywayException(Code.UNKNOWN_LINK, "The graph has no edge " + edge + ".");
    }
    if (!leading.isEmpty()) {
      warnings.accept("The edge " + edge + " is taken for the closed link between these nodes.");
    }
    return closed;
  }

  List<Link> ofRelationshipOrEnds(Object value, String role) {
    return Config.isList(value)
        ? ofEnds(PropertyValues.items(value), role, Set.of())
        : ofRelationship(value, role);
  }

  /** None if no link has this id. */
  private List<Link> findId(Object value) {
    Object id = PropertyValues.identifier(value);
    return id == null || graph.projection().linkIdProperty() == null ? List.of() : graph.withId(id);
  }

  List<Link> ofId(Object value) {
    List<Link> links = findId(value);
    if (links.isEmpty()) {
      throw unknownId(value);
    }
    return links;
  }

  /** A link's ends, its relationship or its id. Text is an id before it is an element id. */
  List<Link> ofAnyName(Object value, String role) {
    boolean elementId =
        value instanceof String text && text.matches("\\d+:[\\w-]+:\\d+") && findId(text).isEmpty();
    return elementId || value instanceof Entity || Config.isList(value)
        ? ofRelationshipOrEnds(value, role)
        : ofId(value);
  }

  /** These links, their mirrors, and all that share an id with any of those. */
  Set<Link> together(Collection<Link> named) {
    Set<Link> whole = new LinkedHashSet<>();
    Set<Object> ids = new HashSet<>();
    Deque<Link> waiting = new ArrayDeque<>(named);
    while (!waiting.isEmpty()) {
      Link link = waiting.remove();
      if (!whole.add(link)) {
        continue;
      }
      if (link.id() != null && ids.add(link.id())) {
        waiting.addAll(graph.withId(link.id()));
      }
      if (link.mirror() != Link.UNPAIRED) {
        graph.between(link.start(), link.end()).stream()
            .filter(other -> other.relationship() == link.mirror())
            .forEach(waiting::add);
      }
    }
    return whole;
  }

  private BywayException unknownId(Object value) {
    String shown = PropertyValues.shown(value);
    if (graph.projection().linkIdProperty() == null) {
      return new BywayException(
          Code.UNKNOWN_LINK,
          "The links of the index '%s' have no ids, so it cannot find %s. Name the relationship, or give the index a link id."
              .formatted(graph.name(), shown));
    }
    return new BywayException(
        Code.UNKNOWN_LINK, "The graph has no link %s.%s".formatted(shown, hint(value)));
  }

  private String hint(Object value) {
    Object id = PropertyValues.identifier(value);
    if (id instanceof Long number && !findId(number.toString()).isEmpty()) {
      return " It has the string id '%d'.".formatted(number);
    }
    if (id instanceof String text
        && text.matches("-?\\d{1,18}")
        && !findId(Long.valueOf(text)).isEmpty()) {
      return " It has the id %s, which is no string.".formatted(text);
    }
    return id == null && value != null ? " A link's id is text or an integer." : "";
  }
}
