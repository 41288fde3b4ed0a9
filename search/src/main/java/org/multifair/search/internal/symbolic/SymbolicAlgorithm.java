package org.multifair.search.internal.symbolic;

import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/// Symbolic execution of an allocation algorithm: follows every branch that the utilities allow.
public interface SymbolicAlgorithm {
  /// Enters a branch under its condition, or skips it if the condition cannot hold.
  interface Explorer {
    <T> Optional<T> enterBranch(Formula condition, Supplier<Optional<T>> continuation);
  }

  /// Passes the owners at the end of each path to `visitor`, and returns its first result. Up to
  /// renaming the items, every instance follows one of the paths.
  <T> Optional<T> explore(
      SymbolicInstance symbolic, Explorer explorer, Function<int[], Optional<T>> visitor);

  /// Returns the first result of `attempt` over `choices`.
  static <T> Optional<T> findFirst(int[] choices, IntFunction<Optional<T>> attempt) {
    for (int choice : choices) {
      Optional<T> result = attempt.apply(choice);
      if (result.isPresent()) {
        return result;
      }
    }
    return Optional.empty();
  }
}
