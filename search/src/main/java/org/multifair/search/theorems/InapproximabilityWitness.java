package org.multifair.search.theorems;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Alpha;
import org.multifair.model.Estimate;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;

/// A normalized instance on which no allocation approximates `M[agno]-WEF1`; docs/results.md has
/// the proof. Three equal regions share 2k plain items and a special one. Each has k - 1 light
/// leaves, which value little but the special item, and a heavy child, which values every item at
/// 1.
///
/// @param heavyWeight the heavy child's weight; a light leaf's is 1
/// @param plainUtility a light leaf's utility for a plain item
/// @param leafCountWeights whether the heavy child is a node over `heavyWeight` leaves, or one leaf
record InapproximabilityWitness(
    BigInteger k, BigInteger heavyWeight, BigFraction plainUtility, boolean leafCountWeights) {
  // A witness grows as 1/α, so the larger it is, the more its check relies on the proof.
  private static final BigInteger MAX_ITEMS_SOLVED = BigInteger.valueOf(17);
  private static final BigInteger MAX_ITEMS_BUILT = BigInteger.valueOf(700);

  static void checkClaim(WitnessChecker checker) {
    BigFraction alpha = checker.bounds.alpha();
    for (boolean leafCountWeights : List.of(false, true)) {
      InapproximabilityWitness witness = forAlpha(alpha, leafCountWeights);
      BigFraction bound = witness.computeBound();
      checker.checkFact(
          "%s, the proof's bound on α is %s, below %s"
              .formatted(witness, Fractions.format(bound), Fractions.format(alpha)),
          bound.compareTo(alpha) < 0);
      if (witness.countItems().compareTo(MAX_ITEMS_BUILT) <= 0) {
        witness.checkInstance(checker, "once built", alpha);
      } else {
        InapproximabilityWitness small = forAlpha(BigFraction.ONE, leafCountWeights);
        small.checkInstance(
            checker, "that is too large to build, but with k = " + small.k, BigFraction.ONE);
      }
    }
  }

  private void checkInstance(WitnessChecker checker, String label, BigFraction alpha) {
    Instance instance = toInstance();
    BigFraction counted = computeBoundByCounting(instance);
    checker.checkFact(
        "%s, it is normalized, and no split of the items among the regions passes α = %s"
            .formatted(label, Fractions.format(counted)),
        instance.isNormalized() && counted.compareTo(computeBound()) <= 0);
    if (countItems().compareTo(MAX_ITEMS_SOLVED) <= 0) {
      checker.checkUnreachable(instance, Notion.AGNO_WEF1, alpha);
    }
  }

  /// Returns an upper bound on α, by enumerating how many plain items each region of `instance`
  /// holds. The third region has the special item, and is assumed to envy nobody.
  static BigFraction computeBoundByCounting(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    int region = tree.child(Hierarchy.ROOT, 0);
    int[] leaves = tree.leaves(region);
    int plainCount = instance.itemCount() - 1;
    Valuation estimate = Estimate.AGNO.of(instance, region);
    BigFraction minEstimate = Collections.min(List.of(estimate.get(0), estimate.get(plainCount)));
    BigFraction lightUtility = instance.utilities(leaves[0]).get(0);
    BigFraction heavyUtility = instance.utilities(leaves[leaves.length - 1]).get(0);
    Alpha best = Alpha.ZERO;
    for (int poorer = 0; poorer <= plainCount / 2; poorer++) {
      // A light leaf without an item would envy a heavy child that has two, and α would be 0.
      int heavyItems = Math.max(Math.min(1, poorer), poorer - (tree.childCount(region) - 1));
      BigFraction value =
          heavyUtility.multiply(heavyItems).add(lightUtility.multiply(poorer - heavyItems));
      for (int richer = poorer; poorer + richer <= plainCount; richer++) {
        int third = plainCount - poorer - richer;
        BigFraction richerEstimate = estimate.get(0).multiply(Math.max(0, richer - 1));
        BigFraction thirdEstimate =
            third == 0 ? BigFraction.ZERO : estimate.get(0).multiply(third - 1).add(minEstimate);
        best =
            best.max(Alpha.ratio(value, Collections.max(List.of(richerEstimate, thirdEstimate))));
      }
    }
    return best.fraction();
  }

  /// Returns a witness whose [#computeBound] is below `alpha`.
  static InapproximabilityWitness forAlpha(BigFraction alpha, boolean leafCountWeights) {
    BigFraction cappedAlpha = alpha.compareTo(BigFraction.ONE) < 0 ? alpha : BigFraction.ONE;
    // A heavy node that weighs as much as the light leaves together costs a factor of 2.
    int loss = leafCountWeights ? 2 : 1;
    BigInteger enviedCount =
        Rationals.floor(BigFraction.of(loss).divide(cappedAlpha)).add(BigInteger.ONE);
    BigInteger k = Rationals.ceiling(BigFraction.of(enviedCount).multiply(3).divide(2));
    BigInteger lightCount = k.subtract(BigInteger.ONE);
    BigInteger inverseSlack =
        Rationals.ceiling(
            cappedAlpha.multiply(enviedCount).divide(loss).subtract(1).divide(4).reciprocal());
    return new InapproximabilityWitness(
        k,
        leafCountWeights ? lightCount : lightCount.multiply(inverseSlack),
        BigFraction.of(BigInteger.ONE, k.multiply(inverseSlack)),
        leafCountWeights);
  }

  /// Returns the proof's bound on α: some region has a value of at most 1 + k·`plainUtility`, and
  /// envies ⌊2k/3⌋ items.
  BigFraction computeBound() {
    BigFraction minEstimate =
        BigFraction.of(heavyWeight, heavyWeight.add(k).subtract(BigInteger.ONE));
    BigInteger enviedCount = k.shiftLeft(1).divide(BigInteger.valueOf(3));
    return plainUtility.multiply(k).add(1).divide(minEstimate.multiply(enviedCount));
  }

  private BigInteger countItems() {
    return k.shiftLeft(1).add(BigInteger.ONE);
  }

  private BigInteger countLeaves() {
    BigInteger region = leafCountWeights ? k.add(heavyWeight).subtract(BigInteger.ONE) : k;
    return region.multiply(BigInteger.valueOf(3));
  }

  Instance toInstance() {
    int itemCount = countItems().intValueExact();
    int lightCount = k.intValueExact() - 1;
    int heavyLeaves = leafCountWeights ? heavyWeight.intValueExact() : 1;
    List<Node> children = new ArrayList<>(Collections.nCopies(lightCount, Node.of()));
    children.add(
        leafCountWeights
            ? new Node(null, null, Collections.nCopies(heavyLeaves, Node.of()))
            : Node.of().withWeight(BigFraction.of(heavyWeight)));
    Node region = new Node(null, null, children);
    List<BigFraction> lightRow = new ArrayList<>(Collections.nCopies(itemCount - 1, plainUtility));
    lightRow.add(plainUtility.multiply(1 - itemCount).add(itemCount));
    List<Valuation> rows = new ArrayList<>();
    for (int copy = 0; copy < 3; copy++) {
      rows.addAll(Collections.nCopies(lightCount, Valuation.of(lightRow)));
      rows.addAll(
          Collections.nCopies(
              heavyLeaves, Valuation.of(Collections.nCopies(itemCount, BigFraction.ONE))));
    }
    return Instance.of(Hierarchy.of(Node.of(region, region, region)), rows);
  }

  @Override
  public String toString() {
    return "with %s (%s leaves, %s items), k = %s, a heavy weight of %s and plain items worth %s to light leaves"
        .formatted(
            leafCountWeights ? "leaf-count weights" : "free weights",
            countLeaves(),
            countItems(),
            k,
            heavyWeight,
            Fractions.format(plainUtility));
  }
}
