package org.multifair.search.internal.enumeration;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Valuation;

/// Edits that make an instance smaller, for shrinking a counterexample.
public final class InstanceEdits {
  private InstanceEdits() {}

  /// Returns `tree` without `leaf` and childless nodes. A parent left with one child becomes it.
  public static Hierarchy withoutLeaf(Hierarchy tree, int leaf) {
    return Hierarchy.of(Objects.requireNonNull(copyWithout(tree, Hierarchy.ROOT, leaf)));
  }

  private static @Nullable Node copyWithout(Hierarchy tree, int node, int removed) {
    if (tree.contains(node, removed) && tree.leafCount(node) == 1) {
      return null;
    }
    List<Node> children = new ArrayList<>();
    for (int child : tree.children(node)) {
      Optional.ofNullable(copyWithout(tree, child, removed)).ifPresent(children::add);
    }
    boolean collapses = children.size() == 1 && tree.childCount(node) > 1;
    return new Node(null, tree.weight(node), collapses ? children.getFirst().children() : children);
  }

  /// Returns the indices from 0 to `count - 1`, except `removed`.
  public static int[] listIndicesExcept(int count, int removed) {
    return IntStream.range(0, count).filter(index -> index != removed).toArray();
  }

  /// Returns the entries of the leaves' rows and of the own rows.
  public static List<BigFraction> listUtilities(Instance instance) {
    return instance.getAllRows().stream()
        .flatMap(row -> IntStream.range(0, row.size()).mapToObj(row::get))
        .toList();
  }

  /// Scales all utilities by one factor, which preserves every α, to the smallest integers.
  public static Instance scaleToIntegers(Instance instance) {
    BigInteger denominator = BigInteger.ONE;
    BigInteger gcd = BigInteger.ZERO;
    for (Valuation row : instance.getAllRows()) {
      denominator = Fractions.lcm(denominator, row.denominator());

      gcd = IntStream.range(0, row.size()).mapToObj(row::numerator).reduce(gcd, BigInteger::gcd);
    }
    BigFraction factor = BigFraction.of(denominator, gcd.max(BigInteger.ONE));
    Map<Integer, Valuation> ownRows = new HashMap<>(instance.ownUtilities());
    ownRows.replaceAll((_, row) -> row.times(factor));
    return Instance.of(
            instance.hierarchy(),
            instance.utilities().stream().map(row -> row.times(factor)).toList())
        .withDirection(instance.direction())
        .withOwnUtilities(ownRows);
  }
}
