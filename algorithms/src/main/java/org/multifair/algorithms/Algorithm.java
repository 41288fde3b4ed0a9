package org.multifair.algorithms;

import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.Instance;

/// The allocation algorithms. [#toString] returns the name on the command line.
public enum Algorithm {
  MWRR("mwrr"),
  SM_MWRR("sm-mwrr"),
  GREEDY_WEFX("greedy-wefx"),
  SEQUENTIAL_MAXIMIN("sequential-maximin"),
  REPAIR("repair"),

  /// From the root down, siblings pick in a sequence within quota: after any t turns, a child with
  /// share s has had ⌊ts⌋ or ⌈ts⌉. The sequence is chosen so that every node receives at least its
  /// agnostic estimate of its own bundle.
  ///
  /// The result is complete, `M[agno]-WEF(1, 1)` and `M[agno]-WPROP1` on every instance without
  /// limits. It is not in the paper; docs/results.md has the proof. Apart from computing and
  /// sorting the estimates, k siblings divide g goods in O(g × k²) exact operations.
  QUOTA("quota"),

  /// As [#QUOTA], but the root's children pick by weighted round robin: the one with the fewest
  /// picks per weight is next, the lowest index on a tie.
  ///
  /// The result is complete and `M[agno]-WEF(1, 1)`. It is `M[agno]-WEF1` if all siblings below the
  /// root's children have equal weights.
  WRR_QUOTA("wrr-quota"),

  /// From the root down, siblings pick by weighted round robin on their `own` estimates. The result
  /// is complete and `M[own]-WEF1` on every instance of goods without limits.
  WRR_OWN("wrr-own");

  private final String id;

  Algorithm(String id) {
    this.id = id;
  }

  /// Allocates the goods of `instance`. Only [#REPAIR] reads `condition` and `seed`.
  ///
  /// If cancelled, [#REPAIR] returns its best allocation so far, and the others a partial one. The
  /// first few milliseconds of picking ignore `cancellationToken`, so a small instance is always
  /// allocated in full; repair's local search stops at once.
  ///
  /// @throws org.multifair.model.UnsupportedFeatureException if `instance` violates a precondition
  ///   of the algorithm
  public Allocation allocate(
      Instance instance, Condition condition, long seed, CancellationToken cancellationToken) {
    return switch (this) {
      case MWRR -> Mwrr.allocate(instance, cancellationToken);
      case SM_MWRR -> SmMwrr.allocate(instance, cancellationToken);
      case GREEDY_WEFX -> GreedyWefx.allocate(instance, cancellationToken);
      case SEQUENTIAL_MAXIMIN -> SequentialMaximin.allocate(instance, cancellationToken);
      case REPAIR -> Repair.allocate(instance, condition, seed, cancellationToken);
      case QUOTA, WRR_QUOTA, WRR_OWN -> QuotaPicking.allocate(instance, this, cancellationToken);
    };
  }

  /// Returns the number of initial token polls that an algorithm ignores. Work between two polls
  /// grows with the size of `instance`, so this amounts to a few milliseconds.
  static long countUninterruptedPolls(Instance instance) {
    return 4_000_000L / (100L + instance.itemCount() + instance.hierarchy().size());
  }

  @Override
  public String toString() {
    return id;
  }
}
