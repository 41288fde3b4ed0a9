package org.multifair.model.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;

/// Reduces the limits to a feasible flow problem with O(leaves × items) arcs. An item's copies flow
/// down through the nodes that limit that item alone, along an assignment arc to a leaf, through
/// that leaf's laminar family of item sets, and up the tree through the limits on all the items.
///
/// A limit that has credits or is not laminar is relaxed, so every allocation within the limits is
/// a flow. A cut therefore proves infeasibility, while a flow must be verified by the checker.
final class LimitNetwork {
  /// An arc takes about 30 bytes.
  private static final long MAX_ASSIGNMENT_ARCS = 5_000_000;

  /// Up to this size the flow is fast, and its cut gives the most precise explanation.
  private static final int SMALL_NETWORK_ARCS = 10_000;

  /// The bounds that a limit implies for the number of goods of `items`, which are item indices.
  @SuppressWarnings("ArrayRecordComponent")
  private record CountRange(int[] items, int min, int max) {}

  private final Instance instance;
  private final Hierarchy tree;
  private final DistinctItems items;
  private final int[] allItems;
  private final int[] leaves;
  private final CancellationToken cancellationToken;
  private final InfeasibilityExplainer explainer;

  /// Vertex n is node n, and arc n leads from node n to its parent, or from the root to the sink.
  private final BoundedFlow network;

  private final int sink;
  private final int[] sources;

  /// Per leaf index and item, the arc that carries the leaf's copies.
  private final int[][] assignmentArcs;

  /// The only arc into each vertex between a source and its assignment arcs.
  private final Map<Integer, Integer> incomingArcs = new HashMap<>();

  /// The only arc out of each vertex after the assignment arcs.
  private final Map<Integer, Integer> outgoingArcs = new HashMap<>();

  /// The node and items of each arc with a positive lower bound.
  private final Map<Integer, InfeasibilityExplainer.NodeItems> lowerBoundedArcs = new TreeMap<>();

  private LimitNetwork(
      Instance instance, InfeasibilityExplainer explainer, CancellationToken cancellationToken) {
    this.instance = instance;
    this.explainer = explainer;
    this.cancellationToken = cancellationToken;
    tree = instance.hierarchy();
    items = new DistinctItems(instance);
    leaves = tree.leaves();
    network =
        new BoundedFlow(
            tree.size() + (leaves.length + 1) * items.getItemCount(), cancellationToken);
    IntStream.range(0, tree.size()).forEach(_ -> network.addVertex(0));
    sink = network.addVertex(-instance.itemCount());
    sources = new int[items.getItemCount()];
    Arrays.setAll(sources, itemIndex -> network.addVertex(items.getCopyCount(itemIndex)));
    assignmentArcs = new int[leaves.length][];
    allItems = IntStream.range(0, items.getItemCount()).toArray();
    addTreeArcs();
    addItemArcs();
  }

  /// Repairs `start` to satisfy the limits, and completes it unless `allowPartial` is set.
  static FeasibilityResult repairAllocation(
      Allocation start, boolean allowPartial, CancellationToken cancellationToken) {
    if ((allowPartial || start.isComplete()) && Checker.brokenLimits(start).isEmpty()) {
      return new FeasibilityResult.Feasible(start);
    }
    Instance instance = start.instance();
    InfeasibilityExplainer explainer = new InfeasibilityExplainer(instance);
    Optional<FeasibilityResult> result = explainer.findUnreachableLowerBound();
    long arcCount = (long) instance.distinctItems().length * instance.hierarchy().leafCount();
    if (result.isEmpty() && !allowPartial && arcCount > SMALL_NETWORK_ARCS) {
      result = explainer.findCapacityShortage();
    }
    if (result.isEmpty() && arcCount <= MAX_ASSIGNMENT_ARCS) {
      result =
          new LimitNetwork(instance, explainer, cancellationToken).solveFlow(start, allowPartial);
    }
    return result
        .or(() -> allowPartial ? Optional.empty() : explainer.findExceededUpperBound())
        .orElseGet(FeasibilityResult.Unknown::new);
  }

  /// Returns the limits as ranges of good counts, by node or [Limit#EACH_LEAF].
  private Map<Integer, List<CountRange>> collectRangesByNode() {
    Map<Integer, List<CountRange>> ranges = new HashMap<>();
    for (Limit limit : instance.limits()) {
      cancellationToken.throwIfCancelled();
      int[] countedItems = limit.items() == null ? allItems : explainer.getCountedItems(limit);
      CountRange range =
          new CountRange(
              countedItems,
              LimitTracker.computeMinGoodCount(limit),
              LimitTracker.computeMaxGoodCount(limit));
      // The upper bounds of the assignment arcs already enforce a limit of 0.
      if (countedItems.length > 0 && (range.min() > 0 || range.max() > 0)) {
        ranges.computeIfAbsent(limit.node(), _ -> new ArrayList<>()).add(range);
      }
    }
    return ranges;
  }

