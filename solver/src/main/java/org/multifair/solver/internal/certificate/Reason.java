package org.multifair.solver.internal.certificate;

import java.util.List;
import java.util.OptionalInt;
import org.multifair.solver.internal.problem.NodePair;

/// The justification of a [Step] that tightens or prunes a subproblem.
public sealed interface Reason {
  /// The subproblem's bounds contradict each other.
  record EmptyDomain() implements Reason {}

  /// The envier cannot receive the value that the rival's lower bounds require of it.
  record Envy(NodePair pair) implements Reason {}

  /// Size propagation at `parents` shows that only some bundle sizes are free of envy.
  record BundleSizes(List<Parent> parents) implements Reason {}

  /// Every solution satisfies the sum of the premises, weighted by their Lagrange multipliers.
  record Lagrangian(List<WeightedPremise> rows) implements Reason {
    /// Returns the sum of `premise` alone.
    public static Lagrangian of(Premise premise) {
      return new Lagrangian(List.of(new WeightedPremise(premise, 1, 0)));
    }
  }

  /// The moves are a Pareto improvement within the limits on every allocation of the subproblem.
  record Trade(List<Move> moves) implements Reason {}

  /// A node at which the sizes of the children were enumerated.
  ///
  /// @param pivot the only child whose sizes were enumerated, if there are too many children
  record Parent(int node, OptionalInt pivot) {}

  /// A premise with the Lagrange multiplier `significand · 2^exponent`.
  record WeightedPremise(Premise premise, long significand, int exponent) {}

  /// The transfer of one good between two leaves.
  record Move(int kindIndex, int fromLeaf, int toLeaf) {}
}
