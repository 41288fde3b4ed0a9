package org.multifair.search.hunt;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.multifair.instances.Newick;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Node;
import org.multifair.search.internal.enumeration.TreeEnumerator;
import org.multifair.search.internal.symbolic.IntegerWeightings;
import org.multifair.search.internal.symbolic.ProofPreconditions;
import org.multifair.search.internal.symbolic.WeightRegion;

/// Numbers the exact method's units in increasing order of leaves, items and tree. A unit is one
/// tree and item count or, if that is hard, some of its weight regions or patterns, or one cube.
/// Journals depend on this numbering, so a change needs a new option in [ProofOptions].
final class UnitIndex {
  /// The batch size where integer weights are enumerated one by one.
  private static final int WEIGHTINGS_PER_UNIT = 32;

  // No proof would finish on a larger instance, so such a scope is not enumerated.
  private static final int MAX_LEAVES = 64;
  private static final int MAX_UTILITIES = 600;

  /// How many trees are checked at the start, to reject an unsupported condition early.
  private static final int TREES_CHECKED_EARLY = 20;

  /// The trees of one size are kept in memory, so enumeration ends before a size with more.
  private static final int MAX_TREES_PER_SIZE = 25_000;

  /// A tree with fewer items is quick to prove in one unit.
  private static final int MIN_ITEMS_TO_SPLIT = 4;

  // The number of parts per tree by leaves × items. Ranging over weights makes a tree harder, and
  // MWRR as the target makes it easier.
  private static final SplitRule FIXED_WEIGHTS = new SplitRule(28, 4, 36, 8);
  private static final SplitRule WEIGHTS_AGAINST_MWRR = new SplitRule(15, 4, 24, 4);
  private static final SplitRule WEIGHTS_AGAINST_EXISTENCE = new SplitRule(15, 8, 24, 32);

  private static final long MAX_UNITS = IntegerWeightings.MAX_COUNT;

  private final Scope scope;
  private final Condition condition;
  private final NavigableMap<Long, Block> blocks = new TreeMap<>();
  private final boolean splitsTrees;
  private final boolean existence;

  /// False for an implication, which has neither cubes nor picking orders to distribute.
  private final boolean splitsUnits;

  private long size;
  private long problemCount;
  private boolean isComplete = true;

  private record SplitRule(int hardSize, int hardParts, int veryHardSize, int veryHardParts) {
    int getPartCount(int utilityCount) {
      if (utilityCount >= veryHardSize) {
        return veryHardParts;
      }
      return utilityCount >= hardSize ? hardParts : 1;
    }
  }

  /// The trees of one size, with one item count.
  ///
  /// @param starts the offset of each tree's first unit, before units are split into parts
  private record Block(
      int leafCount,
      int itemCount,
      int partCount,
      List<Supplier<Hierarchy>> trees,
      List<Long> starts) {}

  /// The instances that one unit covers.
  ///
  /// @param coversWeights whether a tree represents all the scope's weights, not only its own
  /// @param partIndex which of the `partCount` parts of the trees it covers, from 0
  record UnitScope(
      List<Hierarchy> trees, int itemCount, boolean coversWeights, int partIndex, int partCount) {
    String describe() {
      return trees.stream()
              .map(coversWeights ? WeightRegion::formatShape : WeightRegion::formatTree)
              .collect(Collectors.joining(" and "))
          + "; "
          + MessageFormatter.formatCount(itemCount, "item")
          + (partCount == 1 ? "" : "; part " + (partIndex + 1) + " of " + partCount);
    }
  }

  UnitIndex(Hunt hunt) {
    scope = hunt.scope();
    condition = hunt.getAllConditions();
    splitsUnits = hunt.given() == null;
    existence = hunt.target() == Hunt.Target.EXISTENCE;
    splitsTrees = hunt.proofOptions().splitsTrees();
    if (scope.maxLeaves() > MAX_LEAVES || scope.getMaxDistinctUtilities() > MAX_UTILITIES) {
      isComplete = false;
      return;
    }
    if (scope.tree() != null) {
      Hierarchy tree = Newick.parse(scope.tree());
      addBlocks(tree.leafCount(), List.of(() -> tree), List.of(tree.size()));
      return;
    }
    TreeEnumerator shapes =
        new TreeEnumerator(hunt.runsAlgorithm() || !ProofPreconditions.ignoresOrder(condition));
    for (int leafCount = 2; leafCount <= scope.maxLeaves() && isComplete; leafCount++) {
      List<Node> roots = shapes.listTrees(leafCount, scope.maxHeight());
      addBlocks(
          leafCount,
          roots.stream().<Supplier<Hierarchy>>map(root -> () -> Hierarchy.of(root)).toList(),
          roots.stream().map(UnitIndex::countNodes).toList());
      // The next size has at least three times as many trees.
      isComplete &= leafCount == scope.maxLeaves() || roots.size() < MAX_TREES_PER_SIZE / 2;
    }
  }

  private static int countNodes(Node root) {
    return 1 + root.children().stream().mapToInt(UnitIndex::countNodes).sum();
  }

