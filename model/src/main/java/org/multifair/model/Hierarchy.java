package org.multifair.model;

import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jgrapht.Graph;
import org.jgrapht.GraphTests;
import org.jgrapht.Graphs;
import org.jgrapht.graph.DefaultEdge;
import org.jgrapht.graph.SimpleDirectedGraph;
import org.jspecify.annotations.Nullable;
import org.multifair.model.internal.storage.NodeNames;

/// A rooted, ordered tree of named, weighted nodes. Immutable.
///
/// Nodes are numbered from 0 in preorder, which is the order of a file: the root is 0, a parent
/// precedes its children, and the subtree of a node is the range from it up to [#end].
public final class Hierarchy implements TreeShape {
  public static final int ROOT = 0;

  private final int[] parents;
  private final int[] depths;
  private final int[] subtreeEnds;
  private final int[] leavesBefore;
  private final int[][] children;
  private final int[] leaves;
  private final NodeNames names;
  private final BigFraction[] weights;
  private final double[] approximateWeights;
  private final Map<Integer, BigFraction> childWeightSums = new ConcurrentHashMap<>();

  private Hierarchy(int[] parents, @Nullable String[] names, @Nullable BigFraction[] weights) {
    int size = parents.length;
    this.parents = parents;
    depths = new int[size];
    subtreeEnds = new int[size];
    int[] degrees = new int[size];
    for (int node = 1; node < size; node++) {
      depths[node] = depths[parents[node]] + 1;
      degrees[parents[node]]++;
    }
    children = new int[size][];
    Arrays.setAll(children, node -> new int[degrees[node]]);
    for (int node = size - 1; node >= 0; node--) {
      int[] childNodes = children[node];
      subtreeEnds[node] =
          childNodes.length == 0 ? node + 1 : subtreeEnds[childNodes[childNodes.length - 1]];
      if (node != ROOT) {
        children[parents[node]][--degrees[parents[node]]] = node;
      }
    }
    leaves = IntStream.range(0, size).filter(node -> subtreeEnds[node] == node + 1).toArray();
    leavesBefore = new int[size + 1];
    for (int node = 0; node < size; node++) {
      leavesBefore[node + 1] = leavesBefore[node] + (isLeaf(node) ? 1 : 0);
    }
    this.names = new NodeNames(names, parents, depths);
    this.weights = resolveWeights(weights);
    approximateWeights = toDoubles(this.weights);
  }

  private Hierarchy(Hierarchy shape, @Nullable BigFraction[] weights) {
    parents = shape.parents;
    depths = shape.depths;
    subtreeEnds = shape.subtreeEnds;
    leavesBefore = shape.leavesBefore;
    children = shape.children;
    leaves = shape.leaves;
    names = shape.names;
    this.weights = resolveWeights(weights);
    approximateWeights = toDoubles(this.weights);
  }

  /// Returns the hierarchy under `root`. A `Node` that occurs several times is copied.
  ///
  /// @throws InputException if a weight is not positive or two siblings share a name
  public static Hierarchy of(Node root) {
    Graph<Integer, DefaultEdge> graph = new SimpleDirectedGraph<>(DefaultEdge.class);
    List<Node> nodes = new ArrayList<>(List.of(root));
    graph.addVertex(0);
    for (int parent = 0; parent < nodes.size(); parent++) {
      for (Node child : nodes.get(parent).children()) {
        graph.addVertex(nodes.size());
        graph.addEdge(parent, nodes.size());
        nodes.add(child);
      }
    }
    return fromGraph(graph, nodes::get);
  }

  /// Returns the hierarchy of a `graph` with edges from parent to child. Children keep the order of
  /// their edges, names are the vertices' strings, and a vertex not in `weights` gets its leaf
  /// count.
  ///
  /// @throws InputException unless `graph` is a tree with all edges directed away from one root
  public static <V, E> Hierarchy of(Graph<V, E> graph, Map<V, BigFraction> weights) {
    return fromGraph(
        graph, (V vertex) -> new Node(vertex.toString(), weights.get(vertex), List.of()));
  }

  private static <V, E> Hierarchy fromGraph(Graph<V, E> graph, Function<V, Node> toNode) {
    GraphTests.requireDirected(graph);
    List<V> roots = graph.vertexSet().stream().filter(v -> graph.inDegreeOf(v) == 0).toList();
    int size = graph.vertexSet().size();
    if (roots.size() != 1) {
      throw new InputException("graph must have exactly one root, but had " + roots);
    }
    if (graph.edgeSet().size() != size - 1 || !GraphTests.isWeaklyConnected(graph)) {
      throw new InputException("graph must be a tree, but has a cycle or a node with two parents");
    }
    int[] parents = new int[size];
    @Nullable String[] names = new String[size];
    @Nullable BigFraction[] weights = new BigFraction[size];
    Deque<Map.Entry<V, Integer>> stack = new ArrayDeque<>();
    stack.push(Map.entry(roots.getFirst(), -1));
    for (int node = 0; node < size; node++) {
      Map.Entry<V, Integer> next = stack.pop();
      Node description = toNode.apply(next.getKey());
      parents[node] = next.getValue();
      names[node] = description.name();
      weights[node] = description.weight();
      for (V child : Graphs.successorListOf(graph, next.getKey()).reversed()) {
        stack.push(Map.entry(child, node));
      }
    }
    return new Hierarchy(parents, names, weights);
  }

