package org.multifair.solver.internal.problem;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.math.Rationals;
import org.multifair.model.maximin.MaximinShareBounds;

/// Asks for a solution: an allocation within the limits in which every comparison holds with
/// `alpha`, and in which the quantity that `thresholdType` names exceeds `threshold`.
///
/// @param threshold equal to `alpha`, unless the threshold is on the leaves' values
/// @param constraint defines the threshold for [ThresholdType#VALUES]; otherwise null
/// @param pairs the only pairs whose comparisons must hold, or null for all
/// @param partial whether goods may stay at the root
/// @param paretoCuts null unless a solution must be Pareto optimal
public record DecisionProblem(
    Instance instance,
    Condition condition,
    BigFraction alpha,
    ThresholdType thresholdType,
    BigFraction threshold,
    @Nullable ValueConstraint constraint,
    @Nullable Set<NodePair> pairs,
    boolean partial,
    @Nullable ParetoCuts paretoCuts) {

  /// Returns the problem of finding a complete allocation that satisfies `condition`.
  public static DecisionProblem of(Instance instance, Condition condition, Budget budget) {
    ParetoCuts cuts = condition.needsParetoOptimality() ? new ParetoCuts(instance, budget) : null;
    BigFraction one = BigFraction.ONE;
    Condition directed = condition.forDirection(instance.direction());
    return new DecisionProblem(
        instance, directed, one, ThresholdType.NONE, one, null, null, false, cuts);
  }

  /// Requires α ≥ `minAlpha`, and removes any other threshold.
  public DecisionProblem withMinAlpha(BigFraction minAlpha) {
    return withThreshold(ThresholdType.NONE, minAlpha);
  }

  /// Requires α > `bound`. A comparison whose right-hand side is 0 satisfies any bound.
  public DecisionProblem withAlphaAbove(BigFraction bound) {
    return withThreshold(ThresholdType.ALPHA, bound);
  }

  /// Replaces the threshold. `newThreshold` also replaces α, unless `type` is `WELFARE`.
  public DecisionProblem withThreshold(ThresholdType type, BigFraction newThreshold) {
    BigFraction checked =
        type == ThresholdType.WELFARE ? newThreshold : Alpha.of(newThreshold).fraction();
    BigFraction newAlpha =
        switch (type) {
          case NONE, ALPHA -> checked;
          case WELFARE -> alpha;
          case VALUES ->
              throw new IllegalArgumentException("type must not be VALUES; use withConstraint");
        };
    return new DecisionProblem(
        instance, condition, newAlpha, type, checked, null, pairs, partial, paretoCuts);
  }

  /// Replaces the threshold by `newConstraint`, which expresses `newThreshold`.
  public DecisionProblem withConstraint(ValueConstraint newConstraint, BigFraction newThreshold) {
    return new DecisionProblem(
        instance,
        condition,
        alpha,
        ThresholdType.VALUES,
        newThreshold,
        newConstraint,
        pairs,
        partial,
        paretoCuts);
  }

  /// Returns the relaxation in which only the comparisons of `newPairs` must hold.
  public DecisionProblem withPairs(Collection<NodePair> newPairs) {
    Set<NodePair> pairSet = new LinkedHashSet<>(newPairs);
    return new DecisionProblem(
        instance,
        condition,
        alpha,
        thresholdType,
        threshold,
        constraint,
        pairSet,
        partial,
        paretoCuts);
  }

  /// Lets goods stay at the root. Throws [InputException] for chores.
  public DecisionProblem withPartialAllowed() {
    if (getDirection() == Direction.CHORES) {
      throw new InputException(
          "partial allocations are for goods only: for chores, the empty allocation would always be optimal");
    }
    return new DecisionProblem(
        instance, condition, alpha, thresholdType, threshold, constraint, pairs, true, paretoCuts);
  }

  /// Returns the relaxation without comparisons, which keeps the limits and the threshold.
  public DecisionProblem withoutCondition() {
    return withCondition(Notion.OPT_WEF.forDirection(getDirection())).withPairs(List.of());
  }

  /// Returns the relaxation that also accepts dominated allocations.
  public DecisionProblem withoutPareto() {
    return withCondition(condition);
  }

  /// Returns one relaxation for each of the paper's notions in the condition, for fast paths. It is
  /// empty for chores.
  public List<DecisionProblem> splitByNotion() {
    return condition.parts().stream()
        .filter(Notion.class::isInstance)
        .map(this::withCondition)
        .toList();
  }

  /// Returns the relaxation with only the comparisons of `part`, and no Pareto optimality.
  public DecisionProblem withCondition(Condition part) {
    return new DecisionProblem(
        instance, part, alpha, thresholdType, threshold, constraint, pairs, partial, null);
  }

  /// Returns the condition of a problem from [#splitByNotion].
  public Notion getNotion() {
    return (Notion) condition;
  }

  /// Returns whether each comparison must exceed α, rather than reach it.
  public boolean isStrict() {
    return thresholdType == ThresholdType.ALPHA;
  }

  /// Returns the minimum signed welfare of a solution, if the threshold is on welfare.
  public Optional<BigFraction> getMinWelfare() {
    return switch (thresholdType) {
      case NONE, ALPHA, VALUES -> Optional.empty();
      case WELFARE -> Optional.of(getNextValue(Hierarchy.ROOT, threshold));
    };
  }

  /// Returns the smallest multiple of the unit of `node`'s utilities that exceeds `value`.
  public BigFraction getNextValue(int node, BigFraction value) {
    BigInteger denominator = instance.commonDenominator(node);
    return BigFraction.of(
        Rationals.floor(value.multiply(denominator)).add(BigInteger.ONE), denominator);
  }

  public Direction getDirection() {
    return instance.direction();
  }

  public Hierarchy getTree() {
    return instance.hierarchy();
  }

  /// Returns whether there is no threshold on the leaves' values.
  public boolean isAlphaOnly() {
    return thresholdType == ThresholdType.NONE || thresholdType == ThresholdType.ALPHA;
  }

  /// Returns whether the problem constrains only α, over all pairs and complete allocations.
  public boolean isPlain() {
    return pairs == null && isAlphaOnly() && !partial;
  }

  public boolean includesPair(int envier, int rival) {
    return pairs == null || pairs.contains(new NodePair(envier, rival));
  }

  /// Returns the included comparisons of `envier`, with maximin shares replaced by relaxed bounds.
  public List<Comparison> getComparisons(int envier) {
    return getComparisons(condition, envier);
  }

  public List<Comparison> getComparisons(Condition part, int envier) {
    List<Comparison> exact = getExactComparisons(part, envier);
    return part instanceof Notion
        ? exact
        : MaximinShareBounds.replaceWithLowerBounds(instance, exact);
  }

  /// Returns the exception for code that expects a bound in place of `share`.
  public static IllegalArgumentException createUnexpectedShareException(Goods.MaximinShare share) {
    return new IllegalArgumentException("goods must not be a maximin share, but were " + share);
  }

  /// Returns whether a bound in [#getComparisons] can differ from its maximin share.
  public boolean hasInexactShares() {
    return Conditions.hasMaximinShares(condition, getTree())
        && IntStream.range(1, getTree().size())
            .anyMatch(node ->
                getExactComparisons(condition, node).stream()
                    .flatMap(MaximinShareBounds::streamMaximinShares)
                    .anyMatch(share -> share.holder() != Hierarchy.ROOT));
  }

  /// Returns the included comparisons of `envier` under `part`, with exact maximin shares. Throws
  /// [InputException] if one is malformed.
  public List<Comparison> getExactComparisons(Condition part, int envier) {
    if (pairs != null && pairs.isEmpty()) {
      return List.of();
    }
    List<Comparison> all = part.comparisons(getTree(), envier);
    if (!(part instanceof Notion)
        && !all.stream().allMatch(comparison -> isWellFormed(comparison, envier))) {
      throw new InputException(
          ("a comparison of the condition %s for the envier \"%s\" has another envier or an unknown"
                  + " node, excludes a bundle that is not below its holder, or splits goods among nodes that are not siblings")
              .formatted(part, getTree().label(envier)));
    }
    return pairs == null
        ? all
        : all.stream().filter(comparison -> includesPair(envier, comparison.rival())).toList();
  }

  /// Validates `comparison` early: an engine may refute the problem before the checker sees it.
  private boolean isWellFormed(Comparison comparison, int envier) {
    return comparison.envier() == envier
        && isNode(comparison.rival())
        && comparison.streamTerms().allMatch(term -> isWellFormed(term.goods()));
  }

  private boolean isWellFormed(Goods goods) {
    return isNode(goods.holder())
        && switch (goods) {
          case Goods.Received _ -> true;
          case Goods.Estimated(_, int judge, int holder, var except) ->
              isNode(judge)
                  && except.stream()
                      .allMatch(node -> node != holder && getTree().contains(holder, node));
          case Goods.MaximinShare(_, int judge, int holder, var with) when with.isEmpty() ->
              isNode(judge) && !getTree().isLeaf(holder);
          case Goods.MaximinShare(_, int judge, int holder, var with) ->
              isNode(judge)
                  && holder != Hierarchy.ROOT
                  && Arrays.stream(getTree().siblings(holder))
                      .anyMatch(node -> node == with.getAsInt());
        };
  }

  private boolean isNode(int node) {
    return getTree().contains(Hierarchy.ROOT, node);
  }

  /// Returns the value that a notion requires of `envier` per unit of its estimate of `rival`.
  public BigFraction getRate(int envier, int rival) {
    return alpha.multiply(getTree().weight(envier)).divide(getTree().weight(rival));
  }

  /// Checks `allocation` exactly. With Pareto optimality, may throw `CancellationException`.
  public boolean isSolution(Allocation allocation) {
    return satisfiesValues(allocation) && satisfiesAlpha(allocation) && isFeasible(allocation);
  }

  /// Returns whether `allocation` satisfies completeness, the limits and Pareto optimality. The
  /// last takes an exact search, which may add a cut or throw `CancellationException`.
  public boolean isFeasible(Allocation allocation) {
    return (partial || allocation.isComplete())
        && Checker.brokenLimits(allocation).isEmpty()
        && (paretoCuts == null || paretoCuts.isOptimal(allocation, partial));
  }

  /// Returns whether every included comparison holds with the required α.
  public boolean satisfiesAlpha(Allocation allocation) {
    boolean isPlainFairness =
        pairs == null
            && !isStrict()
            && alpha.equals(BigFraction.ONE)
            && !condition.needsParetoOptimality();
    return isPlainFairness
        ? Checker.isFair(allocation, condition)
        : findViolations(allocation).findAny().isEmpty();
  }

  /// Returns whether the leaves' signed values exceed the threshold; true if it is not on them.
  public boolean satisfiesValues(Allocation allocation) {
    return switch (thresholdType) {
      case NONE, ALPHA -> true;
      case WELFARE -> getSignedValue(allocation, Hierarchy.ROOT).compareTo(threshold) > 0;
      case VALUES -> satisfiesConstraint(getSignedLeafValues(allocation));
    };
  }

  public boolean satisfiesConstraint(List<BigFraction> values) {
    return constraint == null || constraint.isSatisfiedBy(values);
  }

  /// Returns the value of `node`, negated for chores. Thresholds and objectives apply to these
  /// signed values, so that they always maximize.
  public static BigFraction getSignedValue(Allocation allocation, int node) {
    return allocation.instance().direction().applySign(allocation.value(node));
  }

  /// Returns the [signed values][#getSignedValue] of the leaves, in leaf order.
  public static List<BigFraction> getSignedLeafValues(Allocation allocation) {
    return Arrays.stream(allocation.instance().hierarchy().leaves())
        .mapToObj(leaf -> getSignedValue(allocation, leaf))
        .toList();
  }

  /// Returns the pair of each included comparison that `allocation` violates.
  public Stream<NodePair> findViolations(Allocation allocation) {
    if (pairs != null && pairs.isEmpty()) {
      return Stream.empty();
    }
    Alpha requiredAlpha = Alpha.of(alpha);
    return Checker.findEnviesUpTo(allocation, condition, requiredAlpha)
        .filter(envy -> includesPair(envy.envier(), envy.rival()))
        .filter(envy -> isStrict() || !envy.alpha().equals(requiredAlpha))
        .map(envy -> new NodePair(envy.envier(), envy.rival()));
  }
}
