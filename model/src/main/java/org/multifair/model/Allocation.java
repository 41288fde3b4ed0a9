package org.multifair.model;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.internal.storage.CopyTable;

/// A multilevel allocation, partial or complete. Immutable.
///
/// An internal node holds exactly what its leaves hold. Unallocated goods stay at the root.
public final class Allocation {
  /// The owner of an unallocated good.
  public static final int NOBODY = -1;

  private final Instance instance;
  private final int[] owners;

  /// The allocated goods, with one entry per good.
  private final BundleTable goodTable;

  /// The allocated goods, with one entry per leaf and item.
  final BundleTable table;

  private Allocation(Instance instance, int[] owners) {
    this.instance = instance;
    this.owners = owners;
    Hierarchy tree = instance.hierarchy();
    int[] starts = new int[tree.size() + 1];
    for (int goodIndex = 0; goodIndex < owners.length; goodIndex++) {
      int owner = owners[goodIndex];
      if (owner == NOBODY) {
        continue;
      }
      if (owner < 0 || owner >= tree.size() || !tree.isLeaf(owner)) {
        throw new InputException(
            "the owner of \"%s\" must be a leaf or NOBODY, but was node %d"
                .formatted(instance.items().get(goodIndex), owner));
      }
      starts[owner]++;
    }
    for (int node = 1; node < starts.length; node++) {
      starts[node] += starts[node - 1];
    }
    int[] goodsByLeaf = new int[starts[tree.size()]];
    for (int goodIndex = owners.length - 1; goodIndex >= 0; goodIndex--) {
      if (owners[goodIndex] != NOBODY) {
        goodsByLeaf[--starts[owners[goodIndex]]] = goodIndex;
      }
    }
    goodTable = new BundleTable(tree, goodsByLeaf, starts);
    CopyTable copyTable = instance.getCopyTable();
    table = copyTable == null ? goodTable : goodTable.mergeCopies(copyTable);
  }

  /// Assigns each good to the leaf node `owners[goodIndex]`, or to [#NOBODY].
  public static Allocation of(Instance instance, int... owners) {
    if (owners.length != instance.itemCount()) {
      throw new InputException(
          "owners must have one entry per good (%d), but had %d"
              .formatted(instance.itemCount(), owners.length));
    }
    return new Allocation(instance, owners.clone());
  }

