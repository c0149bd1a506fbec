package byway.live;

import byway.lookup.BywayException;
import byway.lookup.Code;
import byway.lookup.Spelling;
import byway.projection.Projection;
import byway.projection.PropertyValues;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Transaction;

/** Looks over a new index for signs of a wrong projection, which gives plausible wrong numbers. */
public final class Review {
  private static final int SAMPLE = 1000;

  private final LiveGraph live;
  private final Projection projection;
  private final Transaction transaction;
  private final Tables tables;
  private final List<String> warnings = new ArrayList<>();

  public Review(LiveGraph live) {
    this.live = live;
    projection = live.projection();
    transaction = live.transaction;
    tables = live.graph.folded();
  }

  /** Refuses what a sync would: a bad weight, and a key that is missing or repeated. */
  void requireFit() {
    BywayException problem = live.problem();
    if (problem != null) {
      String weight = projection.weightProperty();
      boolean mistyped = weight != null && missing(weight) == inside().count();
      throw new BywayException(
          problem.code(), problem.reason() + (mistyped ? " " + nearProperty(weight) : ""));
    }
    String property = projection.keyProperty();
    Map<Object, Integer> rows = new HashMap<>();
    for (int row = 0; property != null && row < tables.nodes.size(); row++) {
      Object value = tables.layout.key(tables.nodes.values(row));
      Object key = PropertyValues.identifier(value);
      if (key == null) {
        throw unfit(
            "Node %s has %s. Correct that, or leave `key` out.",
            elementId(row),
            value == null
                ? "no property `" + property + "`"
                : "`%s` = %s, which is no text or integer"
                    .formatted(property, PropertyValues.shown(value)));
      }
      Integer other = rows.put(key, row);
      if (other != null) {
        throw unfit(
            "Nodes %s and %s both have `%s` = %s, but keys are unique.",
            elementId(other), elementId(row), property, PropertyValues.shown(key));
      }
    }
  }

  /** None of these is an error, since a graph may be empty now and grow. */
  public List<String> warnings() {
    List<String> labels = names(transaction.getAllLabelsInUse(), Label::name);
    unused("node has the label", projection.labels(), labels);
    List<String> types = names(transaction.getAllRelationshipTypesInUse(), RelationshipType::name);
    unused("relationship has the type", projection.types(), types);
    long count = inside().count();
    for (String property : count == 0 ? List.<String>of() : projection.relationshipProperties()) {
      long missing = missing(property);
      if (missing == count && !projection.exclude().containsKey(property)) {
        warn("None of the %d relationships has `%s`. %s", count, property, nearProperty(property));
      } else if (missing > 0
          && property.equals(projection.weightProperty())
          && !Double.isNaN(projection.defaultWeight())) {
        warn("%d of %d relationships lack `%s`, and take the default.", missing, count, property);
      }
    }
    if (!projection.directed() && mostHaveMirrors()) {
      warn(
          "Most links are stored as two opposite relationships, and failing one leaves its twin."
              + " Pass pairMirrors: true to fail them together, or directed: true.");
    }
    return warnings;
  }

  private void unused(String what, List<String> wanted, List<String> used) {
    for (String name : wanted) {
      if (!used.contains(name)) {
        warn("No %s '%s'. %s", what, name, used.isEmpty() ? "" : Spelling.suggestion(name, used));
      }
    }
  }

  private IntStream inside() {
    return IntStream.range(0, tables.relationships.size()).filter(tables::isInside);
  }

  private long missing(String property) {
    Column column = tables.relationships.column(tables.layout.columnOf(property));
    return inside().filter(row -> column.get(row) == null).count();
  }

  private String nearProperty(String property) {
    List<String> others = new ArrayList<>(names(transaction.getAllPropertyKeys(), name -> name));
    others.remove(property);
    String suggestion = Spelling.suggestion(property, others);
    return suggestion.startsWith("Did") ? suggestion : "";
  }

  private boolean mostHaveMirrors() {
    Incidence incidence = tables.incidence;
    int stride = tables.relationships.size() / SAMPLE + 1;
    int[] sample = inside().filter(row -> row % stride == 0).toArray();
    int mirrored = 0;
    for (int row : sample) {
      int start = incidence.start(row);
      int[] parallel = incidence.between(start, incidence.end(row));
      mirrored += Arrays.stream(parallel).anyMatch(one -> incidence.start(one) != start) ? 1 : 0;
    }
    return 2 * mirrored > sample.length;
  }

  private String elementId(int row) {
    return live.elementId(tables.nodes.id(row));
  }

  private void warn(String format, Object... arguments) {
    warnings.add(format.formatted(arguments).strip());
  }

  private static BywayException unfit(String format, Object... arguments) {
    return new BywayException(Code.BAD_PROJECTION, format.formatted(arguments));
  }

  private static <T> List<String> names(Iterable<T> tokens, Function<T, String> name) {
    return StreamSupport.stream(tokens.spliterator(), false).map(name).sorted().toList();
  }
}
