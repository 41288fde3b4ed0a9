package org.multifair.solver.internal.portfolio;

import static org.multifair.solver.internal.problem.SolverParameters.BACKTRACK_SHARE;
import static org.multifair.solver.internal.problem.SolverParameters.BITS_PER_STEP;
import static org.multifair.solver.internal.problem.SolverParameters.CELLS_LOADED_PER_EFFORT;
import static org.multifair.solver.internal.problem.SolverParameters.CPSAT_SHARE_LARGE;
import static org.multifair.solver.internal.problem.SolverParameters.CPSAT_SHARE_SMALL;
import static org.multifair.solver.internal.problem.SolverParameters.DUAL_CELLS_PER_EFFORT;
import static org.multifair.solver.internal.problem.SolverParameters.FEW_CELLS;
import static org.multifair.solver.internal.problem.SolverParameters.FEW_GOODS;
import static org.multifair.solver.internal.problem.SolverParameters.FIRST_BRANCH_EFFORT;
import static org.multifair.solver.internal.problem.SolverParameters.FIRST_REPAIR_EFFORT;
import static org.multifair.solver.internal.problem.SolverParameters.FIRST_TURN;
import static org.multifair.solver.internal.problem.SolverParameters.GENERAL_STEP_COST;
import static org.multifair.solver.internal.problem.SolverParameters.MANY_COPIES;
import static org.multifair.solver.internal.problem.SolverParameters.MANY_GOODS;
import static org.multifair.solver.internal.problem.SolverParameters.MAX_CPSAT_DELAY;
import static org.multifair.solver.internal.problem.SolverParameters.MAX_DECISION_LP_ENTRIES;
import static org.multifair.solver.internal.problem.SolverParameters.MAX_GOODS_FOR_SIZES;
import static org.multifair.solver.internal.problem.SolverParameters.MAX_MEMOIZED_BUNDLES;
import static org.multifair.solver.internal.problem.SolverParameters.MAX_MEMOIZED_GOODS;
import static org.multifair.solver.internal.problem.SolverParameters.MAX_REPAIR_TURN;
import static org.multifair.solver.internal.problem.SolverParameters.MAX_UNAUDITED_CELLS;
import static org.multifair.solver.internal.problem.SolverParameters.REPAIR_STEPS_PER_EFFORT;
import static org.multifair.solver.internal.problem.SolverParameters.SECOND_REPAIR_EFFORT;
import static org.multifair.solver.internal.problem.SolverParameters.SHORT_BACKTRACK_EFFORT;
import static org.multifair.solver.internal.problem.SolverParameters.SIBLINGS_PER_STEP;
import static org.multifair.solver.internal.problem.SolverParameters.TURN_GROWTH;
import static org.multifair.solver.internal.problem.SolverParameters.VERY_FEW_GOODS;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Algorithm;
import org.multifair.algorithms.QuotaGuarantees;
import org.multifair.algorithms.Repair;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.limits.FeasibilityResult;
import org.multifair.model.limits.ItemKinds;
import org.multifair.solver.internal.backtracking.BacktrackProver;
import org.multifair.solver.internal.branchandcut.BranchAndCut;
import org.multifair.solver.internal.branchandcut.TreeSearch;
import org.multifair.solver.internal.branchandcut.lp.MultiplierSearch;
import org.multifair.solver.internal.certificate.ProofTree;
import org.multifair.solver.internal.certificate.Reason;
import org.multifair.solver.internal.mip.MultiplierAudit;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.Incumbent;
import org.multifair.solver.internal.problem.NodePair;
import org.multifair.solver.internal.problem.Prover;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;
import org.multifair.solver.internal.problem.TooLargeException;

/// The auto engine's sequential algorithm portfolio for one instance and condition. It runs the
/// cheap components once, and then repair and the exact components in turns of growing length.
/// Effort is counted, not timed, so runs are deterministic.
final class Portfolio implements Prover {
  /// Repair has no strict target, so it aims this far above α, relative to 1 + α.
  private static final BigFraction STRICT_MARGIN = BigFraction.of(1, 1_000_000_000);

  private final Incumbent incumbent;
  private final Prover cpSat = SingleEngine.ofCpSat();
  private @Nullable Attempt currentAttempt;

  /// Reused while the problems differ only in α and threshold.
  private @Nullable BranchAndCut branchAndCut;

  Portfolio(Incumbent incumbent) {
    this.incumbent = incumbent;
  }