  private List<CountRange> getRangesOfNode(int node, Map<Integer, List<CountRange>> ranges) {
    List<CountRange> nodeRanges = ranges.getOrDefault(node, List.of());
    List<CountRange> eachLeafRanges =
        tree.isLeaf(node) ? ranges.getOrDefault(Limit.EACH_LEAF, List.of()) : List.of();
    return nodeRanges.isEmpty()
        ? eachLeafRanges
        : Stream.concat(eachLeafRanges.stream(), nodeRanges.stream()).toList();
  }

  private void addTreeArcs() {
    int[] capacities = LimitTracker.computeCapacities(instance);
    for (int node = 0; node < tree.size(); node++) {
      outgoingArcs.put(
          node,
          network.addArc(
              node, node == Hierarchy.ROOT ? sink : tree.parent(node), capacities[node]));
    }
  }

  /// Visits the nodes in preorder, so that each takes an item from the nearest limit above it.
  private void addItemArcs() {
    Map<Integer, List<CountRange>> ranges = collectRangesByNode();
    int[][] maxCopies = LimitTracker.computeMaxCopies(instance, instance.distinctItems());
    int[][] inputVertices = new int[tree.size()][];
    for (int node = 0; node < tree.size(); node++) {
      cancellationToken.throwIfCancelled();
      inputVertices[node] = node == Hierarchy.ROOT ? sources : inputVertices[tree.parent(node)];
      List<CountRange> nodeRanges = getRangesOfNode(node, ranges);
      if (tree.isLeaf(node)) {
        addLeaf(node, nodeRanges, inputVertices[node], maxCopies[node]);
      } else if (!nodeRanges.isEmpty()) {
        inputVertices[node] = inputVertices[node].clone();
        addInternalNode(node, nodeRanges, inputVertices[node]);
      }
    }
  }

  /// Inserts a vertex for each single-item limit of `node`, and updates `inputVertices`.
  private void addInternalNode(int node, List<CountRange> ranges, int[] inputVertices) {
    for (CountRange range : ranges) {
      if (range.items().length == 1) {
        int itemIndex = range.items()[0];
        int vertex = network.addVertex(0);
        int arc = network.addArc(inputVertices[itemIndex], vertex, items.getCopyCount(itemIndex));
        incomingArcs.put(vertex, arc);
        inputVertices[itemIndex] = vertex;
        applyRange(arc, node, range);
      } else {
        applyLowerBoundToTotal(node, range);
      }
    }
  }

  /// Adds the item sets of `leaf` in descending order of size. A set is laminar if all its items
  /// have the same smallest enclosing set.
  private void addLeaf(int leaf, List<CountRange> ranges, int[] inputVertices, int[] maxCopies) {
    int[] outputVertices = new int[items.getItemCount()];
    Arrays.fill(outputVertices, leaf);
    List<CountRange> sets =
        ranges.stream()
            .filter(range -> range.items().length > 1)
            .sorted(Comparator.comparingInt(range -> -range.items().length))
            .toList();
    for (CountRange set : sets) {
      int enclosing = outputVertices[set.items()[0]];
      if (set.items().length == items.getItemCount()
          || Arrays.stream(set.items())
              .anyMatch(itemIndex -> outputVertices[itemIndex] != enclosing)) {
        applyLowerBoundToTotal(leaf, set);
        continue;
      }
      int vertex = network.addVertex(0);
      int arc = network.addArc(vertex, enclosing, instance.itemCount());
      outgoingArcs.put(vertex, arc);
      applyRange(arc, leaf, set);
      for (int itemIndex : set.items()) {
        outputVertices[itemIndex] = vertex;
      }
    }
    int[] arcs = new int[items.getItemCount()];
    Arrays.setAll(
        arcs,
        itemIndex ->
            network.addArc(
                inputVertices[itemIndex], outputVertices[itemIndex], maxCopies[itemIndex]));
    assignmentArcs[tree.leafIndex(leaf)] = arcs;
    for (CountRange range : ranges) {
      if (range.items().length == 1) {
        applyRange(arcs[range.items()[0]], leaf, range);
      }
    }
  }

