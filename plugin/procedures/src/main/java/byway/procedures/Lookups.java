package byway.procedures;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.UserFunction;

/** The procedures and functions that answer from an index. */
public final class Lookups extends Injected {
  private static final int ROWS_PER_CHECK = 64;

  @Procedure(name = "byway.distance", mode = Mode.READ)
  @Description("The distance from source to target under the failures and changes in config.")
  @NotThreadSafe
  public Stream<Rows.Distance> distance(
      @Name("index") String index,
      @Name("source") Object source,
      @Name("target") Object target,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Stream.of(
        new Rows.Distance(
            ask(index, config, Config.DISTANCE, question -> question.distance(source, target))));
  }

  @Procedure(name = "byway.route", mode = Mode.READ)
  @Description("A path from source to target under the failures and changes in config.")
  @NotThreadSafe
  public Stream<Rows.Route> route(
      @Name("index") String index,
      @Name("source") Object source,
      @Name("target") Object target,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(
        index,
        config,
        Config.ROUTE,
        question -> Stream.of(new Answers(question).route(source, target)));
  }

  @Procedure(name = "byway.matrix", mode = Mode.READ)
  @Description("The distance from each source to each target under one set of failures.")
  @NotThreadSafe
  public Stream<Rows.Cell> matrix(
      @Name("index") String index,
      @Name("sources") List<Object> sources,
      @Name("targets") List<Object> targets,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return streamed(
        ask(
            index,
            config,
            Config.CHANGES,
            question -> new Answers(question).matrix(sources, targets)));
  }

  @Procedure(name = "byway.critical", mode = Mode.READ)
  @Description("Each relationship of the route by the detour that its failure causes, worst first.")
  @NotThreadSafe
  public Stream<Rows.Critical> critical(
      @Name("index") String index,
      @Name("source") Object source,
      @Name("target") Object target,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(
        index, config, Config.CHANGES, question -> new Answers(question).critical(source, target))
        .stream();
  }

  @Procedure(name = "byway.reach", mode = Mode.READ)
  @Description("Every node within the limit of a source, nearest first, with its nearest source.")
  @NotThreadSafe
  public Stream<Rows.Reached> reach(
      @Name("index") String index,
      @Name("sources") List<Object> sources,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return streamed(
        ask(index, config, Config.REACH, question -> new Answers(question).reach(sources)));
  }

  @Procedure(name = "byway.affected", mode = Mode.READ)
  @Description("The nodes whose distance from the nearest source changes, those cut off first.")
  @NotThreadSafe
  public Stream<Rows.Affected> affected(
      @Name("index") String index,
      @Name("sources") List<Object> sources,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return streamed(
        ask(index, config, Config.AFFECTED, question -> new Answers(question).affected(sources)));
  }

  @UserFunction("byway.keeps")
  @Description("Whether the backbone of a spanner or adjacency index keeps the relationship.")
  @NotThreadSafe
  public Boolean keeps(
      @Name("index") String index,
      @Name("relationship") Object relationship,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return relationship == null
        ? null
        : ask(index, config, Config.PLAIN, question -> question.keeps(relationship));
  }

  @UserFunction("byway.describe")
  @Description("What the index stores about the node, such as its clusters.")
  @NotThreadSafe
  public Map<String, Object> describe(
      @Name("index") String index,
      @Name("node") Object node,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return node == null
        ? null
        : ask(index, config, Config.PLAIN, question -> new Answers(question).describe(node));
  }

  private <T> T ask(
      String index, Map<String, Object> config, List<String> keys, Function<Question, T> question) {
    return Question.ask(caller(), index, Config.of(config, keys), question);
  }

  private <R> Stream<R> streamed(Answers.Table<R> table) {
    return IntStream.range(0, table.size())
        .mapToObj(
            at -> {
              if (at % ROWS_PER_CHECK == 0) {
                guard.check();
              }
              return table.row().apply(at);
            });
  }
}