  @Override
  public SearchResult decide(DecisionProblem problem, Allocation hint, Budget budget) {
    SearchResult result = runTurn(problem, hint, budget.withEffort(0));
    for (double turn = FIRST_TURN; result instanceof SearchResult.Unknown; turn *= TURN_GROWTH) {
      Attempt attempt = Objects.requireNonNull(currentAttempt);
      result = attempt.runAllComponents(turn);
      if (attempt.tooLargeForCpSat && (!attempt.canRepair || turn > MAX_REPAIR_TURN)) {
        break;
      }
    }
    return result;
  }

  /// Runs the cheap components if `problem` is new, and then one turn of the budget's effort.
  SearchResult runTurn(DecisionProblem problem, Allocation hint, Budget budget) {
    if (problem.partial() && problem.paretoCuts() == null && currentAttempt == null) {
      // The empty allocation satisfies most conditions, and local search can start from it.
      incumbent.offer(Allocation.of(problem.instance(), Map.of()), SolverComponent.REPAIR);
    }
    if (currentAttempt == null && checkIncumbent(problem) instanceof SearchResult.Unknown) {
      runGuaranteedAlgorithm(problem, budget);
    }
    if (checkIncumbent(problem) instanceof SearchResult.Found found) {
      return found;
    }
    SearchResult result = new SearchResult.Unknown();
    Attempt attempt = currentAttempt;
    if (attempt == null || !attempt.problem.equals(problem)) {
      attempt = new Attempt(problem, problem.isPlain() ? incumbent.getHint() : hint, budget);
      currentAttempt = attempt;
      result = attempt.runCheapComponents();
    }
    return result instanceof SearchResult.Unknown && budget.effort() > 0
        ? attempt.runAllComponents(budget.effort())
        : result;
  }

  /// Offers the allocation of an algorithm that a theorem guarantees to be fair, if there is one.
  private void runGuaranteedAlgorithm(DecisionProblem problem, Budget budget) {
    Instance instance = problem.instance();
    Algorithm algorithm =
        QuotaGuarantees.findGuaranteedAlgorithm(instance, problem.condition()).orElse(null);
    if (algorithm != null && incumbent.getBest().filter(best -> best.alpha().isFair()).isEmpty()) {
      incumbent.offer(
          algorithm.allocate(
              instance, problem.condition(), budget.seed(), budget.cancellationToken()),
          switch (algorithm) {
            case QUOTA -> SolverComponent.QUOTA;
            case WRR_OWN -> SolverComponent.WRR_OWN;
            default -> SolverComponent.WRR_QUOTA;
          });
    }
  }

  /// Returns the incumbent if it solves `problem`. For a plain problem, its α decides that.
  private SearchResult checkIncumbent(DecisionProblem problem) {
    Incumbent.Best best = incumbent.getBest().orElse(null);
    if (best == null) {
      return new SearchResult.Unknown();
    }
    int order = best.alpha().compareTo(Alpha.of(problem.alpha()));
    boolean accepted =
        problem.isPlain()
            ? order > 0 || (order == 0 && !problem.isStrict())
            : problem.isSolution(best.allocation());
    return accepted
        ? new SearchResult.Found(best.allocation(), best.component())
        : new SearchResult.Unknown();
  }

  /// Converts `effort` to steps, which cost more with siblings, long numbers or other conditions.
  static long toRepairSteps(DecisionProblem problem, double effort) {
    Hierarchy tree = problem.getTree();
    long cost = 1 + NodePair.countSiblingPairs(tree) / tree.size() / SIBLINGS_PER_STEP;
    cost *= problem.condition() instanceof Notion ? 1 : GENERAL_STEP_COST;
    long bitCost =
        problem.instance().utilities().stream()
            .mapToLong(row -> row.denominator().bitLength() / BITS_PER_STEP)
            .max()
            .orElse(0);
    return Math.round(effort * REPAIR_STEPS_PER_EFFORT) / (cost * (1 + bitCost * bitCost));
  }

  /// Returns whether CP-SAT's model of the latest problem exceeded the size limit.
  boolean isTooLargeForCpSat() {
    return currentAttempt != null && currentAttempt.tooLargeForCpSat;
  }

  /// Runs size propagation at the root, and returns whether it refutes `problem`.
  boolean refutesBySizes(DecisionProblem problem, Budget budget) {
    return BranchAndCut.supportsSizes(problem)
        && getBranchAndCut(problem, budget)
            .flatMap(shared -> shared.refuteBySizes(problem))
            .isPresent();
  }

