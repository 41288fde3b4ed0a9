package org.multifair.solver;

import java.util.List;

/// An unsatisfiable core: every complete allocation has envy in at least one of `pairs`.
///
/// @param minimal whether removing any one pair makes the rest satisfiable; false only if a time or
///   size limit stopped the minimization
public record Conflict(List<SiblingPair> pairs, boolean minimal) {
  public Conflict {
    pairs = List.copyOf(pairs);
  }
}
