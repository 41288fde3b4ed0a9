package org.multifair.instances.internal.json;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.InputException;
import org.multifair.model.Limit;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;

/// fairpyx's target weights as limits. There an agent takes items until their weights reach its
/// target, so the last may overshoot: a bundle is allowed if it is empty, or weighs less than the
/// target without its heaviest item.
///
/// Cap each weight at c, sum over a bundle, and subtract c. That is never more than the bundle
/// weighs without its heaviest item, and is just that when c is the weight of that item. So one
/// limit for each weight c says the same exactly.
final class TargetWeights {
  private final List<String> items;
  private final Valuation weights;

  /// The different positive weights, in ascending order, times their common denominator.
  private final List<BigInteger> distinctWeights;

  TargetWeights(List<String> items, List<BigFraction> weights) {
    this.items = items;
    this.weights = Valuation.of(weights);
    distinctWeights =
        IntStream.range(0, items.size())
            .mapToObj(this.weights::numerator)
            .filter(weight -> weight.signum() > 0)
            .distinct()
            .sorted()
            .toList();
  }

  /// Returns the limits that give every leaf the target weight `target`.
  List<Limit> createLimits(BigFraction target) {
    BigInteger scaledTarget = Rationals.ceiling(target.multiply(weights.denominator()));
    List<Limit> limits = new ArrayList<>();
    for (BigInteger cap : distinctWeights) {
      limits.add(createLimit(cap, scaledTarget.add(cap).subtract(BigInteger.ONE)));
      if (cap.compareTo(scaledTarget) >= 0) {
        // This limit admits only one item of that weight, which implies the limits for higher caps.
        break;
      }
    }
    return limits;
  }

  /// Returns the limit with weights capped at `cap`, in lowest terms, so that equal weights give a
  /// plain capacity.
  private Limit createLimit(BigInteger cap, BigInteger atMost) {
    BigInteger divisor = distinctWeights.stream().map(cap::min).reduce(cap, BigInteger::gcd);
    Map<String, Integer> credits = new LinkedHashMap<>();
    for (int item = 0; item < items.size(); item++) {
      if (weights.numerator(item).signum() > 0) {
        credits.put(items.get(item), toIntExact(weights.numerator(item).min(cap).divide(divisor)));
      }
    }
    int scaledMax = toIntExact(atMost.divide(divisor));
    return divisor.equals(cap) && credits.size() == items.size()
        ? Limit.capacity(Limit.EACH_LEAF, scaledMax)
        : new Limit(Limit.EACH_LEAF, credits.keySet(), 0, scaledMax, credits);
  }

  private static int toIntExact(BigInteger number) {
    if (number.compareTo(BigInteger.valueOf(Integer.MAX_VALUE)) >= 0) {
      throw new InputException(
          "as whole numbers, this target and the item_weights exceed 2,147,483,646; round them");
    }
    return number.intValue();
  }
}
