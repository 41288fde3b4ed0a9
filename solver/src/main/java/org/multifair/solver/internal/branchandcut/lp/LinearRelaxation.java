package org.multifair.solver.internal.branchandcut.lp;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.ToLongFunction;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.solver.internal.branchandcut.rules.ComparisonSeparator;
import org.multifair.solver.internal.branchandcut.rules.CountConstraint;
import org.multifair.solver.internal.branchandcut.rules.CountVariables;
import org.multifair.solver.internal.branchandcut.rules.Cut;
import org.multifair.solver.internal.branchandcut.rules.LagrangianBound;
import org.multifair.solver.internal.branchandcut.rules.LinearTerm;
import org.multifair.solver.internal.branchandcut.rules.ScaledValueTable;
import org.multifair.solver.internal.branchandcut.rules.VariableBounds;
import org.multifair.solver.internal.certificate.Premise;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.NodePair;
import org.multifair.solver.internal.problem.ThresholdType;

/// The LP relaxation of a problem, solved by cutting planes: a cut is added once it is violated.
///
/// With a welfare threshold it maximizes welfare. Otherwise it maximizes a margin: the fraction by
/// which every comparison exceeds α, or by which the leaves' values exceed their threshold. Pareto
/// optimality is left to the checker.
public final class LinearRelaxation {
  private static final int MAX_ROUNDS = 60;

  /// A run has stalled after this many pivots plus `MAX_PIVOTS_PER_KIND` for each kind.
  private static final int MAX_PIVOTS = 2000;

  private static final int MAX_PIVOTS_PER_KIND = 50;
  private static final int MAX_TIE_PIVOTS = 200;
  private static final int ROUNDS_BETWEEN_PURGES = 4;

  /// A smaller violation that no pivot repairs and no exact sum proves is rounding error.
  public static final double MAX_DRIFT = 1e-3;

  /// A variable gets a cut once it lies this far outside its bounds.
  private static final double MIN_VIOLATION = 100 * CountVariables.TOLERANCE;

  /// Perturbations of the objective, against stalling by degeneracy.
  private static final double WELFARE_PERTURBATION = 1e-9;

  private static final double MARGIN_PERTURBATION = 1e-6;

  /// A smaller margin may be a tie.
  private static final double TIE_MARGIN = 2e-6;

  /// A comparison gets a new cut once it has less than this fraction of the margin.
  private static final double MIN_MARGIN_FRACTION = 0.5;

  /// A cut's margin factor is updated once the right-hand side is below this fraction of it.
  private static final double STALE_RATIO = 0.4;

  /// A right-hand side below this fraction of the cut's largest coefficient counts as 0.
  private static final double NEGLIGIBLE = 1e-3;

  /// A margin m suggests the required α times `MIN_GROWTH + GROWTH_PER_MARGIN · m`.
  private static final double MIN_GROWTH = 1.001;

  private static final double GROWTH_PER_MARGIN = 1.2;

  final CountVariables variables;

  /// The value of every variable at the latest optimum.
  public final double[] point;

  private final ScaledValueTable valueTable;
  private final List<ComparisonSeparator> separators;
  private final List<CountConstraint> limits;
  private final double[] objective;
  private final boolean hasMargin;
  private final long separationWork;
  private double margin;
  private DecisionProblem problem;
  private final ValueSeparator valueSeparator;

