package org.multifair.search.theorems;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Checker;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.math.Rationals;

/// An instance with no `M[agno]-WEF(x, y)` allocation; docs/results.md has the proofs. Two equal
/// regions share identical goods. Each has one heavy leaf, and `lightCount` leaves of weight 1.
record WefTightnessWitness(
    BigInteger heavyWeight,
    BigInteger heavyUtility,
    BigInteger lightCount,
    BigInteger lightUtility,
    BigInteger goodCount) {
  /// A witness for y grows as 1/(1 - y). Enumeration takes a second at this size.
  private static final BigInteger MAX_GOODS_BUILT = BigInteger.valueOf(400);

  private static final BigInteger THREE = BigInteger.valueOf(3);

  /// Checks the witnesses. A lower x or y is stricter, so each sets the other parameter to 1.
  static void checkClaim(WitnessChecker checker) {
    BigFraction x = checker.bounds.wef().x();
    BigFraction y = checker.bounds.wef().y();
    if (!x.equals(BigFraction.ONE)) {
      WefTightnessWitness witness = forX(x);
      checker.checkExistence(
          witness + ", ", witness.toInstance(), createWef(x, BigFraction.ONE), false);
    }
    if (!y.equals(BigFraction.ONE)) {
      WefTightnessWitness witness = forY(y);
      Condition wef = createWef(BigFraction.ONE, y);
      checker.checkFact(
          "%s, the proof's inequalities rule out %s".formatted(witness, wef.title()),
          witness.poorerRegionEnvies(y));
      if (witness.goodCount.compareTo(MAX_GOODS_BUILT) <= 0) {
        checker.checkFact(
            "once it is built, the checker finds envy at every count that the poorer region and its"
                + " heavy leaf can hold",
            failsAtEveryCount(witness.toInstance(), wef));
      } else {
        checker.addNote("it is too large to build and check");
      }
    }
  }

  /// Returns whether `wef` fails for every number of goods that the first region, assumed poorer,
  /// and its heavy leaf can hold. Nothing else affects that region's comparisons. Its light leaves
  /// share evenly, which maximizes the poorest one's bundle.
  static boolean failsAtEveryCount(Instance instance, Condition wef) {
    Hierarchy tree = instance.hierarchy();
    int region = tree.child(Hierarchy.ROOT, 0);
    int[] leaves = tree.leaves(region);
    List<Comparison> comparisons = new ArrayList<>(wef.comparisons(tree, region));
    wef.comparisons(tree, leaves[leaves.length - 1]).stream()
        .filter(comparison -> comparison.rival() == leaves[0])
        .forEach(comparisons::add);
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, tree.size() - 1);
    for (int regionGoods = 0; regionGoods <= owners.length / 2; regionGoods++) {
      for (int heavyGoods = 0; heavyGoods <= regionGoods; heavyGoods++) {
        Arrays.fill(owners, 0, heavyGoods, leaves[0]);
        for (int goodIndex = heavyGoods; goodIndex < regionGoods; goodIndex++) {
          owners[goodIndex] = leaves[1 + (goodIndex - heavyGoods) % (leaves.length - 1)];
        }
        if (Checker.evaluateComparisons(Allocation.of(instance, owners), comparisons).stream()
            .allMatch(envy -> envy.alpha().isFair())) {
          return false;
        }
      }
    }
    return true;
  }

  private static Condition createWef(BigFraction x, BigFraction y) {
    return Conditions.parse("agno-wef:" + Fractions.format(x) + "," + Fractions.format(y));
  }

  /// Returns the witness for `x` < 1. Its light leaf can get no good, yet raises the estimate.
  static WefTightnessWitness forX(BigFraction x) {
    BigInteger q = nextIntegerAbove(BigFraction.ONE.subtract(x).reciprocal());
    BigInteger heavyWeight = q.multiply(THREE);
    return new WefTightnessWitness(
        heavyWeight,
        BigInteger.ONE,
        BigInteger.ONE,
        q.multiply(heavyWeight.add(BigInteger.ONE)),
        THREE);
  }

  /// Returns the witness for `y` < 1. Its light leaves gain little but take most of the goods.
  static WefTightnessWitness forY(BigFraction y) {
    BigInteger n = nextIntegerAbove(BigFraction.of(THREE).divide(BigFraction.ONE.subtract(y)));
    BigInteger goodCount = n.add(nextIntegerAbove(y.multiply(n))).shiftLeft(1);
    return new WefTightnessWitness(n, goodCount, n, BigInteger.ONE, goodCount);
  }

  private static BigInteger nextIntegerAbove(BigFraction value) {
    return Rationals.floor(value).add(BigInteger.ONE);
  }

  /// Returns whether under WEF(1, `y`) a region with at most half the goods must envy the other.
  boolean poorerRegionEnvies(BigFraction y) {
    BigInteger half = goodCount.shiftRight(1);
    // If the heavy leaf has more, an empty light leaf envies it, so each needs a good first.
    BigInteger maxUnenvied = nextIntegerAbove(y.multiply(heavyWeight));
    BigInteger heavyGoods = maxUnenvied.max(half.subtract(lightCount));
    BigInteger maxValue = heavyGoods.multiply(heavyUtility).add(half.multiply(lightUtility));
    BigFraction estimate =
        BigFraction.of(
            heavyWeight.multiply(heavyUtility).add(lightCount.multiply(lightUtility)),
            heavyWeight.add(lightCount));
    BigFraction required = estimate.multiply(BigFraction.of(half).subtract(1).subtract(y));
    return required.subtract(maxValue).signum() > 0;
  }

  Instance toInstance() {
    List<Node> leaves = new ArrayList<>(List.of(Node.of().withWeight(BigFraction.of(heavyWeight))));
    leaves.addAll(Collections.nCopies(lightCount.intValueExact(), Node.of()));
    Node region = new Node(null, null, leaves);
    List<Valuation> rows = new ArrayList<>();
    for (int copy = 0; copy < 2; copy++) {
      rows.add(Valuation.of(List.of(BigFraction.of(heavyUtility))));
      rows.addAll(
          Collections.nCopies(
              lightCount.intValueExact(), Valuation.of(List.of(BigFraction.of(lightUtility)))));
    }
    return Instance.of(Hierarchy.of(Node.of(region, region)), rows)
        .withCopies(goodCount.intValueExact());
  }

  @Override
  public String toString() {
    return ("where each of two regions has a leaf of weight %s that values a good at %s, and %s of"
            + " weight 1 at %s, with %s goods")
        .formatted(heavyWeight, heavyUtility, lightCount, lightUtility, goodCount);
  }
}
