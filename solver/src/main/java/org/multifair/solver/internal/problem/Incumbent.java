package org.multifair.solver.internal.problem;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;

/// The feasible allocation with the highest α found. Other threads may read it at any time.
public final class Incumbent {
  private final DecisionProblem problem;
  private volatile Allocation start;
  private volatile @Nullable Best best;

  /// An allocation, its exact α, and the component that found it.
  public record Best(Allocation allocation, Alpha alpha, SolverComponent component) {}

  /// Accepts only allocations that are feasible for `problem`; `start` need not be.
  public Incumbent(DecisionProblem problem, Allocation start) {
    this.problem = problem;
    this.start = start;
  }

  public Optional<Best> getBest() {
    return Optional.ofNullable(best);
  }

  /// Returns the allocation to search near: the best one, or else the start.
  public Allocation getHint() {
    return getBest().map(Best::allocation).orElse(start);
  }

  /// Returns the best allocation, or else a partial one, which cannot be mistaken for a solution.
  public Allocation getReportedAllocation() {
    int[] owners = new int[problem.instance().itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    Allocation currentStart = start;
    return getBest()
        .map(Best::allocation)
        .orElseGet(() ->
            currentStart.isComplete() ? Allocation.of(problem.instance(), owners) : currentStart);
  }

  public void setStart(Allocation allocation) {
    start = allocation;
  }

  /// Makes `allocation` the incumbent if it is feasible and has a higher α.
  public void offer(Allocation allocation, SolverComponent component) {
    Best previous = best;
    if (previous != null && previous.allocation().equals(allocation)) {
      return;
    }
    Alpha alpha = Checker.alpha(allocation, problem.condition());
    if ((previous == null || !previous.alpha().isAtLeast(alpha))
        && problem.isFeasible(allocation)) {
      best = new Best(allocation, alpha, component);
    }
  }
}
