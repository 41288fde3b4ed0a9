package org.multifair.solver.internal.branchandcut;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.DefectException;
import org.multifair.solver.internal.branchandcut.lp.Brancher;
import org.multifair.solver.internal.branchandcut.lp.ConflictReason;
import org.multifair.solver.internal.branchandcut.lp.DualSimplex;
import org.multifair.solver.internal.branchandcut.lp.LinearRelaxation;
import org.multifair.solver.internal.branchandcut.lp.Tableau;
import org.multifair.solver.internal.branchandcut.rules.CountConstraint;
import org.multifair.solver.internal.branchandcut.rules.CountVariables;
import org.multifair.solver.internal.branchandcut.rules.Cut;
import org.multifair.solver.internal.branchandcut.rules.LinearTerm;
import org.multifair.solver.internal.branchandcut.rules.VariableBounds;
import org.multifair.solver.internal.certificate.Premise;
import org.multifair.solver.internal.certificate.ProofTree;
import org.multifair.solver.internal.certificate.Reason;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.NodePair;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;

/// A resumable depth-first branch-and-cut search. The threshold may rise between calls.
///
/// Every subproblem is closed by a [Step]: its bounds are empty, a propagator refutes it, or the
/// checker rejects an allocation that nothing within the bounds improves. So the steps form a proof
/// as long as the problem is unchanged. Without an LP, or if it fails numerically, the search
/// branches from the root down.
public final class TreeSearch {
  /// Above this total, a waiting subproblem stores no tableau and solves its LP from scratch.
  private static final long MAX_STORED_ENTRIES =
      Math.min(15_000_000, Runtime.getRuntime().maxMemory() / 64);

  private final BranchAndCut shared;
  private final BranchAndCut.@Nullable Guide guide;
  private final CountVariables variables;
  private final Deque<Subproblem> stack = new ArrayDeque<>();
  private long storedEntries;
  private boolean hasStarted;

  /// The LP point with the most goods left after rounding down, and that number of goods.
  private int[] roundedPoint = {};

  private int roundedGoodCount = -1;

  TreeSearch(
      BranchAndCut shared,
      BranchAndCut.@Nullable Guide guide,
      VariableBounds bounds,
      ProofTree proof) {
    this.shared = shared;
    this.guide = guide;
    variables = shared.variables;
    stack.push(new Subproblem(bounds, proof));
  }

  /// Returns a copy that records no proof. This search must not have branched yet.
  public TreeSearch copy() {
    Subproblem root = stack.getFirst();
    TreeSearch copy =
        new TreeSearch(shared, guide, new VariableBounds(root.bounds), ProofTree.DISCARDED);
    Tableau tableau = root.tableau;
    copy.stack.getFirst().tableau =
        tableau == null ? null : new Tableau(variables).copyFrom(tableau);
    return copy;
  }

  /// Solves the root LP, and returns its estimate of the best signed welfare or threshold; empty if
  /// that refutes `problem`. The search must have an LP, and must not have branched.
  public Optional<BigFraction> estimateOptimum(DecisionProblem problem) {
    LinearRelaxation relaxation = Objects.requireNonNull(guide).relaxation();
    relaxation.setProblem(problem);
    Subproblem root = stack.getFirst();
    return propagateWithoutLp(root, problem) && solveLp(root, relaxation, null).isPresent()
        ? Optional.of(relaxation.estimateOptimum(root.tableau))
        : Optional.empty();
  }

  /// Continues the search for about `effort`.
  ///
  /// @param problem must have no solution that the problem of an earlier call excluded
  public SearchResult advance(DecisionProblem problem, double effort) {
    if (guide != null) {
      guide.relaxation().setProblem(problem);
    }
    double endEffort = shared.getEffort() + effort;
    while (!stack.isEmpty()) {
      if (shared.getEffort() >= endEffort) {
        return new SearchResult.Unknown();
      }
      Optional<Allocation> found = processSubproblem(stack.getFirst(), problem);
      if (found.isPresent()) {
        return new SearchResult.Found(found.get(), SolverComponent.BRANCH_AND_CUT);
      }
    }
    return new SearchResult.Refuted(SolverComponent.BRANCH_AND_CUT);
  }

