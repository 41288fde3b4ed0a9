package org.multifair.solver.internal.branchandcut.rules;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Amount;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Goods;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.certificate.Premise;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.NodePair;

/// Separates cuts for one comparison, `left − α · right ≥ 0`, by bounding each term linearly.
///
/// Of several alternatives it uses one that all the others imply, which always exists for WWEF1. If
/// there is none, it yields no cuts, and only the exact checker enforces the comparison.
public final class ComparisonSeparator {
  /// A violation below these fractions of the right-hand side and of one good is rounding error.
  private static final double RELATIVE_TOLERANCE = 1e-7;

  private static final double ABSOLUTE_TOLERANCE = 2e-11;

  /// A nonnegative quantity: the value of the `count` highest or lowest of `goods`. Every term is a
  /// sum or a difference of these.
  private record Component(Goods goods, boolean fromTop, int count) {
    static final int ALL = Integer.MAX_VALUE;
  }

  public final NodePair pair;

  /// The terms of all alternatives.
  public final List<LinearTerm> terms;

  /// The value of `α · right` at the latest LP point, in the units of a cut.
  public double rightHandSide;

  /// The maximum of [Cut#marginFactor] in the current subproblem.
  public double maxMarginFactor;

  private final Condition part;
  private final ScaledValueTable valueTable;
  private final List<List<LinearTerm>> alternatives = new ArrayList<>();
  private List<LinearTerm> weakest = List.of();
  private BigFraction alpha = BigFraction.ONE;
  private int exponent;
  private @Nullable BigFraction granularity;

  private ComparisonSeparator(Condition part, Comparison comparison, ScaledValueTable valueTable) {
    this.part = part;
    this.valueTable = valueTable;
    pair = NodePair.of(comparison);
    for (Comparison.Inequality inequality : comparison.alternatives()) {
      List<Amount.Term> leftTerms = inequality.own().terms();
      BigFraction divisor =
          leftTerms.isEmpty()
              ? BigFraction.ONE
              : leftTerms.getFirst().factor(valueTable.variables.tree);
      List<LinearTerm> linear = new ArrayList<>();
      inequality
          .due()
          .terms()
          .forEach(term -> linear.add(new LinearTerm(term, false, divisor, valueTable)));
      leftTerms.forEach(term -> linear.add(new LinearTerm(term, true, divisor, valueTable)));
      alternatives.add(linear);
    }
    terms = alternatives.stream().flatMap(List::stream).toList();
  }

  /// Returns a separator for each comparison of `problem` at its α, ordered by envier.
  public static List<ComparisonSeparator> createAll(
      DecisionProblem problem, ScaledValueTable valueTable) {
    List<ComparisonSeparator> separators = new ArrayList<>();
    for (int envier = 1; envier < problem.getTree().size(); envier++) {
      for (Condition part : problem.condition().parts()) {
        for (Comparison comparison : problem.getComparisons(part, envier)) {
          ComparisonSeparator separator = new ComparisonSeparator(part, comparison, valueTable);
          separator.setAlpha(problem.alpha());
          separators.add(separator);
        }
      }
    }
    return separators;
  }

  /// Sets α, and selects and rescales the alternative from which the cuts are derived.
  public void setAlpha(BigFraction newAlpha) {
    alpha = newAlpha;
    granularity = null;
    weakest = alternatives.size() == 1 ? alternatives.getFirst() : findWeakestAlternative();
    BigFraction total = BigFraction.ZERO;
    for (LinearTerm term : weakest) {
      total = total.add(term.getFactor(alpha));
    }
    int shift = Rationals.log2Ceiling(total);
    weakest.forEach(term -> term.setAlpha(alpha, shift));
    exponent = valueTable.getExponent() - shift + LinearTerm.FACTOR_BITS - Long.SIZE;
    valueTable.variables.meter.addWork(20_000);
  }

  /// Returns an alternative that every other implies; empty if there is none.
  private List<LinearTerm> findWeakestAlternative() {
    return alternatives.stream()
        .filter(candidate -> alternatives.stream().allMatch(other -> isImpliedBy(candidate, other)))
        .findFirst()
        .orElse(List.of());
  }

