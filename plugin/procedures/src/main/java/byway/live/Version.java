package byway.live;

import byway.live.Changes.Change;
import byway.lookup.exact.ExactBuilder;
import byway.lookup.exact.ExactLookup;
import byway.lookup.exact.Network;
import byway.projection.Between;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * One state of a projection, and the lookup over it. Nothing in it changes, its sets included.
 *
 * @param problems the relationships that cannot be indexed, which meanwhile have no edges
 */
record Version(
    GraphState graph,
    ExactLookup lookup,
    BitSet terminals,
    SortedSet<Long> problems,
    Counts counts) {

  /** A new base. An `earlier` version, if there is one, lends its node order. */
  static Version built(Tables tables, Version earlier, ExactBuilder builder) {
    Layout layout = tables.layout;
    int nodeCount = tables.nodes.size();
    Edges edges = new Edges(layout.projection().directed(), tables.relationships.size());
    SortedSet<Long> problems = new TreeSet<>();
    Counts[] counts = {new Counts(nodeCount, 0, 0, 0)};
    tables.eachLink(
        (link, start, end) -> {
          edges.add(link.ways(), start, end);
          counts[0] = counts[0].with(link, 1);
          if (hasProblem(link)) {
            problems.add(link.id());
          }
        });
    BitSet terminals = new BitSet();
    for (int node = 0; node < nodeCount && layout.projection().hasTerminals(); node++) {
      terminals.set(node, layout.isTerminal(tables.nodes.values(node)));
    }
    if (earlier != null && earlier.graph.tables.wasAskedByLinkId()) {
      tables.byLinkId();
    }
    Network network = edges.network(nodeCount, terminals);
    ExactLookup lookup =
        earlier == null
            ? builder.build(network)
            : builder.rebuild(network, earlier.lookup, earlier.ordinalsIn(tables));
    return new Version(new GraphState(tables), lookup, terminals, problems, counts[0]);
  }

  /** The version after these transactions, at a cost that follows the changes and not the graph. */
  Version with(List<Changes> transactions) {
    if (transactions.isEmpty()) {
      return this;
    }
    GraphState next = new GraphState(graph, transactions);
    Set<Long> touched = new HashSet<>();
    Set<Long> touchedNodes = new HashSet<>();
    for (Changes changes : transactions) {
      changes.relationships().stream().map(Change::id).forEach(touched::add);
      changes.nodes().stream().map(Change::id).forEach(touchedNodes::add);
    }
    if (graph.layout.projection().pairMirrors()) {
      touched.addAll(parallelTo(touched, graph, next));
    }
    int newNodes = 0;
    BitSet nextTerminals = terminals;
    for (long id : touchedNodes) {
      Object[] before = graph.node(id);
      Object[] after = next.node(id);
      if (before == null != (after == null)) {
        newNodes += after == null ? -1 : 1;
        touched.addAll(next.around(id));
      }
      if (isTerminal(before) != isTerminal(after)) {
        nextTerminals = nextTerminals == terminals ? (BitSet) terminals.clone() : nextTerminals;
        nextTerminals.set(next.ordinalEvenIfGone(id), isTerminal(after));
      }
    }
    ExactLookup widened =
        nextTerminals == terminals && next.ordinalCount() == graph.ordinalCount()
            ? lookup
            : lookup.withNodes(next.ordinalCount(), nextTerminals);
    return new Version(next, widened, nextTerminals, problems, counts.withNodes(newNodes))
        .relinked(graph, touched);
  }

  long heapBytes() {
    return graph.tables.heapBytes() + lookup.heapBytes();
  }

  /** Takes out what these relationships were before, and puts in what they are. */
  private Version relinked(GraphState earlier, Set<Long> touched) {
    boolean directed = graph.layout.projection().directed();
    Edges lost = new Edges(directed, touched.size());
    Edges gained = new Edges(directed, touched.size());
    SortedSet<Long> nextProblems = problems;
    Counts nextCounts = counts;
    for (long id : touched) {
      Between before = earlier.link(id);
      Between after = graph.link(id);
      nextCounts = nextCounts.with(before, -1).with(after, 1);
      if (!sameEdges(before, after)) {
        addEdges(before, lost);
        addEdges(after, gained);
      }
      if (hasProblem(before) != hasProblem(after)) {
        nextProblems = nextProblems == problems ? new TreeSet<>(problems) : nextProblems;
        if (!nextProblems.remove(id)) {
          nextProblems.add(id);
        }
      }
    }
    ExactLookup changed =
        lost.isEmpty() && gained.isEmpty()
            ? lookup
            : lookup.changed(lost.failures(), gained.additions());
    return new Version(graph, changed, terminals, nextProblems, nextCounts);
  }

  private void addEdges(Between link, Edges edges) {
    if (link != null) {
      edges.add(
          link.ways(), graph.ordinalEvenIfGone(link.start()), graph.ordinalEvenIfGone(link.end()));
    }
  }

  /** A change to one relationship may give any that is parallel to it another mirror. */
  private static List<Long> parallelTo(Set<Long> ids, GraphState before, GraphState after) {
    List<Long> parallel = new ArrayList<>();
    for (long id : ids) {
      for (GraphState state : List.of(before, after)) {
        Object[] row = state.relationship(id);
        if (row != null) {
          state
              .between((Long) row[Layout.START], (Long) row[Layout.END])
              .forEach(link -> parallel.add(link.id()));
        }
      }
    }
    return parallel;
  }

  /** For each of this version's ordinals, that in the tables or -1. Null if all are the same. */
  private int[] ordinalsIn(Tables tables) {
    if (graph.ordinalCount() == tables.nodes.size() && graph.tables.nodes.hasIdsOf(tables.nodes)) {
      return null;
    }
    int[] ordinals = new int[graph.ordinalCount()];
    Arrays.setAll(ordinals, ordinal -> Math.max(-1, tables.nodes.row(graph.nodeId(ordinal))));
    return ordinals;
  }

  private boolean isTerminal(Object[] node) {
    return node != null && graph.layout.isTerminal(node);
  }

  private static boolean sameEdges(Between one, Between other) {
    return one != null
        && other != null
        && one.start() == other.start()
        && one.end() == other.end()
        && one.ways().forward() == other.ways().forward()
        && one.ways().backward() == other.ways().backward();
  }

  private static boolean hasProblem(Between link) {
    return link != null && link.ways().problem() != null;
  }
}
