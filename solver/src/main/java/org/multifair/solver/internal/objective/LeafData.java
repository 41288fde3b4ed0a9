package org.multifair.solver.internal.objective;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Direction;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;

/// The constants of an instance's leaves that the objectives need, in leaf order.
///
/// @param entitlements the product, down from the root, of each node's share of its siblings'
///   weight
/// @param units a number of which every value of the leaf is a multiple
/// @param minValues the leaf's lowest positive utility, or 1 if it has none
/// @param totals the leaf's highest signed value: that of all the goods, or of no chores
public record LeafData(
    List<BigFraction> entitlements,
    List<BigFraction> units,
    List<BigFraction> minValues,
    List<BigFraction> totals,
    int goodCount) {

  public static LeafData of(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    BigFraction[] shares = new BigFraction[tree.size()];
    for (int node = 0; node < tree.size(); node++) {
      shares[node] =
          node == Hierarchy.ROOT
              ? BigFraction.ONE
              : shares[tree.parent(node)].multiply(tree.share(node));
    }
    int[] items = instance.distinctItems();
    return new LeafData(
        Arrays.stream(tree.leaves()).mapToObj(leaf -> shares[leaf]).toList(),
        instance.utilities().stream()
            .map(row -> BigFraction.of(BigInteger.ONE, row.denominator()))
            .toList(),
        instance.utilities().stream().map(row -> findMinPositive(row, items)).toList(),
        instance.utilities().stream()
            .map(row -> instance.direction() == Direction.GOODS ? row.total() : BigFraction.ZERO)
            .toList(),
        instance.itemCount());
  }

  private static BigFraction findMinPositive(Valuation row, int[] items) {
    return Arrays.stream(items)
        .mapToObj(row::numerator)
        .filter(numerator -> numerator.signum() > 0)
        .min(Comparator.naturalOrder())
        .map(numerator -> BigFraction.of(numerator, row.denominator()))
        .orElse(BigFraction.ONE);
  }

  static BigInteger getCommonDenominator(List<BigFraction> numbers) {
    return numbers.stream()
        .map(number -> number.getDenominator().abs())
        .reduce(BigInteger.ONE, Fractions::lcm);
  }

  int size() {
    return entitlements.size();
  }

  List<BigFraction> mapLeaves(IntFunction<BigFraction> function) {
    return IntStream.range(0, size()).mapToObj(function).toList();
  }

  /// Returns the leaf indices in ascending order of `keys`.
  <K extends Comparable<K>> List<Integer> sortIndices(List<K> keys) {
    return IntStream.range(0, size()).boxed().sorted(Comparator.comparing(keys::get)).toList();
  }

  /// Returns the smallest multiple of the unit of `factors · values` that exceeds `threshold`.
  BigFraction getNextSum(List<BigFraction> factors, BigFraction threshold) {
    BigFraction unit =
        mapLeaves(i -> factors.get(i).multiply(units.get(i))).stream()
            .reduce(BigFraction.ZERO, Rationals::gcd);
    return unit.multiply(Rationals.floor(threshold.divide(unit)).add(BigInteger.ONE));
  }
}
