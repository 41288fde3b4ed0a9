package org.multifair.search.internal.heuristic;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.search.internal.enumeration.InstanceEdits;

/// The candidates that the heuristic may visit, and their conversion to and from instances. It
/// mirrors a hunt's scope, on which this package cannot depend without a cycle.
///
/// @param tree the fixed tree, or null for any tree without an only child
/// @param maxWeight the maximum integer weight; 0 for the fixed tree's weights, or leaf counts
/// @param maxUtility the maximum integer utility; 0 for any utilities
/// @param maxItemKinds the maximum number of distinct columns
/// @param maxLeafKinds the maximum number of distinct rows of leaves
/// @param hasOwnRows whether each internal node below the root has a row too
public record SearchSpace(
    @Nullable Hierarchy tree,
    int maxLeaves,
    int maxHeight,
    int minItems,
    int maxItems,
    int maxWeight,
    boolean normalized,
    Valuations valuations,
    int maxUtility,
    int maxItemKinds,
    int maxLeafKinds,
    UtilityClass utilityClass,
    Direction direction,
    boolean hasOwnRows) {
  /// Integers of this length approximate real utilities precisely, yet cannot overflow in sums.
  private static final int UTILITY_BITS = 22;

  /// The precision kept of an imported instance's utilities, for the same reason.
  private static final int MAX_IMPORTED_BITS = 30;

  long getUtilityLimit() {
    return maxUtility > 0 ? maxUtility : 1L << UTILITY_BITS;
  }

  boolean hasFreeWeights() {
    return maxWeight > 0;
  }

  /// Returns `original` with the space's equalities enforced, or empty if it lies outside.
  Optional<CandidateInstance> project(CandidateInstance original) {
    Subtree root = original.root();
    int itemCount = original.countItems();
    if (itemCount < minItems
        || itemCount > maxItems
        || original.countKinds() > maxItemKinds
        || (tree == null
            && (root.isLeaf() || root.leafCount > maxLeaves || root.height > maxHeight))) {
      return Optional.empty();
    }
    CandidateInstance candidate =
        switch (valuations) {
          case GENERAL -> original;
          case ROOT_CHILD_COMMON -> original.withRoot(root.mapChildren(SearchSpace::withOneRow));
          case ALL_COMMON -> original.withRoot(withOneRow(root));
        };
    if (hasOwnRows) {
      candidate = candidate.withRoot(candidate.root().fillOwnRows(Subtree::getFirstRow));
    }
    candidate = projectToUtilityClass(candidate);
    List<long[]> rows = candidate.root().listDistinctRows();
    for (long[] row : rows) {
      if (normalized
          && (candidate.sumRow(row) == 0
              || (hasTwoValues() && candidate.sumRow(row) != candidate.sumRow(rows.getFirst())))) {
        return Optional.empty();
      }
    }
    if ((hasOwnRows ? candidate.root().countLeafKinds() : rows.size()) > maxLeafKinds) {
      return Optional.empty();
    }
    return normalized && maxUtility > 0
        ? Rounding.scaleToSum(candidate, candidate.sumRow(rows.getFirst()), 0)
            .filter(scaled ->
                scaled.findMaxUtility() <= maxUtility
                    && (utilityClass == UtilityClass.ANY
                        || projectToUtilityClass(scaled).root().equals(scaled.root())))
        : Optional.of(candidate);
  }

  /// Returns whether the class allows only two utilities, which scaling each row would break.
  private boolean hasTwoValues() {
    return utilityClass == UtilityClass.BINARY || utilityClass == UtilityClass.BIVALUED;
  }

  /// Returns the nearest candidate in the utility class, up to a common factor.
  private CandidateInstance projectToUtilityClass(CandidateInstance candidate) {
    if (utilityClass == UtilityClass.ANY) {
      return candidate;
    }
    long high = Math.max(1, candidate.findMaxUtility());
    long low =
        utilityClass == UtilityClass.BINARY
            ? 0
            : Math.max(
                1,
                candidate.root().listDistinctRows().stream()
                    .flatMapToLong(Arrays::stream)
                    .min()
                    .orElseThrow());
    UnaryOperator<LongStream> edit =
        switch (utilityClass) {
          case ANY, POSITIVE -> row -> row.map(utility -> Math.max(1, utility));
          case BINARY, BIVALUED -> row -> row.map(utility -> 2 * utility > low + high ? high : low);
          case ORDERED -> LongStream::sorted;
        };
    return candidate.withRoot(
        candidate.root().mapRows(row -> edit.apply(Arrays.stream(row)).toArray()));
  }

  /// Returns `subtree` with its first leaf's row at every leaf.
  private static Subtree withOneRow(Subtree subtree) {
    long[] first = subtree.getFirstRow();
    return subtree.withLeafRows(first);
  }

  Instance toInstance(CandidateInstance candidate) {
    int[] kindOf =
        IntStream.range(0, candidate.countKinds())
            .flatMap(kind -> IntStream.range(0, candidate.counts()[kind]).map(_ -> kind))
            .toArray();
    List<Valuation> utilities = new ArrayList<>();
    Map<Integer, Valuation> ownRows = new HashMap<>();
    List<Subtree> nodes = candidate.root().listNodes();
    for (int node = 0; node < nodes.size(); node++) {
      Subtree subtree = nodes.get(node);
      if (subtree.isLeaf() || (subtree.hasRow() && node != Hierarchy.ROOT)) {
        long[] values = new long[kindOf.length];
        Arrays.setAll(values, itemIndex -> subtree.row[kindOf[itemIndex]]);
        Valuation row =
            Valuation.of(values, normalized ? Math.max(1, candidate.sumRow(subtree.row)) : 1);
        if (subtree.isLeaf()) {
          utilities.add(row);
        } else {
          ownRows.put(node, row);
        }
      }
    }
    return Instance.of(toHierarchy(candidate.root()), utilities)
        .withDirection(direction)
        .withOwnUtilities(ownRows);
  }

  private Hierarchy toHierarchy(Subtree root) {
    if (tree != null && !hasFreeWeights()) {
      return tree;
    }
    Hierarchy built = Hierarchy.of(root.withWeight(Subtree.LEAF_COUNT_WEIGHT).toNode());
    return tree == null
        ? built
        : tree.withWeights(IntStream.range(0, built.size()).mapToObj(built::weight).toList());
  }

  /// Converts `instance`, rounding large integers. Each run of equal items becomes one kind.
  CandidateInstance toCandidate(Instance instance) {
    Instance scaled = InstanceEdits.scaleToIntegers(instance);
    List<Valuation> integerRows = scaled.getAllRows();
    int[] starts =
        IntStream.rangeClosed(0, instance.itemCount())
            .filter(itemIndex ->
                itemIndex % instance.itemCount() == 0
                    || integerRows.stream()
                        .anyMatch(row -> row.compare(itemIndex - 1, itemIndex) != 0))
            .toArray();
    Function<Valuation, long[]> toRow =
        integerRow -> {
          Valuation row = integerRow.select(Arrays.copyOf(starts, starts.length - 1));
          return rescaleRow(
              row, normalized && maxUtility == 0 && !hasTwoValues() ? List.of(row) : integerRows);
        };
    return new CandidateInstance(
        toSubtree(
            instance.hierarchy(),
            Hierarchy.ROOT,
            leaf -> toRow.apply(integerRows.get(leaf)),
            node -> Optional.ofNullable(scaled.ownUtilities().get(node)).map(toRow)),
        IntStream.range(1, starts.length)
            .map(index -> starts[index] - starts[index - 1])
            .toArray());
  }

  /// Scales `row` by a factor common to `peers`, to a range that allows small and large moves.
  private long[] rescaleRow(Valuation row, List<Valuation> peers) {
    List<BigInteger> all =
        peers.stream()
            .flatMap(peer -> IntStream.range(0, peer.size()).mapToObj(peer::numerator))
            .toList();
    BigInteger divisor =
        maxUtility > 0
            ? BigInteger.ONE
            : all.stream().reduce(BigInteger.ZERO, BigInteger::gcd).max(BigInteger.ONE);
    int bits = Collections.max(all).divide(divisor).bitLength();
    int shift =
        maxUtility > 0
            ? 0
            : Math.min(Math.max(0, UTILITY_BITS / 2 - bits), MAX_IMPORTED_BITS - bits);
    return IntStream.range(0, row.size())
        .mapToObj(row::numerator)
        .mapToLong(numerator ->
            Math.max(numerator.signum(), numerator.divide(divisor).shiftLeft(shift).longValue()))
        .toArray();
  }

  /// Converts the subtree of `node`; `rows` maps a leaf index to its row.
  Subtree toSubtree(Hierarchy shape, int node, IntFunction<long[]> rows) {
    return toSubtree(shape, node, rows, _ -> Optional.empty());
  }

  private Subtree toSubtree(
      Hierarchy shape, int node, IntFunction<long[]> rows, IntFunction<Optional<long[]>> ownRows) {
    Subtree subtree =
        shape.isLeaf(node)
            ? Subtree.ofLeaf(rows.apply(shape.leafIndex(node)))
            : Subtree.ofChildren(
                Arrays.stream(shape.children(node))
                    .mapToObj(child -> toSubtree(shape, child, rows, ownRows))
                    .toList());
    subtree = ownRows.apply(node).map(subtree::withRow).orElse(subtree);
    return tree == null && !hasFreeWeights()
        ? subtree
        : subtree.withWeight(shape.approximateWeight(node));
  }
}
