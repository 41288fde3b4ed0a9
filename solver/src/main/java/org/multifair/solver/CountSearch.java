package org.multifair.solver;

import java.math.BigInteger;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.multifair.model.Allocation;
import org.multifair.solver.internal.backtracking.BacktrackProver;
import org.multifair.solver.internal.backtracking.Enumeration;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.EffortMeter;
import org.multifair.solver.internal.problem.TooLargeException;

/// Counts the solutions of a decision problem by enumeration.
final class CountSearch {
  private final DecisionProblem problem;
  private final Budget budget;
  private volatile Count.AtLeast count = new Count.AtLeast(BigInteger.ZERO, Optional.empty());

  CountSearch(DecisionProblem problem, Budget budget) {
    this.problem = problem;
    this.budget = budget;
  }

  /// Returns the number of solutions found until now. Thread-safe.
  Count getCurrentCount() {
    return count;
  }

  /// Returns the exact count, or a lower bound after a cancellation or a size limit.
  Count run() {
    try {
      EffortMeter meter = EffortMeter.of(budget);
      // The split search proves a count of 0 much faster than enumeration.
      if (BacktrackProver.findSolution(problem, meter, budget).isPresent()) {
        new Enumeration(problem, meter, budget).run(this::addSolution);
      }
      return new Count.Exactly(count.fairCount(), count.example());
    } catch (CancellationException | TooLargeException _) {
      return count;
    }
  }

  /// Adds `multiplicity` to the count, and returns true so that the enumeration continues.
  private boolean addSolution(Allocation allocation, BigInteger multiplicity) {
    Count previous = count;
    Optional<Allocation> example = previous.example().or(() -> Optional.of(allocation));
    count = new Count.AtLeast(previous.fairCount().add(multiplicity), example);
    return true;
  }
}
