package org.multifair.solver.internal.certificate;

import java.util.List;

/// One step of a branch-and-cut proof. A subproblem is the set of allocations within some bounds on
/// counts of goods; a step branches on it, tightens its bounds, or prunes it.
public sealed interface Step {
  /// The number of goods at `node`, or of unallocated goods for `Allocation.NOBODY`.
  ///
  /// @param kinds the kinds that count; empty for the size of the whole bundle
  @SuppressWarnings("ArrayRecordComponent")
  record GoodCount(int node, int[] kinds) {
    public boolean isSize() {
      return kinds.length == 0;
    }
  }

  /// The constraint `count ≤ amount` if `upper`, and otherwise `count ≥ amount`.
  record Bound(GoodCount count, boolean upper, int amount) {}

  /// Branches into `count ≤ atMost` at the node and at each of `twins` (down), and `count > atMost`
  /// at the node (up). This is orbital branching: a twin with a higher count can swap with the
  /// node.
  record Branch(GoodCount count, int atMost, List<Integer> twins) implements Step {}

  /// Every solution of the subproblem satisfies `bounds`.
  record Propagate(Reason reason, List<Bound> bounds) implements Step {}

  /// The subproblem has no solution.
  record Prune(Reason reason) implements Step {}
}
