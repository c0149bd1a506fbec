package byway.procedures;

import byway.cache.Indexes;
import byway.lookup.Affected;
import byway.lookup.Bounds;
import byway.lookup.BywayException;
import byway.lookup.Reach;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.UserFunction;

/**
 * Every question of the Python client in one call and one row, so that the keys, weights and ids of
 * an answer all come from one state of the graph. `byway.bridge.client.plugin` is the other end.
 */
public final class ClientCalls extends Injected {
  private static final String NUMBER = "([-+]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?)";
  private static final Pattern POINT = Pattern.compile("[(,]\\s*+" + NUMBER + "\\s++" + NUMBER);

  /**
   * The row of byway.internal.ask.
   *
   * @param labels with `key`, what tells the client whether it looked for its keys in the right
   *     place
   */
  public record Reply(List<Object> answer, List<String> warnings, List<String> labels, String key) {
    Reply(List<Object> answer, Question question) {
      this(
          answer,
          question.warnings,
          question.graph.projection().labels(),
          question.graph.projection().keyProperty());
    }
  }

  @Procedure(name = "byway.internal.ask", mode = Mode.READ)
  @Description("Private to the Python client: any question, in terms of keys.")
  @NotThreadSafe
  public Stream<Reply> ask(
      @Name("index") String index,
      @Name("question") String kind,
      @Name("arguments") List<Object> arguments,
      @Name("config") Map<String, Object> config,
      @Name("keyed") List<List<Object>> keyed) {
    Reply reply =
        Indexes.ask(
            caller(),
            index,
            new Config(config).flag("allowStale"),
            graph -> {
              References references = new References(transaction, graph, keyed);
              List<?> given = references.resolved(arguments);
              Question question =
                  new Question(caller(), graph, new Config(references.resolved(config)));
              return new Reply(answer(question, kind, given), question);
            });
    return Stream.of(reply);
  }

  @UserFunction("byway.internal.near")
  @Description("Private to the Python client: whether a geometry in WKT may touch a box.")
  public Boolean near(
      @Name("wkt") String wkt, @Name("low") List<Double> low, @Name("high") List<Double> high) {
    if (wkt == null) {
      return null;
    }
    List<DoubleSummaryStatistics> axes =
        List.of(new DoubleSummaryStatistics(), new DoubleSummaryStatistics());
    for (Matcher point = POINT.matcher(wkt); point.find(); ) {
      axes.get(0).accept(Double.parseDouble(point.group(1)));
      axes.get(1).accept(Double.parseDouble(point.group(2)));
    }
    // Text without a point goes to the client, which says what is wrong with it.
    return axes.get(0).getCount() == 0
        || IntStream.range(0, 2)
            .allMatch(
                axis ->
                    axes.get(axis).getMax() >= low.get(axis)
                        && axes.get(axis).getMin() <= high.get(axis));
  }

  private static List<Object> answer(Question question, String kind, List<?> given) {
    return switch (kind) {
      case "distance" -> bounds(question.distance(given.get(0), given.get(1)));
      case "distances" ->
          List.of(packed(question.distances(nodes(question, given, 0), nodes(question, given, 1))));
      case "matrix" -> cells(question.matrix(nodes(question, given, 0), nodes(question, given, 1)));
      case "route" -> route(question, question.route(given.get(0), given.get(1)));
      case "critical" ->
          question.critical(given.get(0), given.get(1)).stream()
              .<Object>map(critical -> critical(question, critical))
              .toList();
      case "reach" -> reach(question, nodes(question, given, 0));
      case "affected" -> affected(question, question.affected(nodes(question, given, 0)));
      case "keeps" -> List.of(question.keeps(given.get(0)));
      case "describe" ->
          List.of(question.describe(question.entities.ordinal(given.get(0), "The node")));
      default ->
          throw new BywayException("This plugin has no question '%s'. Upgrade it.".formatted(kind));
    };
  }

  private static int[] nodes(Question question, List<?> given, int place) {
    return question.entities.ordinals(
        (List<?>) given.get(place), place == 0 ? "sources" : "targets");
  }

  private static List<Object> bounds(Bounds bounds) {
    return List.of(bounds.distance(), bounds.lowerBound());
  }

  private static List<Object> cells(Bounds[] cells) {
    return List.of(packed(Arrays.stream(cells).mapToDouble(Bounds::distance).toArray()));
  }

  private static List<Object> route(Question question, Question.Itinerary route) {
    if (route == null) {
      return List.of(Double.POSITIVE_INFINITY, List.of(), List.of(), List.of());
    }
    return List.of(
        route.distance(),
        keys(question, route.nodes()),
        route.hops().stream().map(Question.Hop::weight).toList(),
        route.hops().stream().map(Question.Hop::linkId).toList());
  }

  private static List<Object> critical(Question question, Question.Critical critical) {
    Question.Hop hop = critical.hop();
    return Arrays.asList(
        question.graph.key(hop.from()),
        question.graph.key(hop.to()),
        hop.weight(),
        critical.detour().distance(),
        critical.detour().detour(),
        hop.linkId());
  }

  private static List<Object> reach(Question question, int[] sources) {
    Reach reach = question.reach(sources);
    ByteBuffer nearest = ByteBuffer.allocate(Integer.BYTES * reach.nearest().length);
    nearest.asIntBuffer().put(reach.nearest());
    return List.of(
        keys(question, reach.nodes()),
        packed(reach.distances()),
        keys(question, sources),
        nearest.array());
  }

  private static List<Object> affected(Question question, Affected affected) {
    return List.of(
        keys(question, affected.nodes()), packed(affected.before()), packed(affected.after()));
  }

  private static List<Object> keys(Question question, int[] ordinals) {
    return question.each(ordinals).mapToObj(question.graph::key).toList();
  }

  /**
   * Big-endian bytes, which a driver passes on whole, where it would decode a list item by item.
   */
  private static byte[] packed(double[] values) {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length);
    bytes.asDoubleBuffer().put(values);
    return bytes.array();
  }
}