  /// Returns the most nearly integral LP point since the last call, rounded down to a possibly
  /// partial allocation; empty if there is none.
  public Optional<Allocation> pollRoundedAllocation() {
    boolean isAvailable = roundedGoodCount >= 0;
    roundedGoodCount = -1;
    return isAvailable ? Optional.of(variables.toAllocation(roundedPoint)) : Optional.empty();
  }

  private void recordRoundedPoint(double[] point) {
    int[] integers = new int[variables.getColumnEnd()];
    int goodCount = 0;
    for (int owner = 0; owner < variables.ownerCount; owner++) {
      for (int column = variables.indexOf(owner, 0);
          column < variables.sizeIndexOf(owner);
          column++) {
        integers[column] = (int) (point[column] + LinearRelaxation.MAX_DRIFT);
        goodCount += integers[column];
      }
    }
    if (goodCount > roundedGoodCount) {
      roundedGoodCount = goodCount;
      roundedPoint = integers;
    }
  }

  /// Prunes `current`, branches on it, or leaves it on the stack. Returns any solution found.
  private Optional<Allocation> processSubproblem(Subproblem current, DecisionProblem problem) {
    Brancher.Choice pending = current.pendingChoice;
    boolean isColdStart = current.tableau == null;
    boolean isOpen = propagateWithoutLp(current, problem);
    if (guide == null) {
      return isOpen ? branchTopDown(current, problem) : popSubproblem();
    }
    LinearRelaxation relaxation = guide.relaxation();
    DualSimplex.Status status = isOpen ? solveLp(current, relaxation, pending).orElse(null) : null;
    Tableau tableau = current.tableau;
    if (!isOpen && pending != null) {
      pending.feedback().recordObjective(pending.up(), relaxation.getCutoff());
    }
    if (status == null || tableau == null) {
      return popSubproblem();
    }
    if (status != DualSimplex.Status.OPTIMAL) {
      current.tableau = null;
      return isColdStart ? branchTopDown(current, problem) : Optional.empty();
    }
    recordRoundedPoint(relaxation.point);
    Optional<Brancher.Choice> choice = guide.brancher().selectBranch(tableau, current.bounds);
    return choice.isPresent()
        ? applyChoice(current, choice.get())
        : checkIntegralPoint(current, relaxation, problem);
  }

  /// Applies the pending branch and propagates. Returns whether `current` is still open.
  private boolean propagateWithoutLp(Subproblem current, DecisionProblem problem) {
    storedEntries -= current.storedEntries;
    current.storedEntries = 0;
    Brancher.Choice pending = current.pendingChoice;
    current.pendingChoice = null;
    if (pending != null) {
      current.bounds.applyBranch(pending.branch(), pending.up());
    }
    boolean isRoot = !hasStarted;
    hasStarted = true;
    return current.checkNonEmpty()
        && current.applyStep(shared.tradePropagator.tryPrune(current.bounds))
        && current.applyStep(shared.propagateSizes(current.bounds, problem, isRoot, guide == null));
  }

