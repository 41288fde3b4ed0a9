package org.multifair.model.limits;

import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;

/// Explains why no allocation satisfies the limits, from a counting argument or from a flow's cut.
final class InfeasibilityExplainer {
  private static final int MAX_LISTED_NAMES = 5;

  /// The goods of `items`, which are item indices, in the bundle of `node`.
  @SuppressWarnings("ArrayRecordComponent")
  record NodeItems(int node, int[] items) {}

  private final Instance instance;
  private final Hierarchy tree;
  private final DistinctItems items;
  private final Map<String, Integer> itemIndices;

  InfeasibilityExplainer(Instance instance) {
    this.instance = instance;
    tree = instance.hierarchy();
    items = new DistinctItems(instance);
    itemIndices = items.getIndicesByName();
  }

  /// Finds a limit whose lower bound exceeds its upper bound or the supply.
  Optional<FeasibilityResult> findUnreachableLowerBound() {
    for (Limit limit : instance.limits()) {
      if (limit.atLeast() > limit.atMost()) {
        return Optional.of(
            createInfeasible(
                "%s must hold at least %s, but may hold at most %,d",
                formatNode(limit), formatLoad(limit, limit.atLeast()), limit.atMost()));
      }
      long required = countNodes(limit) * limit.atLeast();
      if (required > 0 && required > computeSupply(limit)) {
        String totalClause = countNodes(limit) > 1 ? format(", which makes %,d", required) : "";
        return Optional.of(
            createInfeasible(
                "%s must hold at least %s%s, but there %s only %,d",
                formatNode(limit),
                formatLoad(limit, limit.atLeast()),
                totalClause,
                computeSupply(limit) == 1 ? "is" : "are",
                computeSupply(limit)));
      }
    }
    return Optional.empty();
  }

  /// Tests the most common cut, which needs no flow: the capacities, summed up the tree.
  Optional<FeasibilityResult> findCapacityShortage() {
    int[] capacities = LimitTracker.computeCapacities(instance);
    long[] totals = new long[tree.size()];
    for (int node = tree.size() - 1; node >= 0; node--) {
      long childCapacity =
          Arrays.stream(tree.children(node)).mapToLong(child -> totals[child]).sum();
      totals[node] =
          tree.isLeaf(node) ? capacities[node] : Math.min(capacities[node], childCapacity);
    }
    return totals[Hierarchy.ROOT] >= instance.itemCount()
        ? Optional.empty()
        : Optional.of(
            createInfeasible(
                "the leaves have capacity for only %,d of the %,d %s",
                totals[Hierarchy.ROOT], instance.itemCount(), instance.direction()));
  }

  /// Finds a limit on the root or on each leaf whose upper bounds sum to less than the supply.
  Optional<FeasibilityResult> findExceededUpperBound() {
    for (Limit limit : instance.limits()) {
      boolean coversAllGoods = limit.node() == Limit.EACH_LEAF || limit.node() == Hierarchy.ROOT;
      long capacity = countNodes(limit) * limit.atMost();
      if (coversAllGoods && limit.atMost() < Integer.MAX_VALUE && capacity < computeSupply(limit)) {
        String totalClause = countNodes(limit) > 1 ? format(", which makes %,d", capacity) : "";
        return Optional.of(
            createInfeasible(
                "%s may hold at most %s%s, but there are %,d",
                formatNode(limit),
                formatLoad(limit, limit.atMost()),
                totalClause,
                computeSupply(limit)));
      }
    }
    return Optional.empty();
  }

  /// Returns the number of nodes that `limit` applies to.
  private long countNodes(Limit limit) {
    return limit.node() == Limit.EACH_LEAF ? tree.leafCount() : 1;
  }

  /// Returns the total credits of all the goods under `limit`.
  private long computeSupply(Limit limit) {
    return Arrays.stream(getCountedItems(limit))
        .mapToLong(itemIndex ->
            (long) items.getCopyCount(itemIndex) * limit.credits(items.getName(itemIndex)))
        .sum();
  }

  /// Returns the item indices that `limit` counts, in ascending order.
  int[] getCountedItems(Limit limit) {
    Set<String> names = limit.items();
    return names == null
        ? IntStream.range(0, items.getItemCount()).toArray()
        : names.stream()
            .mapToInt(name -> Objects.requireNonNull(itemIndices.get(name)))
            .sorted()
            .toArray();
  }

  /// Explains that the lower bound `min` on `nodeItems` exceeds its upper bound `max`.
  FeasibilityResult explainEmptyRange(NodeItems nodeItems, int min, int max) {
    return createInfeasible(
        "%s must hold at least %s, but can hold at most %,d",
        tree.label(nodeItems.node()), formatGoodCount(min, nodeItems.items()), max);
  }

