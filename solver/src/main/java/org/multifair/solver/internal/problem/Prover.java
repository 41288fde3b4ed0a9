package org.multifair.solver.internal.problem;

import java.util.concurrent.CancellationException;
import org.multifair.model.Allocation;
import org.multifair.model.DefectException;

/// An exact decision procedure, which may stop with an unknown result.
public interface Prover {
  /// Attempts to solve `problem`. May throw [CancellationException] instead of returning unknown.
  ///
  /// @param hint an allocation to search near; complete and within the limits, if one is known
  SearchResult decide(DecisionProblem problem, Allocation hint, Budget budget);

  /// Calls [#decide], verifies any solution, and turns a cancellation into an unknown result.
  default SearchResult decideAndVerify(DecisionProblem problem, Allocation hint, Budget budget) {
    try {
      SearchResult result = decide(problem, hint, budget);
      if (result instanceof SearchResult.Found found && !problem.isSolution(found.allocation())) {
        throw new DefectException(
            "the allocation from "
                + found.component()
                + " failed verification: "
                + found.allocation());
      }
      return result;
    } catch (CancellationException _) {
      return new SearchResult.Unknown();
    }
  }
}
