package org.multifair.model;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.internal.storage.CopyTable;

/// A hierarchy, the goods to allocate, each leaf's utilities, and any limits. Immutable.
///
/// Each copy of an item is a good with its own index. The copies of an item have the same name and
/// consecutive indices. They are stored as counts, so the utilities take O(leaves × distinct items)
/// memory.
public final class Instance {
  private final Hierarchy hierarchy;
  private final List<String> goodNames;
  private final List<Valuation> utilities;
  private final String description;
  private final List<Limit> limits;

  private final List<String> itemNames;
  private final Direction direction;
  private final Map<Integer, Valuation> ownUtilities;

  /// Null when no item has two copies.
  private final @Nullable CopyTable copyTable;

  /// Takes `itemNames` and `rows` per distinct item, not per good.
  private Instance(
      Hierarchy hierarchy,
      List<String> itemNames,
      List<Valuation> rows,
      @Nullable CopyTable copyTable,
      String description,
      List<Limit> limits,
      Direction direction,
      Map<Integer, Valuation> ownRows) {
    this.hierarchy = hierarchy;
    this.direction = direction;
    ownUtilities =
        ownRows.isEmpty()
            ? Map.of()
            : mapRows(ownRows, row -> row.withoutCopies().withCopies(copyTable));
    this.itemNames = itemNames;
    this.copyTable = copyTable;
    this.limits = limits;
    goodNames = copyTable == null ? itemNames : new ItemNames.Copied(itemNames, copyTable);
    utilities =
        copyTable == null
            ? List.copyOf(rows)
            : rows.stream().map(row -> row.withCopies(copyTable)).toList();
    this.description = description;
    if (utilities.size() != hierarchy.leafCount()) {
      throw new InputException(
          "utilities must have one row per leaf (%d), but had %d"
              .formatted(hierarchy.leafCount(), utilities.size()));
    }
    for (int leaf : hierarchy.leaves()) {
      if (utilities(leaf).size() != goodNames.size()) {
        throw new InputException(
            "leaf \"%s\" has %d utilities for %d items"
                .formatted(hierarchy.label(leaf), utilities(leaf).size(), goodNames.size()));
      }
    }
  }

  /// Returns an instance with named `items`, given the leaves' `utilities` from left to right.
  public static Instance of(Hierarchy hierarchy, List<String> items, List<Valuation> utilities) {
    Set<String> seen = new HashSet<>();
    for (String name : items) {
      if (!seen.add(name)) {
        throw new InputException("item \"" + name + "\" is listed twice");
      }
    }
    return new Instance(
        hierarchy, List.copyOf(items), utilities, null, "", List.of(), Direction.GOODS, Map.of());
  }

  /// Returns an instance whose items are named g1, g2 and so on.
  public static Instance of(Hierarchy hierarchy, List<Valuation> utilities) {
    int itemCount = utilities.isEmpty() ? 0 : utilities.getFirst().size();
    return new Instance(
        hierarchy,
        new ItemNames.Numbered(itemCount),
        utilities,
        null,
        "",
        List.of(),
        Direction.GOODS,
        Map.of());
  }

  /// Returns this instance with its numbers read as utilities of goods or as costs of chores.
  ///
  /// @throws InputException if the direction changes and a limit has `atMost` 0
  public Instance withDirection(Direction newDirection) {
    if (newDirection != direction && limits.stream().anyMatch(limit -> limit.atMost() == 0)) {
      throw new InputException(
          "call withDirection("
              + newDirection
              + ") before withLimits, since a limit of 0 changes the utilities of goods");
    }
    return new Instance(
        hierarchy,
        itemNames,
        getItemRows(),
        copyTable,
        description,
        limits,
        newDirection,
        ownUtilities);
  }

  /// Returns this instance with the internal nodes' own rows replaced by `rowsByNode`, each with
  /// one number per distinct item. Only [Estimate#OWN] reads them.
  public Instance withOwnUtilities(Map<Integer, Valuation> rowsByNode) {
    rowsByNode.forEach((node, row) -> {
      if (node < 0 || node >= hierarchy.size() || hierarchy.isLeaf(node)) {
        throw new InputException("rowsByNode must have internal nodes as keys, but had " + node);
      }
      if (row.withoutCopies().size() != itemNames.size()) {
        throw new InputException(
            "node \"%s\" has %d utilities for %d items"
                .formatted(hierarchy.label(node), row.withoutCopies().size(), itemNames.size()));
      }
    });
    return new Instance(
        hierarchy, itemNames, getItemRows(), copyTable, description, limits, direction, rowsByNode);
  }

