package org.multifair.search.experiment;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.DefectException;
import org.multifair.search.run.TimeLimits;
import org.multifair.solver.Decision;
import org.multifair.solver.Engine;
import org.multifair.solver.Optimum;
import org.multifair.solver.Solver;

/// The solver's answer on an instance where the algorithm's allocation was unfair.
///
/// @param algorithmAlpha the α of the algorithm's allocation, capped at 1
/// @param solverAlpha the highest α that the solver reached, capped at 1
/// @param optimal whether `solverAlpha` is proved optimal, under that cap
public record SolverAnswer(
    @JsonProperty("status") Status status,
    @JsonProperty("algorithmAlpha") Alpha algorithmAlpha,
    @JsonProperty("solverAlpha") Alpha solverAlpha,
    @JsonProperty("optimal") boolean optimal) {
  /// Whether a complete fair allocation exists.
  public enum Status {
    EXISTS("exists"),
    NONE("none"),
    UNKNOWN("unknown");

    private final String id;

    Status(String id) {
      this.id = id;
    }

    @Override
    public String toString() {
      return id;
    }
  }

  /// Decides whether the instance of `unfair` has a fair allocation and, if not, maximizes α.
  static SolverAnswer solve(
      Allocation unfair, Condition condition, long seed, TimeLimits timeLimits) {
    Solver solver = Solver.using(Engine.AUTO).withSeed(seed);
    Alpha algorithmAlpha = Checker.alpha(unfair, condition).min(Alpha.ONE);
    // If Pareto optimality is required, a possibly dominated allocation gives no lower bound.
    Alpha lowerBound = condition.needsParetoOptimality() ? Alpha.ZERO : algorithmAlpha;
    Decision decision =
        solver.withDeadline(timeLimits.createQueryToken()).solve(unfair.instance(), condition);
    return switch (decision) {
      case Decision.Exists _ -> new SolverAnswer(Status.EXISTS, algorithmAlpha, Alpha.ONE, true);
      case Decision.Unknown unknown -> {
        Alpha best =
            unknown.best().isComplete()
                ? Checker.alpha(unknown.best(), condition).max(lowerBound)
                : lowerBound;
        // A fair allocation may be found just as the timeout expires.
        Status status = best.isFair() ? Status.EXISTS : Status.UNKNOWN;
        yield new SolverAnswer(status, algorithmAlpha, best.min(Alpha.ONE), best.isFair());
      }
      case Decision.None _ -> {
        Optimum optimum =
            solver
                .withDeadline(timeLimits.createQueryToken())
                .bestAlpha(unfair.instance(), condition);
        Alpha best =
            optimum.allocation().isComplete() ? optimum.alpha().max(lowerBound) : lowerBound;
        if (best.isFair()) {
          throw new DefectException(
              "the solver both refuted and found a fair allocation: "
                  + unfair.instance().description());
        }
        yield new SolverAnswer(
            Status.NONE, algorithmAlpha, best, optimum instanceof Optimum.Optimal);
      }
    };
  }
}