  /// Returns the state for `problem`, which it creates if necessary; empty if that is too large.
  private Optional<BranchAndCut> getBranchAndCut(DecisionProblem problem, Budget budget) {
    try {
      if (branchAndCut == null || !branchAndCut.supports(problem)) {
        branchAndCut = new BranchAndCut(problem, budget);
      }
      return Optional.of(branchAndCut);
    } catch (TooLargeException _) {
      return Optional.empty();
    }
  }

  /// One component and its effort; it is skipped if that is 0.
  private record Slot(
      SolverComponent component, double effort, Function<Budget, SearchResult> action) {}

  /// The state that the components keep between turns for one problem.
  private final class Attempt {
    boolean canRepair;
    boolean tooLargeForCpSat;
    private final DecisionProblem problem;
    private Allocation hint;
    private final Budget totalBudget;
    private final int goodCount;

    private final double cellCount;
    private final boolean hasManyCopies;
    private @Nullable TreeSearch search;
    private @Nullable Repair repair;
    private @Nullable Map<Condition, MultiplierSearch> multiplierSearches;

    Attempt(DecisionProblem problem, Allocation hint, Budget budget) {
      this.problem = problem;
      this.hint = hint;
      totalBudget = budget;
      goodCount = problem.instance().itemCount();
      int itemCount = problem.instance().distinctItems().length;

      cellCount = (double) problem.getTree().size() * itemCount;
      hasManyCopies =
          goodCount >= (long) MANY_COPIES * itemCount
              && problem.isPlain()
              && BranchAndCut.isLpSmallEnough(problem, MAX_DECISION_LP_ENTRIES);
      canRepair = problem.isPlain() && problem.withoutPareto().isFeasible(hint);
    }

    SearchResult runCheapComponents() {
      boolean sizesFirst =
          goodCount <= MAX_GOODS_FOR_SIZES && BranchAndCut.hasSimilarGoods(problem.instance());
      SearchResult result =
          runSlots(
              new Slot(SolverComponent.SIZE_PROPAGATION, sizesFirst ? 1 : 0, this::propagateSizes),
              new Slot(SolverComponent.REPAIR, FIRST_REPAIR_EFFORT, this::runRepair),
              new Slot(
                  SolverComponent.BRANCH_AND_CUT,
                  hasManyCopies ? FIRST_BRANCH_EFFORT : 0,
                  this::runBranchAndCut),
              new Slot(SolverComponent.SIZE_PROPAGATION, sizesFirst ? 0 : 1, this::propagateSizes),
              new Slot(
                  SolverComponent.REPAIR,
                  goodCount > VERY_FEW_GOODS ? SECOND_REPAIR_EFFORT : 0,
                  this::runRepair));
      return result instanceof SearchResult.Unknown
          ? runSlots(
              new Slot(SolverComponent.BACKTRACK, getFirstBacktrackEffort(), this::runBacktracking))
          : result;
    }

    private double getFirstBacktrackEffort() {
      if (hasFewBundles() || (goodCount <= FEW_GOODS && problem.hasInexactShares())) {
        return 1;
      }
      return goodCount <= MANY_GOODS ? SHORT_BACKTRACK_EFFORT : 0;
    }

    SearchResult runAllComponents(double turn) {
      double backtrackShare = goodCount <= FEW_GOODS || hasFewBundles() ? 1 : BACKTRACK_SHARE;
      double cpSatShare = cellCount < FEW_CELLS ? CPSAT_SHARE_SMALL : CPSAT_SHARE_LARGE;
      return runSlots(
          new Slot(SolverComponent.REPAIR, turn, this::runRepair),
          new Slot(SolverComponent.BRANCH_AND_CUT, hasManyCopies ? turn : 0, this::runBranchAndCut),
          new Slot(
              SolverComponent.LAGRANGIAN,
              Math.min(turn, cellCount / DUAL_CELLS_PER_EFFORT),
              this::searchMultipliers),
          new Slot(SolverComponent.BACKTRACK, backtrackShare * turn, this::runBacktracking),
          new Slot(
              SolverComponent.CPSAT, isCpSatDue(turn) ? cpSatShare * turn : 0, this::runCpSat));
    }

    /// Runs `slots` in order, until one decides the problem.
    private SearchResult runSlots(Slot... slots) {
      for (Slot slot : slots) {
        totalBudget.throwIfCancelled();
        SearchResult result =
            slot.effort > 0
                ? slot.action.apply(totalBudget.withEffort(slot.effort))
                : new SearchResult.Unknown();
        if (!(result instanceof SearchResult.Unknown)) {
          return result.withComponent(slot.component);
        }
      }
      return new SearchResult.Unknown();
    }