  /// Creates the relaxation for all problems that differ from `first` only in α and threshold.
  public LinearRelaxation(DecisionProblem first, CountVariables variables) {
    this.variables = variables;
    point = new double[variables.getVariableCount()];
    valueTable = ScaledValueTable.ofFixedPoint(variables, first);
    problem = first;
    hasMargin = first.getMinWelfare().isEmpty();
    separators = ComparisonSeparator.createAll(first, valueTable);
    limits = CountConstraint.ofLimits(variables);
    long leafWork =
        separators.stream()
            .mapToLong(separator -> 1 + variables.tree.leafCount(separator.pair.envier()))
            .sum();
    separationWork =
        3
            * (leafWork * variables.kindCount
                + limits.stream().mapToLong(limit -> limit.kinds().length).sum());
    valueSeparator = new ValueSeparator(first, variables, valueTable);
    Cut welfare = valueSeparator.getWelfareCut();
    SplittableRandom random = new SplittableRandom(0);
    objective = new double[variables.getColumnEnd()];
    double weight = (hasMargin ? MARGIN_PERTURBATION : 1) * welfare.scale;
    double perturbation = hasMargin ? MARGIN_PERTURBATION : WELFARE_PERTURBATION;
    for (int owner = 0; owner < variables.ownerCount; owner++) {
      for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
        objective[variables.indexOf(owner, kindIndex)] =
            weight * (double) welfare.getCoefficient(owner, kindIndex)
                + perturbation * random.nextDouble();
      }
    }
  }

  /// Returns whether the cuts describe the condition well enough to guide a search.
  public boolean isTight() {
    return problem.paretoCuts() == null
        && separators.stream().allMatch(ComparisonSeparator::isTight);
  }

  /// Switches to `next`, which must differ from the current problem only in α and threshold.
  public void setProblem(DecisionProblem next) {
    DecisionProblem previous = problem;
    problem = next;
    if (!previous.alpha().equals(next.alpha())) {
      separators.forEach(separator -> separator.setAlpha(next.alpha()));
    }
    valueSeparator.setProblem(next);
  }

  public Tableau createTableau(VariableBounds bounds) {
    return InitialBasis.createTableau(bounds, objective, hasMargin);
  }

  /// Returns the objective value that every solution reaches.
  public double getCutoff() {
    return hasMargin
        ? 0
        : (double) valueSeparator.getWelfareCut().bound * valueSeparator.getWelfareCut().scale;
  }

  /// Returns slightly more than the signed welfare or threshold that the objective of `tableau`
  /// suggests. It is a heuristic estimate, not a bound.
  public BigFraction estimateOptimum(@Nullable Tableau tableau) {
    double value = tableau == null ? 0 : tableau.objective;
    value = (value > 0 || !hasMargin) && Math.abs(value) < Integer.MAX_VALUE ? value : 0;
    if (!hasMargin) {
      return BigFraction.from((value + MARGIN_PERTURBATION) / valueSeparator.getWelfareCut().scale)
          .divide(valueTable.scale);
    }
    double factor = value < Tableau.MAX_MARGIN ? MIN_GROWTH + GROWTH_PER_MARGIN * value : 2;
    return problem
        .threshold()
        .multiply(BigFraction.from(problem.threshold().signum() < 0 ? 1 / factor : factor));
  }

  /// Alternates pivoting and separation for at most `MAX_ROUNDS` rounds. If the status is optimal,
  /// [#point] holds the optimum, which after the last round may still violate a cut.
  public DualSimplex.Status solve(Tableau tableau, VariableBounds bounds) {
    separators.forEach(separator -> separator.maxMarginFactor = Double.POSITIVE_INFINITY);
    int maxPivots = MAX_PIVOTS + MAX_PIVOTS_PER_KIND * variables.kindCount;
    for (int round = 1; ; round++) {
      DualSimplex.Status status = new DualSimplex(tableau, bounds).run(getCutoff(), maxPivots);
      if (status == DualSimplex.Status.INFEASIBLE
          && round < MAX_ROUNDS
          && Math.abs(tableau.getViolation(tableau.infeasibleRow, bounds)) < MAX_DRIFT
          && createLagrangian(tableau, status, bounds).tryPrune().isEmpty()) {
        tableau.values[tableau.infeasibleRow] +=
            tableau.getViolation(tableau.infeasibleRow, bounds);
        continue;
      }
      if (status != DualSimplex.Status.OPTIMAL
          || !separateCuts(tableau, bounds)
          || round == MAX_ROUNDS) {
        return status;
      }
      if (round % ROUNDS_BETWEEN_PURGES == 0) {
        tableau.removeInactiveRows(bounds);
      }
    }
  }

  /// Returns the sum of the cuts, weighted by the dual values of the last run on `tableau`.
  public LagrangianBound createLagrangian(
      Tableau tableau, DualSimplex.Status status, VariableBounds bounds) {
    return createLagrangian(tableau, status, bounds, cut -> 0, LagrangianBound.SHORT_PRECISION);
  }

  private LagrangianBound createLagrangian(
      Tableau tableau,
      DualSimplex.Status status,
      VariableBounds bounds,
      ToLongFunction<Cut> surplus,
      int precision) {
    List<DualSimplex.Dual> duals = DualSimplex.getDuals(tableau, status);
    if (!hasMargin && status != DualSimplex.Status.INFEASIBLE) {
      duals.add(
          new DualSimplex.Dual(
              valueSeparator.getWelfareCut(), valueSeparator.getWelfareCut().scale));
    }
    double total = 0;
    for (DualSimplex.Dual dual : duals) {
      total += dual.multiplier();
    }
    LagrangianBound sum = new LagrangianBound(bounds, total, precision);
    duals.forEach(
        dual -> sum.addCut(dual.cut(), surplus.applyAsLong(dual.cut()), dual.multiplier()));
    variables.meter.addWork(20L * variables.getVariableCount());
    return sum;
  }

  /// Returns a pruning step if the subproblem can at best tie with a strict threshold. Ties can be
  /// numerous, and only the exact Lagrangian bound can distinguish them from solutions.
  public Optional<Step> pruneTies(Tableau tableau, VariableBounds bounds) {
    if (!hasMargin || problem.thresholdType() == ThresholdType.NONE || margin >= TIE_MARGIN) {
      return Optional.empty();
    }
    Tableau strict = new Tableau(variables).copyFrom(tableau);
    strict.setMinMargin(TIE_MARGIN);
    DualSimplex simplex = new DualSimplex(strict, bounds);
    DualSimplex.Status status = simplex.run(Double.NEGATIVE_INFINITY, MAX_TIE_PIVOTS);
    if (status != DualSimplex.Status.INFEASIBLE) {
      return Optional.empty();
    }
    ToLongFunction<Cut> surplus =
        cut ->
            cut.source == null || !problem.isStrict()
                ? 0
                : cut.source.getStrictSurplus(cut, bounds);
    LagrangianBound lagrangian =
        createLagrangian(strict, status, bounds, surplus, LagrangianBound.FULL_PRECISION);
    return lagrangian
        .tryPrune()
        .or(() -> {
          simplex.refineMultipliers(lagrangian);
          return createLagrangian(strict, status, bounds, surplus, LagrangianBound.FULL_PRECISION)
              .tryPrune();
        });
  }

  /// Reads the LP point and adds cuts that it violates. Returns whether the LP changed.
  private boolean separateCuts(Tableau tableau, VariableBounds bounds) {
    margin = Math.max(0, tableau.readSolution(point));
    variables.fillSums(point);
    variables.meter.addWork(separationWork + 8L * variables.getVariableCount());
    boolean added = separateBounds(tableau, bounds);
    added |= separateConstraints(limits, tableau);
    added |= separateConstraints(bounds.jointConstraints, tableau);
    added |= separateComparisons(tableau, bounds);
    added |= valueSeparator.separateCuts(tableau, point, MIN_MARGIN_FRACTION * margin);
    return added || updateMarginFactors(tableau) || tableau.raiseMaxMargin();
  }

  /// Adds a cut for each bound that [#point] violates, and returns whether there was one.
  private boolean separateBounds(Tableau tableau, VariableBounds bounds) {
    boolean added = false;
    for (int variable = 0; variable < point.length; variable++) {
      boolean isAbove = point[variable] > bounds.upper[variable] + MIN_VIOLATION;
      if (isAbove || point[variable] < bounds.lower[variable] - MIN_VIOLATION) {
        Step.Bound bound =
            new Step.Bound(
                variables.toGoodCount(variable),
                isAbove,
                isAbove ? bounds.upper[variable] : bounds.lower[variable]);
        tableau.addCut(CountConstraint.of(bound, variables).toCut(variables));
        added = true;
      }
    }
    return added;
  }

  /// Adds a cut for each of `constraints` that [#point] violates, and returns whether there was
  /// one.
  private boolean separateConstraints(List<CountConstraint> constraints, Tableau tableau) {
    boolean added = false;
    for (CountConstraint constraint : constraints) {
      if (constraint.computeViolation(variables, point) > MIN_VIOLATION) {
        tableau.addCut(constraint.toCut(variables));
        added = true;
      }
    }
    return added;
  }

  /// Adds a cut for the most violated comparison of each envier, and returns whether there was one.
  private boolean separateComparisons(Tableau tableau, VariableBounds bounds) {
    boolean added = false;
    ComparisonSeparator worst = null;
    double maxViolation = 0;
    boolean usesMargin = problem.isAlphaOnly();
    for (int index = 0; index < separators.size(); index++) {
      ComparisonSeparator separator = separators.get(index);
      double violation =
          separator.computeViolation(point, bounds, usesMargin ? MIN_MARGIN_FRACTION * margin : 0);
      if (violation > maxViolation) {
        worst = separator;
        maxViolation = violation;
      }
      boolean isLastOfEnvier =
          index + 1 == separators.size()
              || separators.get(index + 1).pair.envier() != separator.pair.envier();
      if (isLastOfEnvier && worst != null) {
        tableau.addCut(
            worst
                .createCut(bounds)
                .withMarginFactor(
                    usesMargin ? Math.min(worst.rightHandSide, worst.maxMarginFactor) : 0));
        added = true;
        worst = null;
        maxViolation = 0;
      }
    }
    return added;
  }

  /// Replaces each binding cut whose margin factor far exceeds its right-hand side, which could
  /// hold the margin at 0. Returns whether there was one.
  private boolean updateMarginFactors(Tableau tableau) {
    boolean updated = false;
    for (Cut cut : tableau.getBindingCuts()) {
      ComparisonSeparator source = cut.source;
      if (source != null
          && cut.marginFactor > 0
          && source.rightHandSide < STALE_RATIO * cut.marginFactor) {
        source.maxMarginFactor =
            source.rightHandSide * cut.scale < NEGLIGIBLE ? 0 : source.rightHandSide;
        tableau.relaxCut(cut);
        tableau.addCut(cut.withMarginFactor(source.maxMarginFactor));
        updated = true;
      }
    }
    return updated;
  }

  /// Returns why `rejected` violates `pair`, or the threshold on values if `pair` is empty.
  public ConflictReason explainConflict(Optional<NodePair> pair, Allocation rejected) {
    if (pair.isEmpty()) {
      return valueSeparator.explainConflict(rejected);
    }
    List<LinearTerm> terms =
        separators.stream()
            .filter(separator -> separator.pair.equals(pair.get()))
            .flatMap(separator -> separator.terms.stream())
            .toList();
    int envier = pair.get().envier();
    if (!terms.stream().allMatch(term -> !term.isLeft || term.valueNode == envier)) {
      return new ConflictReason(terms, Optional.empty());
    }
    BigFraction minValue = problem.getNextValue(envier, rejected.value(envier));
    return new ConflictReason(
        terms,
        Optional.of(Cut.ofValue(valueTable, envier, minValue, new Premise.MinValue(pair.get()))));
  }
}
