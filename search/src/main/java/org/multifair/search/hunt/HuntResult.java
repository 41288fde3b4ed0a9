package org.multifair.search.hunt;

import java.util.List;
import java.util.Optional;
import org.multifair.model.Alpha;

/// The answer of a hunt.
public sealed interface HuntResult {
  /// A counterexample.
  ///
  /// @param smallest whether it is proved that the scope has none with fewer leaves, nor with as
  ///   many leaves and fewer items
  /// @param lowerBound for a worst-case hunt, a lower bound on α over the scope
  /// @param finished false if a time limit ended a worst-case hunt early
  record Found(Find find, boolean smallest, Optional<Alpha> lowerBound, boolean finished)
      implements HuntResult {}

  /// The whole scope has no counterexample, by the exact method or [Hunt#findGuaranteedAlgorithm].
  record None() implements HuntResult {}

  /// Neither a counterexample nor a proof.
  ///
  /// @param cleared smaller scopes that are proved to have no counterexample
  record Unknown(List<Scope> cleared) implements HuntResult {
    public Unknown {
      cleared = List.copyOf(cleared);
    }
  }
}