    /// Returns whether the goods have so few kinds that backtracking soon memoizes every bundle.
    private boolean hasFewBundles() {
      return goodCount > FEW_GOODS
          && goodCount <= MAX_MEMOIZED_GOODS
          && !problem.partial()
          && problem.condition() instanceof Notion
          && ItemKinds.of(problem.instance(), totalBudget.cancellationToken()).stream()
                  .mapToDouble(goods -> goods.length + 1)
                  .reduce(1, (a, b) -> a * b)
              <= MAX_MEMOIZED_BUNDLES;
    }

    /// Returns whether CP-SAT runs in this turn. On a large model, cheaper components go first.
    private boolean isCpSatDue(double turn) {
      double delay = Math.min(cellCount / CELLS_LOADED_PER_EFFORT, MAX_CPSAT_DELAY);
      return !tooLargeForCpSat && (!canRepair || turn >= delay);
    }

    private SearchResult runRepair(Budget budget) {
      if (repair == null && canRepair) {
        repair = Repair.from(hint, problem.condition(), budget.seed()).orElse(null);
        canRepair = repair != null;
      }
      if (repair == null) {
        return new SearchResult.Unknown();
      }
      BigFraction target = problem.alpha();
      if (problem.isStrict()) {
        target = target.add(target.add(1).multiply(STRICT_MARGIN));
      }
      long steps = toRepairSteps(problem, budget.effort());
      incumbent.offer(
          repair.searchUntilAlpha(Alpha.of(target), steps, budget.cancellationToken()),
          SolverComponent.REPAIR);
      return checkIncumbent(problem);
    }

    /// Runs branch and cut, whose LP relaxation is nearly exact when items have many copies.
    private SearchResult runBranchAndCut(Budget budget) {
      BranchAndCut shared = getBranchAndCut(problem, totalBudget).orElse(null);
      if (shared == null) {
        return new SearchResult.Unknown();
      }
      search = search == null ? shared.createLpSearch(ProofTree.DISCARDED) : search;
      SearchResult result = search.advance(problem, budget.effort());
      if (result instanceof SearchResult.Unknown && canRepair) {
        search.pollRoundedAllocation().ifPresent(this::restartRepairFrom);
      }
      return result;
    }

    /// Completes `rounded`, and restarts repair from it if it becomes the incumbent.
    private void restartRepairFrom(Allocation rounded) {
      if (FeasibilityResult.of(rounded, totalBudget.cancellationToken())
          instanceof FeasibilityResult.Feasible complete) {
        incumbent.offer(complete.allocation(), SolverComponent.BRANCH_AND_CUT);
        if (incumbent.getHint().equals(complete.allocation())) {
          hint = complete.allocation();
          repair = null;
        }
      }
    }

    private SearchResult propagateSizes(Budget budget) {
      return refutesBySizes(problem, budget)
          ? new SearchResult.Refuted(SolverComponent.SIZE_PROPAGATION)
          : new SearchResult.Unknown();
    }

    private SearchResult searchMultipliers(Budget budget) {
      if (multiplierSearches == null) {
        multiplierSearches = new LinkedHashMap<>();
        for (DecisionProblem part : BranchAndCut.getLagrangianParts(problem)) {
          BranchAndCut shared = getBranchAndCut(problem, totalBudget).orElse(null);
          if (shared != null) {
            multiplierSearches.put(part.condition(), shared.createMultiplierSearch(part));
          }
        }
      }
      for (Map.Entry<Condition, MultiplierSearch> part : multiplierSearches.entrySet()) {
        Optional<Reason.Lagrangian> proof = part.getValue().findRefutation(budget);
        if (proof.isPresent()) {
          boolean needsAudit = cellCount > MAX_UNAUDITED_CELLS && part.getKey() instanceof Notion;
          return new SearchResult.Refuted(
              SolverComponent.LAGRANGIAN,
              proof
                  .filter(_ -> needsAudit)
                  .map(sum -> new MultiplierAudit((Notion) part.getKey(), sum)));
        }
      }
      return new SearchResult.Unknown();
    }

    private SearchResult runBacktracking(Budget budget) {
      return BacktrackProver.tryDecide(problem, hint, budget);
    }

    private SearchResult runCpSat(Budget budget) {
      try {
        return cpSat.decideAndVerify(
            problem, problem.isPlain() ? incumbent.getHint() : hint, budget);
      } catch (TooLargeException _) {
        tooLargeForCpSat = true;
        return new SearchResult.Unknown();
      }
    }
  }
}
