package byway.procedures;

import byway.indexed.IndexedGraph;
import byway.indexed.Link;
import byway.lookup.Affected;
import byway.lookup.Bounds;
import byway.lookup.Detour;
import byway.lookup.Reach;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/** A question's answers as rows of the database's own nodes and relationships. */
final class Answers {
  /** Rows that are made as they are read, after the index has been let go. */
  record Table<R>(int size, IntFunction<R> row) {}

  private final Question question;
  private final Entities entities;

  Answers(Question question) {
    this.question = question;
    entities = question.entities;
  }

  Rows.Route route(Object source, Object target) {
    Question.Itinerary route = question.route(source, target);
    if (route == null) {
      return new Rows.Route(null, null, null, null);
    }
    List<Node> nodes = Arrays.stream(route.nodes()).mapToObj(this::node).toList();
    List<Question.Hop> hops = route.hops();
    return new Rows.Route(
        route.distance(),
        new StoredPath(nodes, relationships(hops)),
        hops.stream().map(Question.Hop::linkId).toList(),
        hops.stream().map(Question.Hop::weight).toList());
  }

  Table<Rows.Cell> matrix(List<Object> sources, List<Object> targets) {
    int[] starts = entities.ordinals(sources, "sources");
    int[] ends = entities.ordinals(targets, "targets");
    Bounds[] cells = question.matrix(starts, ends);
    IntFunction<Node> rows = nodes(starts);
    IntFunction<Node> columns = nodes(ends);
    return new Table<>(
        cells.length,
        at ->
            new Rows.Cell(
                rows.apply(at / ends.length), columns.apply(at % ends.length), cells[at]));
  }

  List<Rows.Critical> critical(Object source, Object target) {
    return question.critical(source, target).stream().map(this::row).toList();
  }

  Table<Rows.Reached> reach(List<Object> sources) {
    int[] starts = entities.ordinals(sources, "sources");
    Reach reach = question.reach(starts);
    IntFunction<Node> nodes = nodes(reach.nodes());
    IntFunction<Node> nearest = nodes(starts);
    return new Table<>(
        reach.nodes().length,
        at ->
            new Rows.Reached(
                nodes.apply(at), reach.distances()[at], nearest.apply(reach.nearest()[at])));
  }

  Table<Rows.Affected> affected(List<Object> sources) {
    Affected affected = question.affected(entities.ordinals(sources, "sources"));
    IntFunction<Node> nodes = nodes(affected.nodes());
    return new Table<>(
        affected.nodes().length,
        at -> {
          Double after = Rows.finite(affected.after()[at]);
          return new Rows.Affected(
              nodes.apply(at), Rows.finite(affected.before()[at]), after, after != null);
        });
  }

  /** Null for a node outside the projection. */
  Map<String, Object> describe(Object node) {
    int ordinal = question.graph.ordinal(entities.node(node, "The second argument"));
    return ordinal == IndexedGraph.ABSENT ? null : question.describe(ordinal);
  }

  private Rows.Critical row(Question.Critical critical) {
    Detour detour = critical.detour();
    Double distance = Rows.finite(detour.distance());
    return new Rows.Critical(
        relationship(critical.hop()),
        distance,
        Rows.finite(detour.detour()),
        distance != null,
        critical.hop().linkId());
  }

  private Node node(int ordinal) {
    return entities.nodeWithId(question.graph.nodeId(ordinal));
  }

  private IntFunction<Node> nodes(int[] ordinals) {
    long[] ids = question.each(ordinals).mapToLong(question.graph::nodeId).toArray();
    return at -> entities.nodeWithId(ids[at]);
  }

  private List<Relationship> relationships(List<Question.Hop> hops) {
    Set<Link> taken = new HashSet<>();
    List<Relationship> relationships = new ArrayList<>();
    for (Question.Hop hop : hops) {
      Relationship one = relationship(hop);
      boolean repeated = hop.link() != null && !taken.add(hop.link());
      relationships.add(repeated ? VirtualRelationship.repeating(one) : one);
    }
    return relationships;
  }

  private Relationship relationship(Question.Hop hop) {
    return hop.link() == null
        ? VirtualRelationship.added(node(hop.from()), node(hop.to()))
        : entities.relationshipWithId(hop.link().relationship());
  }
}