  /// Replaces null weights by leaf counts, and checks that all weights are positive.
  private BigFraction[] resolveWeights(@Nullable BigFraction[] declared) {
    BigFraction[] resolved = new BigFraction[declared.length];
    for (int node = 0; node < declared.length; node++) {
      BigFraction weight =
          declared[node] == null ? BigFraction.of(leafCount(node)) : declared[node];
      if (weight.signum() <= 0) {
        throw new InputException(
            "the weight of node \"%s\" must be positive, but was %s"
                .formatted(label(node), Fractions.format(weight)));
      }
      resolved[node] = weight.getDenominator().signum() < 0 ? Alpha.of(weight).fraction() : weight;
    }
    return resolved;
  }

  private static double[] toDoubles(BigFraction[] values) {
    double[] doubles = new double[values.length];
    for (int i = 0; i < doubles.length; i++) {
      BigFraction value = values[i];
      boolean isInteger = value.getDenominator().equals(BigInteger.ONE);
      doubles[i] = isInteger ? value.getNumerator().doubleValue() : value.doubleValue();
    }
    return doubles;
  }

  /// Returns this tree with `newWeights`, indexed by node.
  public Hierarchy withWeights(List<BigFraction> newWeights) {
    if (newWeights.size() != size()) {
      throw new InputException(
          "newWeights must have " + size() + " entries, but had " + newWeights.size());
    }
    return new Hierarchy(this, newWeights.toArray(new BigFraction[0]));
  }

  /// Returns this tree with each node's leaf count as its weight.
  public Hierarchy withLeafCountWeights() {
    return new Hierarchy(this, new BigFraction[size()]);
  }

  /// Returns the number of nodes.
  public int size() {
    return parents.length;
  }

  @Override
  public int parent(int node) {
    return parents[node];
  }

  @Override
  public int[] children(int node) {
    return children[node].clone();
  }

  public int childCount(int node) {
    return children[node].length;
  }

  /// Returns the child of `node` at `childIndex`, counted from 0.
  public int child(int node, int childIndex) {
    return children[node][childIndex];
  }

  @Override
  public boolean isLeaf(int node) {
    return children[node].length == 0;
  }

  /// Returns the first node after the subtree of `node`.
  public int end(int node) {
    return subtreeEnds[node];
  }

  /// Returns whether `node` is `ancestor` or one of its descendants.
  public boolean contains(int ancestor, int node) {
    return ancestor <= node && node < subtreeEnds[ancestor];
  }

  @Override
  public int depth(int node) {
    return depths[node];
  }

  /// Returns the maximum depth of a node.
  public int height() {
    return Arrays.stream(depths).max().orElseThrow();
  }

  @Override
  public int[] leaves() {
    return leaves.clone();
  }

  @Override
  public int[] leaves(int node) {
    return Arrays.copyOfRange(leaves, leavesBefore[node], leavesBefore[subtreeEnds[node]]);
  }

  public int leafCount() {
    return leaves.length;
  }

  public int leafCount(int node) {
    return leavesBefore[subtreeEnds[node]] - leavesBefore[node];
  }

  /// Returns the index in [#leaves()] of the first leaf in the subtree of `node`.
  public int leafIndex(int node) {
    return leavesBefore[node];
  }

  public BigFraction weight(int node) {
    return weights[node];
  }

  /// Returns the weight of `node` over the total weight of its parent's children; 1 for the root.
  public BigFraction share(int node) {
    return node == ROOT
        ? BigFraction.ONE
        : weights[node].divide(
            childWeightSums.computeIfAbsent(
                parents[node],
                parent ->
                    Arrays.stream(children[parent])
                        .mapToObj(this::weight)
                        .reduce(BigFraction.ZERO, BigFraction::add)));
  }

  /// Returns the double nearest to the weight of `node`.
  public double approximateWeight(int node) {
    return approximateWeights[node];
  }

  /// Returns whether every node's weight, except the root's, equals its leaf count.
  public boolean hasLeafCountWeights() {
    return IntStream.range(1, size())
        .allMatch(node -> weights[node].equals(BigFraction.of(leafCount(node))));
  }

  public String name(int node) {
    return names.getName(node);
  }

  /// Returns the name of `node` if it is unique, otherwise its path below the root: `North/Lille`.
  public String label(int node) {
    return names.getLabel(node);
  }

  /// Returns the node whose label or path is `label`.
  public OptionalInt find(String label) {
    return names.findNode(label);
  }

  /// Returns a new graph of the nodes, with edges from parent to child.
  public Graph<Integer, DefaultEdge> toGraph() {
    Graph<Integer, DefaultEdge> graph = new SimpleDirectedGraph<>(DefaultEdge.class);
    for (int node = 0; node < size(); node++) {
      graph.addVertex(node);
      if (node != ROOT) {
        graph.addEdge(parents[node], node);
      }
    }
    return graph;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Hierarchy that
        && Arrays.equals(parents, that.parents)
        && Arrays.equals(weights, that.weights)
        && names.toList().equals(that.names.toList());
  }

  @Override
  public int hashCode() {
    return Objects.hash(Arrays.hashCode(parents), Arrays.hashCode(weights), names.toList());
  }

  /// Returns the names and weights, nested like the nodes: `1:2(2:1, 3:1)`.
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    for (int node = 0; node < size(); node++) {
      text.append(name(node)).append(':').append(Fractions.format(weights[node]));
      boolean isLast = node + 1 == size();
      if (isLeaf(node)) {
        text.append(")".repeat(depths[node] - (isLast ? 0 : depths[node + 1])));
        text.append(isLast ? "" : ", ");
      } else {
        text.append('(');
      }
    }
    return text.toString();
  }
}
