package org.multifair.solver.internal.problem;

import java.util.Optional;
import org.multifair.model.Allocation;

/// The result of one attempt to solve a [DecisionProblem].
public sealed interface SearchResult {
  /// A solution of the problem.
  record Found(Allocation allocation, SolverComponent component) implements SearchResult {}

  /// A proof that the problem has no solution.
  ///
  /// @param audit checks the proof independently, where no second engine is likely to finish
  record Refuted(SolverComponent component, Optional<Prover> audit) implements SearchResult {
    public Refuted(SolverComponent component) {
      this(component, Optional.empty());
    }
  }

  /// The attempt stopped with neither a solution nor a proof.
  record Unknown() implements SearchResult {}

  /// Returns this result attributed to `component`.
  default SearchResult withComponent(SolverComponent component) {
    return switch (this) {
      case Found(Allocation allocation, _) -> new Found(allocation, component);
      case Refuted(_, var audit) -> new Refuted(component, audit);
      case Unknown _ -> this;
    };
  }
}
