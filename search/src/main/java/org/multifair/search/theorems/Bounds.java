package org.multifair.search.theorems;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Fractions;
import org.multifair.model.InputException;
import org.multifair.search.internal.enumeration.Ranges;
import org.multifair.search.proof.RealWeights;

/// The extent of the evidence to gather.
///
/// @param maxWeight the maximum integer weight in proofs, which also cover leaf-count weights
/// @param tests the number of random instances per universal claim
/// @param alpha the approximation factor that the witness of Theorem 7 must rule out
/// @param realWeights if not null, replaces the integer weights in proofs
/// @param confirms whether SMTInterpol repeats each refutation and checks its proof
/// @param wef the WEF(x, y) that the witnesses of `only-one-one` must rule out
public record Bounds(
    @JsonProperty("maxLeaves") int maxLeaves,
    @JsonProperty("maxItems") int maxItems,
    @JsonProperty("maxWeight") int maxWeight,
    @JsonProperty("tests") int tests,
    @JsonProperty("seed") long seed,
    @JsonProperty("alpha") BigFraction alpha,
    @JsonProperty("realWeights") @Nullable RealWeights realWeights,
    @JsonProperty("confirms") boolean confirms,
    @JsonProperty("wef") Wef wef) {
  static final int MAX_LEAVES = 7;
  static final int MAX_ITEMS = 9;

  /// Proofs up to 4 leaves, 5 items and the weight 2; 200 tests; α = 1/1,000,000.
  public static final Bounds DEFAULT =
      new Bounds(4, 5, 2, 200, 1, BigFraction.of(1, 1_000_000), null, false, Wef.DEFAULT);

  /// The parameters of a WEF(x, y) other than WEF(1, 1).
  public record Wef(@JsonProperty("x") BigFraction x, @JsonProperty("y") BigFraction y) {
    /// WEF(9/10, 1/2).
    public static final Wef DEFAULT = new Wef(BigFraction.of(9, 10), BigFraction.of(1, 2));

    public Wef {
      if (Stream.of(x, y).anyMatch(each -> each.signum() < 0 || each.subtract(1).signum() > 0)) {
        throw new InputException(
            "X and Y must be from 0 to 1, but were %s and %s"
                .formatted(Fractions.format(x), Fractions.format(y)));
      }
      if (x.equals(BigFraction.ONE) && y.equals(BigFraction.ONE)) {
        throw new InputException(
            "X or Y must be below 1: a WEF(1, 1) allocation always exists, by the claim quota");
      }
    }
  }

  public Bounds {
    // Absent from journals of releases 0.1.0 and 0.2.0.
    wef = Objects.requireNonNullElse(wef, Wef.DEFAULT);
    Ranges.requireInRange("maxLeaves", maxLeaves, 2, MAX_LEAVES);
    Ranges.requireInRange("maxItems", maxItems, 1, MAX_ITEMS);
    Ranges.requireInRange("maxWeight", maxWeight, 1, 6);
    Ranges.requireInRange("tests", tests, 0, 10_000_000);
    if (alpha.signum() <= 0) {
      throw new InputException("alpha must be positive, but was " + Fractions.format(alpha));
    }
  }

  /// Returns a copy with proofs up to `leafCount` leaves and `itemCount` items.
  public Bounds upTo(int leafCount, int itemCount) {
    return new Bounds(
        leafCount, itemCount, maxWeight, tests, seed, alpha, realWeights, confirms, wef);
  }

  public Bounds withRealWeights(RealWeights weights) {
    return new Bounds(maxLeaves, maxItems, maxWeight, tests, seed, alpha, weights, confirms, wef);
  }

  public Bounds withConfirmation() {
    return new Bounds(maxLeaves, maxItems, maxWeight, tests, seed, alpha, realWeights, true, wef);
  }
}