  /// Adds one block of `trees` per item count, and clears `isComplete` on reaching [#MAX_UNITS].
  private void addBlocks(int leafCount, List<Supplier<Hierarchy>> trees, List<Integer> nodeCounts) {
    List<Long> starts = new ArrayList<>();
    long unitCount = 0;
    for (int nodeCount : nodeCounts) {
      starts.add(unitCount);
      unitCount =
          Math.min(
              MAX_UNITS, unitCount + Math.ceilDiv(countWeightings(nodeCount), WEIGHTINGS_PER_UNIT));
      isComplete &= countWeightings(nodeCount) < MAX_UNITS;
    }
    for (int itemCount = scope.minItems(); itemCount <= scope.maxItems(); itemCount++) {
      isComplete &= size + unitCount < MAX_UNITS;
      if (isComplete) {
        int partCount = countParts(leafCount, itemCount);
        blocks.put(size, new Block(leafCount, itemCount, partCount, trees, starts));
        size += unitCount * partCount;
        problemCount += unitCount;
      }
    }
  }

  /// Returns the number of parts per tree: a power of two that grows with the expected work.
  private int countParts(int leafCount, int itemCount) {
    int utilityCount = leafCount * itemCount;
    if (!splitsTrees || !splitsUnits || leafCount < 2 || itemCount < MIN_ITEMS_TO_SPLIT) {
      return 1;
    }
    if (scope.rangesOverWeights()) {
      return (existence ? WEIGHTS_AGAINST_EXISTENCE : WEIGHTS_AGAINST_MWRR)
          .getPartCount(utilityCount);
    }
    // Against MWRR there are no cubes, so only patterns can be distributed.
    return existence || scope.boundsKinds() ? FIXED_WEIGHTS.getPartCount(utilityCount) : 1;
  }

  /// Returns whether a unit's tree represents all the weights of the scope.
  boolean coversWeights() {
    return scope.realWeights() != null || (splitsTrees && scope.maxWeight() > 0);
  }

  private long countWeightings(int nodeCount) {
    return coversWeights()
        ? 1
        : IntegerWeightings.countIndices(nodeCount, Math.max(1, scope.maxWeight()));
  }

  long size() {
    return size;
  }

  /// Returns the number of units before they are split into parts.
  long getProblemCount() {
    return problemCount;
  }

  /// Checks on the smallest trees that the condition can be proved on this scope.
  ///
  /// @throws org.multifair.model.UnsupportedFeatureException if it cannot
  void requireProvable() {
    ProofPreconditions.requireFewAllocations(condition, scope.maxLeaves(), scope.maxItems());
    List<Hierarchy> smallest =
        blocks.values().stream()
            .filter(block -> block.itemCount() == scope.minItems())
            .flatMap(block -> block.trees().stream())
            .limit(TREES_CHECKED_EARLY)
            .map(Supplier::get)
            .toList();
    for (Hierarchy tree : smallest) {
      ProofPreconditions.requireNoMaximinShares(condition, tree);
      if (scope.rangesOverWeights()) {
        ProofPreconditions.requireMultilinear(condition, tree);
      }
    }
  }

  /// Returns whether the units cover the scope; a huge scope is enumerated only up to some size.
  boolean isComplete() {
    return isComplete;
  }

  /// Returns the instances of the unit `index`, counted from the first exact unit.
  UnitScope get(long index) {
    Map.Entry<Long, Block> entry = Objects.requireNonNull(blocks.floorEntry(index));
    Block block = entry.getValue();
    long offset = (index - entry.getKey()) / block.partCount();
    int part = (int) ((index - entry.getKey()) % block.partCount());
    int searchResult = Collections.binarySearch(block.starts(), offset);
    int treeIndex = searchResult >= 0 ? searchResult : -searchResult - 2;
    Hierarchy tree = block.trees().get(treeIndex).get();
    if (scope.maxWeight() == 0 || coversWeights()) {
      return new UnitScope(
          List.of(tree), block.itemCount(), coversWeights(), part, block.partCount());
    }
    long first = (offset - block.starts().get(treeIndex)) * WEIGHTINGS_PER_UNIT;
    return new UnitScope(
        IntegerWeightings.streamWeightedTrees(
                tree, scope.maxWeight(), first, first + WEIGHTINGS_PER_UNIT)
            .toList(),
        block.itemCount(),
        false,
        0,
        1);
  }

  /// Returns the first unit with the same leaf and item counts as the unit `index`.
  long findFirstOfSameSize(long index) {
    return Objects.requireNonNull(blocks.floorKey(index));
  }

  /// Returns the maximal scopes that the first `unitCount` units cover completely.
  List<Scope> listCoveredScopes(long unitCount) {
    List<Scope> scopes = new ArrayList<>();
    for (Map.Entry<Long, Block> entry : blocks.headMap(unitCount, false).entrySet()) {
      Block block = entry.getValue();
      if (Objects.requireNonNullElse(blocks.higherKey(entry.getKey()), size) <= unitCount) {
        scopes.removeIf(smaller -> smaller.maxItems() <= block.itemCount());
        scopes.add(scope.withMaxSize(block.leafCount(), block.itemCount()));
      }
    }
    return scopes;
  }
}