  private void applyRange(int arc, int node, CountRange range) {
    network.tightenBounds(arc, range.min(), range.max());
    if (range.min() > 0) {
      lowerBoundedArcs.put(arc, new InfeasibilityExplainer.NodeItems(node, range.items()));
    }
  }

  /// Relaxes `range` to a lower bound on the total number of goods of `node`.
  private void applyLowerBoundToTotal(int node, CountRange range) {
    applyRange(node, node, new CountRange(allItems, range.min(), Integer.MAX_VALUE));
  }

  /// Returns the result of the flow; empty if the flow violates a relaxed limit.
  private Optional<FeasibilityResult> solveFlow(Allocation start, boolean allowPartial) {
    for (Map.Entry<Integer, InfeasibilityExplainer.NodeItems> entry : lowerBoundedArcs.entrySet()) {
      int arc = entry.getKey();
      if (network.getLowerBound(arc) > network.getUpperBound(arc)) {
        return Optional.of(
            explainer.explainEmptyRange(
                entry.getValue(), network.getLowerBound(arc), network.getUpperBound(arc)));
      }
    }
    loadInitialFlow(start, allowPartial);
    // Test upper bounds alone first, so an explanation cites lower bounds only if they matter.
    if (!network.findFeasibleFlow(false)) {
      return Optional.of(explainUpperBoundCut());
    }
    if (!lowerBoundedArcs.isEmpty() && !network.findFeasibleFlow(true)) {
      return Optional.of(explainLowerBoundCut());
    }
    int[][] counts =
        Arrays.stream(assignmentArcs)
            .map(arcs -> Arrays.stream(arcs).map(network::getFlow).toArray())
            .toArray(int[][]::new);
    Allocation allocation = items.toAllocation(counts);
    return Checker.brokenLimits(allocation).isEmpty()
        ? Optional.of(new FeasibilityResult.Feasible(allocation))
        : Optional.empty();
  }

  /// Sets the flow to `start`. With `allowPartial`, also adds an arc per item from its source to
  /// the sink, for the unallocated copies.
  private void loadInitialFlow(Allocation start, boolean allowPartial) {
    int[][] counts = items.countCopies(start);
    for (int itemIndex = 0; itemIndex < items.getItemCount(); itemIndex++) {
      cancellationToken.throwIfCancelled();
      int unallocated = items.getCopyCount(itemIndex);
      for (int leafIndex = 0; leafIndex < leaves.length; leafIndex++) {
        if (counts[leafIndex][itemIndex] > 0) {
          addFlowThrough(assignmentArcs[leafIndex][itemIndex], counts[leafIndex][itemIndex]);
          unallocated -= counts[leafIndex][itemIndex];
        }
      }
      if (allowPartial) {
        network.addFlow(
            network.addArc(sources[itemIndex], sink, items.getCopyCount(itemIndex)), unallocated);
      }
    }
  }

  /// Adds `copies` along the only path from a source to the sink through `assignmentArc`.
  private void addFlowThrough(int assignmentArc, int copies) {
    for (Integer arc = assignmentArc; arc != null; arc = outgoingArcs.get(network.getHead(arc))) {
      network.addFlow(arc, copies);
    }
    for (Integer arc = incomingArcs.get(network.getTail(assignmentArc));
        arc != null;
        arc = incomingArcs.get(network.getTail(arc))) {
      network.addFlow(arc, copies);
    }
  }

  private FeasibilityResult explainUpperBoundCut() {
    int[] cutItems =
        IntStream.range(0, items.getItemCount())
            .filter(itemIndex -> network.isInCut(sources[itemIndex]))
            .toArray();
    return explainer.explainUpperBoundCut(
        cutItems,
        network.computeCutViolation(),
        itemIndex ->
            Arrays.stream(assignmentArcs)
                .mapToInt(arcs -> network.getUpperBound(arcs[itemIndex]))
                .summaryStatistics());
  }

  private FeasibilityResult explainLowerBoundCut() {
    List<InfeasibilityExplainer.NodeItems> violated = new ArrayList<>();
    long required = 0;
    for (Map.Entry<Integer, InfeasibilityExplainer.NodeItems> entry : lowerBoundedArcs.entrySet()) {
      int arc = entry.getKey();
      if (!network.isInCut(network.getTail(arc)) && network.isInCut(network.getHead(arc))) {
        violated.add(entry.getValue());
        required += network.getLowerBound(arc);
      }
    }
    return explainer.explainLowerBoundCut(violated, required, network.computeCutViolation());
  }
}
