package byway.lookup;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.NullNode;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Java gives the answers that Python recorded, from the files that Python stored. */
class VectorsTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  static List<String> names() throws IOException {
    try (var files = Files.list(StoredFile.VECTORS)) {
      return files
          .map(path -> path.getFileName().toString())
          .filter(name -> name.endsWith(".byway"))
          .map(name -> name.replace(".byway", ""))
          .sorted()
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("names")
  void givesTheRecordedAnswers(String name) throws IOException {
    StoredFile file = new StoredFile(StoredFile.VECTORS.resolve(name + ".byway"));
    JsonNode vector = JSON.readTree(StoredFile.VECTORS.resolve(name + ".json").toFile());
    assertFalse(vector.get("distances").isEmpty() && vector.get("keeps").isEmpty());
    Lookup lookup =
        Methods.decoder(file.method())
            .map(decoder -> overLabels(decoder, file))
            .orElseGet(() -> Methods.open(file.method(), file));
    for (JsonNode question : vector.get("distances")) {
      checkDistance(lookup, file.directed(), question, vector.get("routes").asBoolean());
    }
    for (JsonNode changes : vector.path("changes")) {
      checkChanges(lookup, file, changes);
    }
    for (JsonNode question : vector.get("keeps")) {
      Failures edge = failures(List.of(question.get("edge")), List.of(), file.directed());
      boolean kept = lookup.keeps(edge.sources()[0], edge.targets()[0], edge.weights()[0]);
      assertEquals(question.get("kept").asBoolean(), kept, question.toString());
    }
    for (JsonNode expected : vector.get("describe")) {
      int node = expected.get("ordinal").asInt();
      Map<String, Object> described = new HashMap<>(lookup.describe(node));
      described.put("ordinal", node);
      String camelCase =
          Pattern.compile("_([a-z])(?=\\w*\":)")
              .matcher(expected.toString())
              .replaceAll(match -> match.group(1).toUpperCase());
      assertEquals(JSON.readTree(camelCase), JSON.readTree(JSON.writeValueAsString(described)));
    }
  }

  private static void checkDistance(
      Lookup lookup, boolean directed, JsonNode question, boolean routes) {
    int source = question.get("source").asInt();
    int target = question.get("target").asInt();
    Failures failures =
        failures(question.get("failed_edges"), question.get("failed_nodes"), directed);
    try (Outage outage = new Outage(lookup, failures, Cancellation.NEVER)) {
      Bounds cell = outage.matrix(new int[] {target, source}, new int[] {source, target})[3];
      check(question, "distance", cell.distance());
      check(question, "lower_bound", cell.lowerBound());
    }
    try (Outage outage = new Outage(lookup, failures, Cancellation.NEVER)) {
      Bounds bounds = outage.bounds(source, target);
      check(question, "distance", bounds.distance());
      check(question, "lower_bound", bounds.lowerBound());
      if (routes) {
        Route route = outage.route(source, target);
        check(question, "distance", route == null ? Double.POSITIVE_INFINITY : route.distance());
        if (question.has("route")) {
          assertEquals(
              question.get("route"),
              JSON.valueToTree(route == null ? NullNode.instance : route.nodes()),
              question.toString());
        }
      }
    }
  }

  private static void checkChanges(Lookup lookup, StoredFile file, JsonNode changes) {
    Failures failures =
        failures(changes.get("failed_edges"), changes.get("failed_nodes"), file.directed());
    Failures added = failures(changes.get("added_edges"), List.of(), file.directed());
    Additions additions = new Additions(added.sources(), added.targets(), added.weights());
    try (Outage outage = new Outage(lookup, failures, additions, Cancellation.NEVER)) {
      for (JsonNode question : changes.get("distances")) {
        int source = question.get("source").asInt();
        Bounds bounds = outage.bounds(source, question.get("target").asInt(), limit(question));
        check(question, "distance", bounds.distance());
      }
      for (JsonNode question : changes.get("reach")) {
        int[] sources = JSON.convertValue(question.get("sources"), int[].class);
        boolean towards = question.get("towards").asBoolean();
        checkReach(question, outage.reach(sources, limit(question), towards, file.nodeCount()));
      }
    }
  }

  private static void checkReach(JsonNode question, Reach reach) {
    int[] nodes = JSON.convertValue(question.get("nodes"), int[].class);
    assertArrayEquals(nodes, Arrays.stream(reach.nodes()).sorted().toArray(), question.toString());
    for (int row = 0; row < nodes.length; row++) {
      int recorded = Arrays.binarySearch(nodes, reach.nodes()[row]);
      assertEquals(question.get("distances").get(recorded).asDouble(), reach.distances()[row]);
      assertEquals(question.get("nearest").get(recorded).asInt(), reach.nearest()[row]);
    }
  }

  private static double limit(JsonNode question) {
    return question.get("limit").asDouble(Double.POSITIVE_INFINITY);
  }

  private static void check(JsonNode question, String field, double actual) {
    double expected = question.get(field).asDouble(Double.POSITIVE_INFINITY);
    assertEquals(
        expected, actual, Double.isFinite(expected) ? expected * 1e-9 : 0, field + question);
  }

  private static Failures failures(
      Iterable<JsonNode> edges, Iterable<JsonNode> nodes, boolean directed) {
    List<JsonNode> rows = new ArrayList<>();
    edges.forEach(rows::add);
    IntStream.Builder down = IntStream.builder();
    nodes.forEach(node -> down.add(node.asInt()));
    int[] sources = new int[rows.size()];
    int[] targets = new int[rows.size()];
    for (int row = 0; row < rows.size(); row++) {
      int tail = rows.get(row).get(0).asInt();
      int head = rows.get(row).get(1).asInt();
      sources[row] = directed ? tail : Math.min(tail, head);
      targets[row] = directed ? head : Math.max(tail, head);
    }
    double[] weights = rows.stream().mapToDouble(row -> row.get(2).asDouble()).toArray();
    return new Failures(sources, targets, weights, down.build().distinct().toArray());
  }

  /** Picks labels from the file as the procedures pick them from nodes and relationships. */
  private static Lookup overLabels(LabelDecoder decoder, StoredFile file) {
    byte[][] nodeLabels = file.runs("node", LabelDecoder.COLUMN);
    byte[][] edgeLabels = file.runs("edge", LabelDecoder.COLUMN);
    int[] sources = file.array("edge_sources").ints();
    int[] targets = file.array("edge_targets").ints();
    double[] weights = file.array("edge_weights").doubles();
    return new Lookup() {
      @Override
      public View without(Failures failures, Cancellation cancellation) {
        List<byte[]> failed = new ArrayList<>();
        for (int next = 0; next < failures.sources().length; next++) {
          int row = next;
          IntStream.range(0, sources.length)
              .filter(
                  e ->
                      sources[e] == failures.sources()[row]
                          && targets[e] == failures.targets()[row])
              .filter(e -> weights[e] == failures.weights()[row] && !failed.contains(edgeLabels[e]))
              .findFirst()
              .ifPresent(e -> failed.add(edgeLabels[e]));
        }
        LabelDecoder.Decoded decoded = decoder.without(failed, cancellation);
        return (source, target) -> decoded.bounds(nodeLabels[source], nodeLabels[target]);
      }

      @Override
      public long heapBytes() {
        return 0;
      }
    };
  }
}
