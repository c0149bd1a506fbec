package byway.procedures;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.UserFunction;

/** The procedures and functions that answer from an index. */
public final class Lookups extends Injected {
  @Procedure(name = "byway.distance", mode = Mode.READ)
  @Description(
      "The distance from source to target without the failedRelationships and failedNodes.")
  @NotThreadSafe
  public Stream<Rows.Distance> distance(
      @Name("index") String index,
      @Name("source") Object source,
      @Name("target") Object target,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(index, config, question -> Stream.of(question.distance(source, target)));
  }

  @Procedure(name = "byway.route", mode = Mode.READ)
  @Description("A path from source to target without the failedRelationships and failedNodes.")
  @NotThreadSafe
  public Stream<Rows.Route> route(
      @Name("index") String index,
      @Name("source") Object source,
      @Name("target") Object target,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(index, config, question -> Stream.of(question.route(source, target)));
  }

  @Procedure(name = "byway.matrix", mode = Mode.READ)
  @Description("The distance from each source to each target under one set of failures.")
  @NotThreadSafe
  public Stream<Rows.Cell> matrix(
      @Name("index") String index,
      @Name("sources") List<Object> sources,
      @Name("targets") List<Object> targets,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(index, config, question -> question.matrix(sources, targets));
  }

  @Procedure(name = "byway.critical", mode = Mode.READ)
  @Description("Each relationship of the route by the detour that its failure causes, worst first.")
  @NotThreadSafe
  public Stream<Rows.Critical> critical(
      @Name("index") String index,
      @Name("source") Object source,
      @Name("target") Object target,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(index, config, question -> question.critical(source, target)).stream();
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
        : Question.ask(
            caller(),
            index,
            Config.withoutFailures(config),
            question -> question.keeps(relationship));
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
        : Question.ask(
            caller(), index, Config.withoutFailures(config), question -> question.describe(node));
  }

  private <T> T ask(String index, Map<String, Object> config, Function<Question, T> question) {
    return Question.ask(caller(), index, Config.withFailures(config), question);
  }
}
