package org.multifair.solver.internal.branchandcut;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.multifair.model.Allocation;
import org.multifair.model.Instance;
import org.multifair.model.limits.FeasibilityResult;
import org.multifair.solver.internal.branchandcut.lp.MultiplierSearch;
import org.multifair.solver.internal.certificate.ProofTree;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverParameters;
import org.multifair.solver.internal.problem.TooLargeException;

/// Solves one problem by branch and cut, and records the proof. The top-down search, the multiplier
/// search and the LP-guided search alternate in growing time slices until one finishes.
public final class Certifier {
  private final DecisionProblem problem;
  private final Budget budget;
  private final BranchAndCut branchAndCut;

  /// The result of a run that throws neither `CancellationException` nor [TooLargeException].
  public sealed interface Result {}

  /// The problem has no solution. The kind indices in `steps` refer to `kinds`.
  public record Proof(KindTable kinds, List<Step> steps) implements Result {}

  /// The problem has the solution `allocation`.
  public record Solution(Allocation allocation) implements Result {}

  /// A resumable proof search; each call continues it for about `effort`.
  private interface Attempt {
    Optional<Result> advance(double effort);
  }

  private Certifier(DecisionProblem problem, Budget budget) {
    this.problem = problem;
    this.budget = budget;
    branchAndCut = new BranchAndCut(problem, budget);
  }

  /// Returns a proof or a solution of `problem`. Throws `CancellationException` on cancellation,
  /// and [TooLargeException] if every attempt exceeds its size limit.
  public static Result run(DecisionProblem problem, Budget budget) {
    Instance instance = problem.instance();
    // If the limits are infeasible, the proof needs no comparisons, which may be very many.
    boolean isInfeasible =
        !instance.limits().isEmpty()
            && !problem.partial()
            && FeasibilityResult.of(Allocation.of(instance, Map.of()), budget.cancellationToken())
                instanceof FeasibilityResult.Infeasible;
    return new Certifier(isInfeasible ? problem.withoutCondition() : problem, budget).runAttempts();
  }

  private Result runAttempts() {
    Optional<Result> sizeProof = branchAndCut.refuteBySizes(problem).map(this::toProof);
    if (sizeProof.isPresent()) {
      return sizeProof.get();
    }
    List<Attempt> attempts = createAttempts();
    for (double turn = SolverParameters.FIRST_PROOF_TURN; !attempts.isEmpty(); ) {
      for (Attempt attempt : List.copyOf(attempts)) {
        try {
          Optional<Result> result = attempt.advance(turn);
          if (result.isPresent()) {
            return result.get();
          }
        } catch (TooLargeException _) {
          attempts.remove(attempt);
        }
      }
      turn *= SolverParameters.PROOF_TURN_GROWTH;
    }
    throw new TooLargeException("every proof attempt exceeded its size limit");
  }

  private List<Attempt> createAttempts() {
    List<Attempt> attempts = new ArrayList<>();
    boolean usesLp = BranchAndCut.isLpSmallEnough(problem, SolverParameters.MAX_PROOF_LP_ENTRIES);
    if (BranchAndCut.supportsSizes(problem) || !usesLp) {
      double share = usesLp && branchAndCut.isEffective() ? SolverParameters.TOP_DOWN_SHARE : 1;
      attempts.add(createSearchAttempt(branchAndCut::createTopDownSearch, share, 0));
    }
    for (DecisionProblem part : BranchAndCut.getLagrangianParts(problem)) {
      attempts.add(createMultiplierAttempt(part));
    }
    if (usesLp) {
      attempts.add(
          createSearchAttempt(
              branchAndCut::createLpSearch,
              1,
              branchAndCut.estimateRootLpEffort() / SolverParameters.MAX_ROOT_LP_OVERRUN));
    }
    return attempts;
  }

  /// Returns an attempt that uses `share` of each turn, and skips turns below `minTurn`.
  private Attempt createSearchAttempt(
      Function<ProofTree, TreeSearch> factory, double share, double minTurn) {
    ProofTree proof = ProofTree.createRoot();
    TreeSearch search = factory.apply(proof);
    return effort -> {
      SearchResult result =
          effort < minTurn ? new SearchResult.Unknown() : search.advance(problem, share * effort);
      return switch (result) {
        case SearchResult.Found(Allocation allocation, _) -> Optional.of(new Solution(allocation));
        case SearchResult.Refuted _ ->
            Optional.of(new Proof(branchAndCut.variables.kinds, proof.getSteps()));
        case SearchResult.Unknown _ -> Optional.empty();
      };
    };
  }

  /// Returns an attempt to refute the relaxation `part` by Lagrange multipliers, without branching.
  private Attempt createMultiplierAttempt(DecisionProblem part) {
    MultiplierSearch search = branchAndCut.createMultiplierSearch(part);
    double maxEffort =
        2 * branchAndCut.variables.getVariableCount() / SolverParameters.DUAL_CELLS_PER_EFFORT;
    return effort ->
        search
            .findRefutation(budget.withEffort(Math.min(effort, maxEffort)))
            .map(Step.Prune::new)
            .map(this::toProof);
  }

  private Result toProof(Step step) {
    return new Proof(branchAndCut.variables.kinds, List.of(step));
  }
}