  /// Returns whether each component has at least as high a factor in `first` as in `second`.
  private boolean isImpliedBy(List<LinearTerm> first, List<LinearTerm> second) {
    Map<Component, BigFraction> difference = new HashMap<>();
    first.forEach(term -> addComponents(term, term.isLeft ? 1 : -1, difference));
    second.forEach(term -> addComponents(term, term.isLeft ? -1 : 1, difference));
    return difference.values().stream().allMatch(factor -> factor.signum() >= 0);
  }

  private void addComponents(LinearTerm linear, int sign, Map<Component, BigFraction> sum) {
    Amount.Term term = linear.term;
    BigFraction factor = linear.getFactor(alpha).multiply(sign);
    if (term.part().dropsSelected()) {
      sum.merge(new Component(term.goods(), true, Component.ALL), factor, BigFraction::add);
    }
    if (term.count() > 0) {
      Component extremes = new Component(term.goods(), term.part().selectsHighest(), term.count());
      sum.merge(extremes, term.part().dropsSelected() ? factor.negate() : factor, BigFraction::add);
    }
  }

  /// Returns the terms of the cuts; empty if the comparison yields no cuts.
  public List<LinearTerm> getCutTerms() {
    return weakest;
  }

  /// Returns whether the cuts can exclude every allocation that violates the comparison.
  public boolean isTight() {
    return !weakest.isEmpty() && weakest.stream().allMatch(LinearTerm::isTight);
  }

  /// Returns the relative violation at `point` with `margin`, or 0, and selects the best caps.
  public double computeViolation(double[] point, VariableBounds bounds, double margin) {
    rightHandSide = selectCaps(false, point, bounds);
    if (rightHandSide <= 0) {
      return 0;
    }
    double required = rightHandSide + margin * Math.min(rightHandSide, maxMarginFactor);
    double deficit = required - selectCaps(true, point, bounds);
    double tolerance =
        RELATIVE_TOLERANCE * required
            + ABSOLUTE_TOLERANCE * (double) (1L << Cut.getBitsPerGood(bounds.variables));
    return deficit > tolerance ? deficit / required : 0;
  }

  /// Selects the tightest cap of each term on one side, and returns that side's bound at `point`.
  private double selectCaps(boolean isLeft, double[] point, VariableBounds bounds) {
    double sum = 0;
    for (int index = 0; index < weakest.size(); index++) {
      sum += weakest.get(index).isLeft == isLeft ? weakest.get(index).selectCap(point, bounds) : 0;
    }
    return sum;
  }

  /// Returns the cut for the current caps, such as those of the latest [#computeViolation].
  public Cut createCut(VariableBounds bounds) {
    long[] @Nullable [] coefficients = new long[bounds.variables.ownerCount][];
    long constant = 0;
    List<Premise.Cap> caps = new ArrayList<>(1);
    for (LinearTerm term : weakest) {
      constant += term.addToCoefficients(coefficients, bounds);
      if (term.form == LinearTerm.Form.CAPPED) {
        caps.add(term.getCap());
      }
    }
    return new Cut(
        coefficients, -constant, new Premise.ComparisonCut(part, pair, caps), exponent, this);
  }

  /// Returns the power of two by which the cuts are divided, relative to the value table's scale.
  public int getShift() {
    return valueTable.getExponent() - exponent;
  }

  /// Returns the minimum surplus in `cut` of an allocation within `bounds` that exceeds α. Unless
  /// both sides of an alternative can be 0, they differ by at least the GCD of their terms. A cut
  /// that was created for a lower α has a larger surplus.
  public long getStrictSurplus(Cut cut, VariableBounds bounds) {
    if (!alternatives.stream()
        .allMatch(side -> side.stream().anyMatch(term -> term.isPositive(bounds)))) {
      return 0;
    }
    if (granularity == null) {
      granularity =
          terms.stream()
              .map(term -> term.getGranularity(alpha))
              .reduce(BigFraction.ZERO, Rationals::gcd);
    }
    return Cut.roundBoundDown(granularity.multiply(BigFraction.of(2).pow(cut.exponent)));
  }
}