  /// Solves the LP and applies its Lagrangian bound; empty if that prunes `current`.
  private static Optional<DualSimplex.Status> solveLp(
      Subproblem current, LinearRelaxation relaxation, Brancher.@Nullable Choice pending) {
    VariableBounds bounds = current.bounds;
    Tableau tableau = current.tableau == null ? relaxation.createTableau(bounds) : current.tableau;
    current.tableau = tableau;
    tableau.applyBounds(bounds);
    if (pending != null) {
      tableau.addBranch(pending.branch(), pending.up());
    }
    DualSimplex.Status status = relaxation.solve(tableau, bounds);
    boolean isOptimal = status == DualSimplex.Status.OPTIMAL;
    if (pending != null) {
      pending
          .feedback()
          .recordObjective(
              pending.up(), isOptimal ? tableau.getObjective() : relaxation.getCutoff());
    }
    Optional<Step> tieStep = isOptimal ? relaxation.pruneTies(tableau, bounds) : Optional.empty();
    if (!current.applyStep(
        tieStep.or(() -> relaxation.createLagrangian(tableau, status, bounds).propagate()))) {
      return Optional.empty();
    }
    tableau.applyBounds(bounds);
    tableau.removeInactiveRows(bounds);
    return Optional.of(status);
  }

  /// Removes the top subproblem. Returns empty, the result of [#processSubproblem] without a
  /// solution.
  private Optional<Allocation> popSubproblem() {
    stack.pop();
    return Optional.empty();
  }

  private Optional<Allocation> pruneSubproblem(Subproblem current, Step step) {
    current.proof.addStep(step);
    return popSubproblem();
  }

  /// Branches `current` by `choice`, with the chosen side on top of the stack. Returns empty.
  private Optional<Allocation> applyChoice(Subproblem current, Brancher.Choice choice) {
    ProofTree proof = current.proof;
    proof.addStep(choice.branch());
    current.hasTieCut = false;
    if (choice.otherPruneStep().isPresent()) {
      proof.getChild(!choice.up()).addStep(choice.otherPruneStep().get());
      current.proof = proof.getChild(choice.up());
      current.pendingChoice = choice;
      return Optional.empty();
    }
    Tableau tableau = current.tableau;
    Subproblem first =
        new Subproblem(new VariableBounds(current.bounds), proof.getChild(choice.up()));
    first.pendingChoice = choice;
    first.tableau = tableau;
    current.proof = proof.getChild(!choice.up());
    current.pendingChoice = choice.withOtherSide();
    current.tableau = null;
    if (tableau != null && storedEntries + tableau.getEntryCount() < MAX_STORED_ENTRIES) {
      current.tableau = new Tableau(variables).copyFrom(tableau);
      current.storedEntries = tableau.getEntryCount();
      storedEntries += current.storedEntries;
    }
    stack.push(first);
    return Optional.empty();
  }

  /// Checks an integral LP point exactly, and branches on the reason if it is not a solution.
  private Optional<Allocation> checkIntegralPoint(
      Subproblem current, LinearRelaxation relaxation, DecisionProblem problem) {
    VariableBounds bounds = current.bounds;
    double[] point = relaxation.point;
    for (int column = 0; column < variables.getColumnEnd(); column++) {
      point[column] = Math.rint(point[column]);
    }
    variables.fillSums(point);
    int[] integers = new int[point.length];
    for (int variable = 0; variable < integers.length; variable++) {
      integers[variable] = (int) point[variable];
      if (integers[variable] < bounds.lower[variable]
          || integers[variable] > bounds.upper[variable]) {
        return branchTopDown(current, problem);
      }
    }
    Allocation allocation = variables.toAllocation(integers);
    return switch (CheckResult.checkAllocation(allocation, problem, shared)) {
      case SOLUTION -> Optional.of(allocation);
      case VIOLATED ->
          branchOnConflict(
              current, relaxation, findViolatedPair(problem, allocation), integers, allocation);
      case DOMINATED -> excludeDominated(current, problem);
      case INFEASIBLE -> branchTopDown(current, problem);
    };
  }

  /// Prunes `current` by a learned trade if one applies, or else branches toward the latest.
  private Optional<Allocation> excludeDominated(Subproblem current, DecisionProblem problem) {
    Optional<Step> trade = shared.tradePropagator.tryPrune(current.bounds);
    if (trade.isPresent()) {
      return pruneSubproblem(current, trade.get());
    }
    Step.Branch branch = shared.tradePropagator.branchTowardLatest(current.bounds).orElse(null);
    return branch == null
        ? branchTopDown(current, problem)
        : applyChoice(current, Brancher.Choice.withoutFeedback(branch, true));
  }

