package org.multifair.model;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/// A fairness condition, defined by the comparisons that each node makes.
///
/// The [Checker] evaluates those comparisons exactly, the engines encode them as linear
/// constraints, hunts and proofs as formulas, and the evidence as text. An allocation's α is their
/// minimum α. [Notion] has the paper's nine conditions, and `Conditions` the other built-in ones.
/// Answers and journals identify a condition by its `toString`.
///
/// Hunts and proofs try each tree in one order of its children only, so there a condition must not
/// depend on that order.
public interface Condition {
  /// Returns the comparisons whose envier is `node`, which is never the root. Equal arguments must
  /// give equal lists. Weights enter through [Amount#perWeight] and [Amount#timesShare], so that a
  /// proof can quantify over them.
  List<Comparison> comparisons(TreeShape tree, int node);

  /// Returns the condition whose comparisons apply to instances of `direction`. A built-in notion
  /// has other comparisons for chores; any other condition returns itself. Whatever reads
  /// [#comparisons] for an instance must call this first. It is idempotent.
  default Condition forDirection(Direction direction) {
    return this;
  }

  /// Returns the display name, such as `M[agno]-WEF1`.
  default String title() {
    return toString();
  }

  /// Returns whether the allocation must also be Pareto optimal, which does not affect α.
  default boolean needsParetoOptimality() {
    return false;
  }

  /// Returns whether exchanging the bundles of two isomorphic sibling subtrees leaves α unchanged.
  /// Only then may a search break that symmetry.
  default boolean isSymmetric() {
    return false;
  }

  /// Returns the conjunction with `other`, whose α is the minimum of the two.
  @SuppressWarnings("NotJavadoc") // Checkstyle wants one on the local record.
  default Condition and(Condition other) {
    /// Two or more conditions at once.
    record Conjunction(List<Condition> parts) implements Condition {
      @Override
      public List<Comparison> comparisons(TreeShape tree, int node) {
        return parts.stream().flatMap(part -> part.comparisons(tree, node).stream()).toList();
      }

      @Override
      public boolean needsParetoOptimality() {
        return parts.stream().anyMatch(Condition::needsParetoOptimality);
      }

      @Override
      public Condition forDirection(Direction direction) {
        return new Conjunction(parts.stream().map(part -> part.forDirection(direction)).toList());
      }

      @Override
      public boolean isSymmetric() {
        return parts.stream().allMatch(Condition::isSymmetric);
      }

      @Override
      public String title() {
        return parts.stream().map(Condition::title).collect(Collectors.joining(" and "));
      }

      @Override
      public String toString() {
        return parts.stream().map(Condition::toString).collect(Collectors.joining("+"));
      }
    }

    List<Condition> conjuncts =
        Stream.concat(parts().stream(), other.parts().stream()).distinct().toList();
    return conjuncts.size() == 1 ? conjuncts.getFirst() : new Conjunction(conjuncts);
  }

  /// Returns the conjuncts that [#and] has joined, or else only this condition.
  default List<Condition> parts() {
    return List.of(this);
  }
}
