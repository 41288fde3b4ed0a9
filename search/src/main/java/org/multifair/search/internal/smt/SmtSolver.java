package org.multifair.search.internal.smt;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.search.internal.cdcl.Inference;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.SymbolicAlgorithm;

/// An exact, incremental solver for linear formulas over nonnegative variables.
public interface SmtSolver extends AutoCloseable {
  /// Asserts `formula` until the enclosing [#runWithAssumption] returns.
  void addAssertion(Formula formula);

  /// Runs `work` with `formula` asserted, then retracts it and all later assertions. If `work`
  /// throws, they may stay asserted, so the solver must be closed.
  <T> T runWithAssumption(Formula formula, Supplier<T> work);

  /// Returns values that satisfy all assertions, or empty if there are none.
  ///
  /// @param onStall may receive the current, possibly infeasible, values when the search is slow,
  ///   and may add assertions
  /// @throws java.util.concurrent.CancellationException if the token is cancelled or the work limit
  ///   is reached
  Optional<List<BigFraction>> solve(Consumer<List<BigFraction>> onStall);

  default Optional<List<BigFraction>> solve() {
    return solve(_ -> {});
  }

  /// Hints that branching on `atom` may shorten a proof.
  default void addBranchingAtom(Formula.Atom atom) {}

  /// Returns the last step of the refutation, if the solver has recorded one.
  default Optional<Inference> getProof() {
    return Optional.empty();
  }

  default boolean isSatisfiable() {
    return solve().isPresent();
  }

  default Optional<List<BigFraction>> solveAssuming(Formula formula) {
    return formula.equals(Formula.FALSE)
        ? Optional.empty()
        : runWithAssumption(formula, this::solve);
  }

  /// Returns an explorer that enters every branch, with its condition asserted.
  default SymbolicAlgorithm.Explorer createExhaustiveExplorer() {
    return new SymbolicAlgorithm.Explorer() {
      @Override
      public <T> Optional<T> enterBranch(Formula condition, Supplier<Optional<T>> continuation) {
        return condition.equals(Formula.FALSE)
            ? Optional.empty()
            : runWithAssumption(condition, continuation);
      }
    };
  }

  /// Returns an explorer that enters only the branches whose path condition is satisfiable.
  default SymbolicAlgorithm.Explorer createPruningExplorer() {
    return new SymbolicAlgorithm.Explorer() {
      @Override
      public <T> Optional<T> enterBranch(Formula condition, Supplier<Optional<T>> continuation) {
        return createExhaustiveExplorer()
            .enterBranch(
                condition,
                () ->
                    condition.equals(Formula.TRUE) || isSatisfiable()
                        ? continuation.get()
                        : Optional.empty());
      }
    };
  }

  @Override
  void close();

  /// Returns whether Z3's native library loads on this machine.
  static boolean isZ3Available() {
    return Z3Solver.Library.IS_AVAILABLE;
  }
}