  /// Branches on a variable that could repair `pair`, or the leaves' values if `pair` is empty.
  private Optional<Allocation> branchOnConflict(
      Subproblem current,
      LinearRelaxation relaxation,
      Optional<NodePair> pair,
      int[] point,
      Allocation rejected) {
    ConflictReason conflict = relaxation.explainConflict(pair, rejected);
    List<LinearTerm> terms = conflict.terms();
    Optional<Step.Branch> branch = findImprovingBranch(terms, false, point, current.bounds);
    Optional<Cut> tieCut =
        branch.isEmpty() && !current.hasTieCut ? conflict.tieCut() : Optional.empty();
    if (tieCut.isPresent()) {
      Objects.requireNonNull(current.tableau).addCut(tieCut.get());
      current.hasTieCut = true;
      return Optional.empty();
    }
    Step.Branch chosen =
        branch.or(() -> findImprovingBranch(terms, true, point, current.bounds)).orElse(null);
    if (chosen == null) {
      return pruneSubproblem(current, createPruneStep(pair));
    }
    return applyChoice(
        current,
        Brancher.Choice.withoutFeedback(
            chosen, point[variables.indexOf(chosen.count())] <= chosen.atMost()));
  }

  /// Returns a branch that could improve a left-hand term if `isLeft`, or else a right-hand one.
  private static Optional<Step.Branch> findImprovingBranch(
      List<LinearTerm> terms, boolean isLeft, int[] point, VariableBounds bounds) {
    return terms.stream()
        .filter(term -> term.isLeft == isLeft)
        .flatMap(term -> term.findImprovingBranch(point, bounds).stream())
        .findFirst();
  }

  /// Returns the pair of a violated comparison; empty if the signed values miss their threshold.
  private static Optional<NodePair> findViolatedPair(DecisionProblem problem, Allocation rejected) {
    return problem.satisfiesValues(rejected)
        ? problem.findViolations(rejected).findFirst()
        : Optional.empty();
  }

  private static Step createPruneStep(Optional<NodePair> pair) {
    return new Step.Prune(
        pair.<Reason>map(Reason.Envy::new)
            .orElse(Reason.Lagrangian.of(new Premise.WelfareThreshold())));
  }

  /// Branches on the first unfixed variable from the root down, or checks the only allocation.
  private Optional<Allocation> branchTopDown(Subproblem current, DecisionProblem problem) {
    VariableBounds bounds = current.bounds;
    variables.meter.addWork(10L * variables.getVariableCount());
    for (CountConstraint limit : shared.limits) {
      if (limit.isViolatedIn(bounds)) {
        return pruneSubproblem(current, new Step.Prune(Reason.Lagrangian.of(limit.premise())));
      }
    }
    for (int variable : shared.getTopDownOrder()) {
      if (!bounds.isFixed(variable)) {
        Step.Branch branch =
            bounds.createBranch(
                variable, (bounds.lower[variable] + bounds.upper[variable] - 1) / 2);
        return applyChoice(current, Brancher.Choice.withoutFeedback(branch, true));
      }
    }
    Allocation allocation = variables.toAllocation(bounds.lower);
    return switch (CheckResult.checkAllocation(allocation, problem, shared)) {
      case SOLUTION -> Optional.of(allocation);
      case VIOLATED ->
          pruneSubproblem(current, createPruneStep(findViolatedPair(problem, allocation)));
      case DOMINATED ->
          pruneSubproblem(current, shared.tradePropagator.tryPrune(bounds).orElseThrow());
      case INFEASIBLE -> {
        // Unreachable for any claim that a certificate can state.
        if (current.proof.isRecording()) {
          throw new DefectException("no proof rule excludes the allocation " + allocation);
        }
        yield popSubproblem();
      }
    };
  }
}