  /// Explains that `shortage` goods of `cutItems` cannot be allocated.
  ///
  /// @param leafCapacities maps an item to statistics on the number of copies that each leaf can
  ///   take
  FeasibilityResult explainUpperBoundCut(
      int[] cutItems, long shortage, IntFunction<IntSummaryStatistics> leafCapacities) {
    long goodCount = Arrays.stream(cutItems).mapToLong(items::getCopyCount).sum();
    if (cutItems.length == items.getItemCount() && cutItems.length > 1) {
      return createInfeasible(
          "the leaves can take only %,d of the %,d %s",
          goodCount - shortage, goodCount, instance.direction());
    }
    for (int itemIndex : cutItems) {
      IntSummaryStatistics capacities = leafCapacities.apply(itemIndex);
      if (capacities.getSum() < items.getCopyCount(itemIndex)) {
        return explainItemShortage(itemIndex, capacities);
      }
    }
    return explainExcessGoods(cutItems, goodCount - shortage, goodCount);
  }

  private FeasibilityResult explainItemShortage(int itemIndex, IntSummaryStatistics capacities) {
    long capacity = capacities.getSum();
    if (capacity == 0) {
      return createInfeasible("no leaf may take %s", items.getName(itemIndex));
    }
    return capacities.getMax() > 1
        ? explainExcessGoods(new int[] {itemIndex}, capacity, items.getCopyCount(itemIndex))
        : createInfeasible(
            "the %,d copies of %s can go to only %,d %s",
            items.getCopyCount(itemIndex),
            items.getName(itemIndex),
            capacity,
            capacity == 1 ? "leaf" : "leaves");
  }

  private FeasibilityResult explainExcessGoods(int[] cutItems, long capacity, long goodCount) {
    return createInfeasible(
        "the leaves can take only %,d of the %,d %s of %s",
        capacity,
        goodCount,
        cutItems.length == 1 ? "copies" : instance.direction(),
        formatItemNames(cutItems));
  }

  /// Explains that the `violated` lower bounds, which sum to `required`, miss `shortage` goods.
  FeasibilityResult explainLowerBoundCut(List<NodeItems> violated, long required, long shortage) {
    int[] nodes = violated.stream().mapToInt(NodeItems::node).distinct().sorted().toArray();
    int[] requiredItems =
        violated.stream()
            .map(NodeItems::items)
            .distinct()
            .flatMapToInt(Arrays::stream)
            .distinct()
            .sorted()
            .toArray();
    return createInfeasible(
        "the lower limits of %s ask for %s, but the copies and the other limits leave only %,d for that",
        formatAbbreviatedList(nodes, tree::label, "nodes"),
        formatGoodCount(required, requiredItems),
        required - shortage);
  }

  private String formatNode(Limit limit) {
    return limit.node() == Limit.EACH_LEAF ? "each leaf" : tree.label(limit.node());
  }

  private String formatLoad(Limit limit, int count) {
    return limit.credits().isEmpty()
        ? formatGoodCount(count, getCountedItems(limit))
        : format(
            "%,d %s%s",
            count, count == 1 ? "credit" : "credits", formatOfItems(getCountedItems(limit)));
  }

  private String formatGoodCount(long count, int[] subset) {
    if (subset.length == 1) {
      return format("%,d %s of %s", count, count == 1 ? "copy" : "copies", formatItemNames(subset));
    }
    String noun = instance.direction() == Direction.GOODS ? "good" : "chore";
    return format("%,d %s%s", count, count == 1 ? noun : noun + "s", formatOfItems(subset));
  }

  private String formatOfItems(int[] subset) {
    if (subset.length == items.getItemCount()) {
      return "";
    }
    return " of " + (subset.length == 0 ? "an empty list of items" : formatItemNames(subset));
  }

  private String formatItemNames(int[] subset) {
    return formatAbbreviatedList(subset, items::getName, "items");
  }

  private static String formatAbbreviatedList(
      int[] indices, IntFunction<String> nameOf, String plural) {
    String listed =
        Arrays.stream(indices)
            .limit(MAX_LISTED_NAMES)
            .mapToObj(nameOf)
            .collect(Collectors.joining(", "));
    return indices.length > MAX_LISTED_NAMES
        ? format("%s and %,d more %s", listed, indices.length - MAX_LISTED_NAMES, plural)
        : listed;
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }

  private static FeasibilityResult createInfeasible(String pattern, Object... values) {
    return new FeasibilityResult.Infeasible(format(pattern, values));
  }
}
