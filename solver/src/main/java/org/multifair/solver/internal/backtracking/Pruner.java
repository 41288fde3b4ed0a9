package org.multifair.solver.internal.backtracking;

/// An incremental test by which [Enumeration] cuts branches. It never cuts off a solution.
interface Pruner {
  /// Assigns a good to `leaf`, which may be `Allocation.NOBODY`.
  void assign(int goodIndex, int leaf);

  /// Undoes the latest [#assign].
  void unassign(int goodIndex, int leaf);

  /// Returns false only if no assignment of the remaining goods yields a solution.
  boolean isConsistent();
}