  private static Map<Integer, Valuation> mapRows(
      Map<Integer, Valuation> rows, UnaryOperator<Valuation> operator) {
    Map<Integer, Valuation> mapped = new TreeMap<>();
    rows.forEach((node, row) -> mapped.put(node, operator.apply(row)));
    return Collections.unmodifiableMap(mapped);
  }

  public Direction direction() {
    return direction;
  }

  /// Returns the rows of the internal nodes that have one, by node and then by good.
  public Map<Integer, Valuation> ownUtilities() {
    return ownUtilities;
  }

  /// Returns the leaves' rows and then the own rows: all that a test for equal items must compare.
  public List<Valuation> getAllRows() {
    return Stream.concat(utilities.stream(), ownUtilities.values().stream()).toList();
  }

  /// Returns an instance without limits that has one copy of each of `goodIndices`.
  public Instance selectGoods(int[] goodIndices) {
    return new Instance(
        hierarchy,
        new ItemNames.Numbered(goodIndices.length),
        utilities.stream().map(row -> row.select(goodIndices)).toList(),
        null,
        "",
        List.of(),
        direction,
        mapRows(ownUtilities, row -> row.select(goodIndices)));
  }

  public Instance withDescription(String text) {
    return new Instance(
        hierarchy, itemNames, getItemRows(), copyTable, text, limits, direction, ownUtilities);
  }

  /// Returns this instance with `copyCounts[i]` copies, at least 1, of the i-th distinct item.
  public Instance withCopies(int... copyCounts) {
    if (copyCounts.length != itemNames.size()) {
      throw new InputException(
          "copyCounts must have one entry per item (%d), but had %d"
              .formatted(itemNames.size(), copyCounts.length));
    }
    long goodCount = 0;
    for (int itemIndex = 0; itemIndex < copyCounts.length; itemIndex++) {
      if (copyCounts[itemIndex] < 1) {
        throw new InputException(
            "item \"%s\" must have at least 1 copy, but had %d"
                .formatted(itemNames.get(itemIndex), copyCounts[itemIndex]));
      }
      goodCount += copyCounts[itemIndex];
    }
    if (goodCount >= Integer.MAX_VALUE) {
      throw new InputException("copyCounts must sum to less than 2^31 - 1, but was " + goodCount);
    }
    CopyTable table = goodCount == copyCounts.length ? null : new CopyTable(copyCounts);
    return new Instance(
        hierarchy, itemNames, getItemRows(), table, description, limits, direction, ownUtilities);
  }

  /// Returns the utilities indexed by leaf index, and then by distinct item.
  private List<Valuation> getItemRows() {
    return copyTable == null
        ? utilities
        : utilities.stream().map(Valuation::withoutCopies).toList();
  }

  /// Returns the utilities of node `leaf`, indexed by distinct item.
  Valuation getItemUtilities(int leaf) {
    return copyTable == null ? utilities(leaf) : utilities(leaf).withoutCopies();
  }

  List<String> getItemNames() {
    return itemNames;
  }

  @Nullable CopyTable getCopyTable() {
    return copyTable;
  }

  /// Returns this instance with its limits replaced by `newLimits`. For goods, a limit with
  /// `atMost` 0 permanently sets the utilities of its items to 0 for the leaves below its node.
  ///
  /// @throws InputException if a limit names an unknown node or item
  public Instance withLimits(List<Limit> newLimits) {
    Set<String> knownNames = new HashSet<>(itemNames);
    List<Valuation> rows = new ArrayList<>(getItemRows());
    for (Limit limit : newLimits) {
      if (limit.node() < Limit.EACH_LEAF || limit.node() >= hierarchy.size()) {
        throw new InputException("limit.node must be EACH_LEAF or a node, but was " + limit.node());
      }
      for (String name : Objects.requireNonNullElse(limit.items(), Set.<String>of())) {
        if (!knownNames.contains(name)) {
          throw new InputException("a limit names the unknown item \"" + name + '"');
        }
      }
      if (limit.atMost() == 0 && direction == Direction.GOODS) {
        for (int leaf :
            limit.node() == Limit.EACH_LEAF ? hierarchy.leaves() : hierarchy.leaves(limit.node())) {
          int row = hierarchy.leafIndex(leaf);
          rows.set(row, rows.get(row).withZeros(i -> limit.counts(itemNames.get(i))));
        }
      }
    }
    return new Instance(
        hierarchy,
        itemNames,
        rows,
        copyTable,
        description,
        List.copyOf(newLimits),
        direction,
        ownUtilities);
  }

