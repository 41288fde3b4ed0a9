package org.multifair.model;

import java.util.List;
import java.util.Optional;

/// The result of a fairness check.
///
/// @param tightest a pair with the minimum α; empty if every α is infinite
/// @param violations every pair with α below 1, in ascending order of α
public record Verdict(Optional<Envy> tightest, List<Envy> violations) {
  public Verdict {
    violations = List.copyOf(violations);
  }

  /// Returns the minimum α over all pairs, not capped at 1.
  public Alpha alpha() {
    return tightest.map(Envy::alpha).orElse(Alpha.INFINITE);
  }

  public boolean isFair() {
    return violations.isEmpty();
  }
}