  /// Assigns to each leaf label in `bundles` the named items, with one name per copy.
  ///
  /// @throws InputException if a leaf or an item is unknown, or an item has too few copies
  public static Allocation of(Instance instance, Map<String, List<String>> bundles) {
    Hierarchy tree = instance.hierarchy();
    Map<String, Integer> nextGoodByName = new HashMap<>();
    for (int goodIndex : instance.distinctItems()) {
      nextGoodByName.put(instance.items().get(goodIndex), goodIndex);
    }
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, NOBODY);
    for (Map.Entry<String, List<String>> bundle : bundles.entrySet()) {
      int leaf = findLeaf(tree, bundle.getKey());
      for (String name : bundle.getValue()) {
        Integer goodIndex = nextGoodByName.get(name);
        if (goodIndex == null) {
          throw new InputException(
              "leaf \"%s\" gets the unknown item \"%s\"".formatted(bundle.getKey(), name));
        }
        int copyCount = instance.copies(goodIndex);
        if (owners[goodIndex] != NOBODY) {
          throw new InputException(
              copyCount == 1
                  ? "item \"%s\" is allocated twice, to \"%s\" and to \"%s\""
                      .formatted(name, tree.label(owners[goodIndex]), bundle.getKey())
                  : "item \"%s\" has %d copies, and none is left for \"%s\""
                      .formatted(name, copyCount, bundle.getKey()));
        }
        owners[goodIndex] = leaf;
        nextGoodByName.put(
            name, Math.min(goodIndex + 1, instance.firstCopy(goodIndex) + copyCount - 1));
      }
    }
    return new Allocation(instance, owners);
  }

  /// Returns the leaf node with `label`, or throws an [InputException] with advice.
  private static int findLeaf(Hierarchy tree, String label) {
    OptionalInt node = tree.find(label);
    if (node.isEmpty()) {
      List<String> paths =
          Arrays.stream(tree.leaves())
              .filter(leaf -> tree.name(leaf).equals(label))
              .mapToObj(tree::label)
              .limit(3)
              .toList();
      String advice = paths.isEmpty() ? "" : "; the name is not unique, so use a path: " + paths;
      throw new InputException("no leaf is called \"" + label + '"' + advice);
    }
    if (!tree.isLeaf(node.getAsInt())) {
      throw new InputException(
          "node \"" + label + "\" is not a leaf; give its items to the leaves below it");
    }
    return node.getAsInt();
  }

  public Instance instance() {
    return instance;
  }

  /// Returns the leaf that holds the good, or [#NOBODY].
  public int owner(int goodIndex) {
    return owners[goodIndex];
  }

  public int[] owners() {
    return owners.clone();
  }

  public boolean isComplete() {
    return goodTable.goodIndices.length == owners.length;
  }

  /// Returns the goods of `node` in ascending order. The root's bundle has all the goods.
  public int[] bundle(int node) {
    if (node == Hierarchy.ROOT) {
      return IntStream.range(0, owners.length).toArray();
    }
    int[] bundle =
        Arrays.copyOfRange(goodTable.goodIndices, goodTable.getStart(node), goodTable.getEnd(node));
    Arrays.sort(bundle);
    return bundle;
  }

  /// Returns the indices that `goods` denotes in this allocation, in ascending order.
  public int[] items(Goods goods) {
    return switch (goods) {
      case Goods.Received(int holder) -> bundle(holder);
      case Goods.Estimated(_, _, int holder, _) -> {
        int excludedNode = getExcludedNode(goods);
        Hierarchy tree = instance.hierarchy();
        yield excludedNode == NOBODY
            ? bundle(holder)
            : Arrays.stream(bundle(holder))
                .filter(goodIndex -> !tree.contains(excludedNode, owners[goodIndex]))
                .toArray();
      }
      case Goods.MaximinShare share ->
          share.holders().flatMap(node -> Arrays.stream(bundle(node))).sorted().toArray();
    };
  }

  /// Returns the node whose bundle `goods` excludes, or [#NOBODY]. Throws an [InputException] if
  /// that node is not a descendant of the holder.
  int getExcludedNode(Goods goods) {
    if (!(goods instanceof Goods.Estimated(_, _, _, OptionalInt except)) || except.isEmpty()) {
      return NOBODY;
    }
    Hierarchy tree = instance.hierarchy();
    int excludedNode = except.getAsInt();
    if (excludedNode == goods.holder() || !tree.contains(goods.holder(), excludedNode)) {
      throw new InputException(
          "the excluded node \"%s\" must be a descendant of the holder \"%s\""
              .formatted(tree.label(excludedNode), tree.label(goods.holder())));
    }
    return excludedNode;
  }

  /// Returns the utility of the good to its owner, or 0 if it is unallocated.
  public BigFraction utility(int goodIndex) {
    return owners[goodIndex] == NOBODY
        ? BigFraction.ZERO
        : instance.utilities(owners[goodIndex]).get(goodIndex);
  }

  /// Returns the bundle of each child of `node`, in the children's order.
  public Map<Integer, List<Integer>> restrictedToChildren(int node) {
    Map<Integer, List<Integer>> bundles = new LinkedHashMap<>();
    for (int child : instance.hierarchy().children(node)) {
      bundles.put(child, Arrays.stream(bundle(child)).boxed().toList());
    }
    return Collections.unmodifiableMap(bundles);
  }

  /// Returns the total utility of the leaves below `node`; at the root, the utilitarian welfare.
  public BigFraction value(int node) {
    BigInteger numerator = BigInteger.ZERO;
    BigInteger denominator = BigInteger.ONE;
    for (int entry = table.getStart(node); entry < table.getEnd(node); ) {
      int leaf = owners[table.goodIndices[entry]];
      Valuation utilities = instance.utilities(leaf);
      BigInteger sum =
          utilities.sumNumerators(table.goodIndices, table.copyCounts, entry, table.getEnd(leaf));
      BigInteger lcm = Fractions.lcm(denominator, utilities.denominator());
      numerator =
          numerator
              .multiply(lcm.divide(denominator))
              .add(sum.multiply(lcm.divide(utilities.denominator())));
      denominator = lcm;
      entry = table.getEnd(leaf);
    }
    return BigFraction.of(numerator, denominator);
  }

  /// Returns the item names that each leaf holds, by leaf label, from left to right.
  public Map<String, List<String>> toMap() {
    Map<String, List<String>> bundles = new LinkedHashMap<>();
    for (int leaf : instance.hierarchy().leaves()) {
      bundles.put(
          instance.hierarchy().label(leaf),
          Arrays.stream(goodTable.goodIndices, goodTable.getStart(leaf), goodTable.getEnd(leaf))
              .mapToObj(instance.items()::get)
              .toList());
    }
    return Collections.unmodifiableMap(bundles);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Allocation that
        && Arrays.equals(owners, that.owners)
        && instance.equals(that.instance);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(owners);
  }

  @Override
  public String toString() {
    return toMap().toString();
  }
}