  /// Returns the constraints on allocations. They affect neither estimates nor notions.
  public List<Limit> limits() {
    return limits;
  }

  /// Returns the good index of each item's first copy, in ascending order.
  public int[] distinctItems() {
    return copyTable == null
        ? IntStream.range(0, goodNames.size()).toArray()
        : copyTable.getFirstGoods();
  }

  /// Returns the index of the first good of the same item as `goodIndex`.
  public int firstCopy(int goodIndex) {
    return copyTable == null
        ? goodIndex
        : copyTable.getFirstGood(copyTable.getItemIndex(goodIndex));
  }

  /// Returns the number of goods of the same item as `goodIndex`.
  public int copies(int goodIndex) {
    return copyTable == null ? 1 : copyTable.getCopyCount(copyTable.getItemIndex(goodIndex));
  }

  public Hierarchy hierarchy() {
    return hierarchy;
  }

  /// Returns the item name of each good, indexed by good.
  public List<String> items() {
    return goodNames;
  }

  /// Returns the number of goods, which counts every copy.
  public int itemCount() {
    return goodNames.size();
  }

  /// Returns free text about the instance, possibly empty.
  public String description() {
    return description;
  }

  /// Returns the leaves' utilities, from left to right.
  public List<Valuation> utilities() {
    return utilities;
  }

  /// Returns the utilities of node `leaf`, indexed by good.
  public Valuation utilities(int leaf) {
    if (!hierarchy.isLeaf(leaf)) {
      throw new InputException("node \"" + hierarchy.label(leaf) + "\" is not a leaf");
    }
    return utilities.get(hierarchy.leafIndex(leaf));
  }

  /// Returns the least common denominator of the utilities of the leaves below `node`.
  public BigInteger commonDenominator(int node) {
    int firstLeaf = hierarchy.leafIndex(node);
    return utilities.subList(firstLeaf, firstLeaf + hierarchy.leafCount(node)).stream()
        .map(Valuation::denominator)
        .reduce(BigInteger.ONE, Fractions::lcm);
  }

  /// Returns whether every leaf's utilities have the same positive sum.
  public boolean isNormalized() {
    BigFraction total = utilities.getFirst().total();
    return total.signum() > 0 && utilities.stream().allMatch(row -> row.total().equals(total));
  }

  /// Returns this instance with every leaf's utilities, and any positive own row, scaled to sum to
  /// 1.
  ///
  /// @throws InputException if all the utilities of a leaf are 0
  public Instance normalized() {
    List<Valuation> scaled = new ArrayList<>();
    for (int leaf : hierarchy.leaves()) {
      BigFraction total = utilities(leaf).total();
      if (total.signum() == 0) {
        throw new InputException(
            "leaf \"" + hierarchy.label(leaf) + "\" values nothing, so it cannot be normalized");
      }
      scaled.add(getItemUtilities(leaf).times(total.reciprocal()));
    }
    return new Instance(
        hierarchy,
        itemNames,
        scaled,
        copyTable,
        description,
        limits,
        direction,
        mapRows(
            ownUtilities,
            row -> row.total().signum() == 0 ? row : row.times(row.total().reciprocal())));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Instance that
        && hierarchy.equals(that.hierarchy)
        && itemNames.equals(that.itemNames)
        && Objects.equals(copyTable, that.copyTable)
        && utilities.equals(that.utilities)
        && direction == that.direction
        && ownUtilities.equals(that.ownUtilities)
        && limits.equals(that.limits)
        && description.equals(that.description);
  }

  @Override
  public int hashCode() {
    return Objects.hash(hierarchy, itemNames, utilities, description, limits);
  }

  @Override
  public String toString() {
    return hierarchy
        + " "
        + (direction == Direction.GOODS ? "" : "costs ")
        + utilities
        + (ownUtilities.isEmpty() ? "" : " own " + ownUtilities)
        + (limits.isEmpty() ? "" : " " + goodNames + " " + limits);
  }
}
