package org.multifair.algorithms;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Estimate;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;
import org.multifair.model.conditions.Conditions;

/// Decides whether the theorems in docs/results.md guarantee α ≥ 1 for [Algorithm#WRR_OWN],
/// [Algorithm#QUOTA] or [Algorithm#WRR_QUOTA]. A query takes O(nodes) steps, and reads no utility.
public final class QuotaGuarantees {
  /// The proofs hold for any estimate that never exceeds the agnostic one.
  private static final List<Estimate> ESTIMATES = List.of(Estimate.AGNO, Estimate.PESS);

  private static final List<Condition> WEF_ONE_ONE = parseForEachEstimate("-wef:1,1");
  private static final List<Condition> WPROP1 = parseForEachEstimate("-wprop1");
  private static final List<Condition> WWEF1 = parseForEachEstimate("-wwef1");

  private static final Condition OWN_WEF1 = Conditions.parse("own-wef1");

  private QuotaGuarantees() {}

  private static List<Condition> parseForEachEstimate(String suffix) {
    return ESTIMATES.stream().map(estimate -> Conditions.parse(estimate + suffix)).toList();
  }

  /// Returns an algorithm whose complete allocation of `instance` always satisfies `condition`.
  public static Optional<Algorithm> findGuaranteedAlgorithm(
      Instance instance, Condition condition) {
    return instance.limits().isEmpty() && instance.direction() == Direction.GOODS
        ? findGuaranteedAlgorithm(instance.hierarchy(), condition)
        : Optional.empty();
  }

  /// Returns an algorithm that satisfies `condition` on every instance of goods on `tree` without
  /// limits.
  public static Optional<Algorithm> findGuaranteedAlgorithm(Hierarchy tree, Condition condition) {
    return Stream.of(Algorithm.WRR_QUOTA, Algorithm.QUOTA, Algorithm.WRR_OWN)
        .filter(algorithm -> isGuaranteed(algorithm, tree, condition))
        .findFirst();
  }

  /// Returns whether `algorithm` satisfies `condition` on every instance of goods on `tree` without
  /// limits. False for any algorithm other than the three of this class.
  public static boolean isGuaranteed(Algorithm algorithm, Hierarchy tree, Condition condition) {
    if (algorithm == Algorithm.WRR_OWN) {
      return condition.equals(OWN_WEF1);
    }
    boolean isQuota = algorithm == Algorithm.QUOTA;
    if (!isQuota && algorithm != Algorithm.WRR_QUOTA) {
      return false;
    }
    // Weighted round robin is WEF1 among the root's children, for any weights.
    boolean isWef1 =
        IntStream.range(1, tree.size())
            .filter(node -> isQuota || tree.parent(node) != Hierarchy.ROOT)
            .allMatch(
                node -> tree.weight(node).equals(tree.weight(tree.child(tree.parent(node), 0))));
    return condition.parts().stream()
        .allMatch(part ->
            WEF_ONE_ONE.contains(part)
                || (isQuota && WPROP1.contains(part))
                || (isWef1 && isImpliedByWef1(part)));
  }

  /// Returns whether `part` is WEF1, WWEF1, or WEF(1, y) for any y.
  private static boolean isImpliedByWef1(Condition part) {
    // No user-defined condition matches: one in Java has another class, one in text no colon.
    boolean isWefXy = WEF_ONE_ONE.getFirst().getClass().isInstance(part);
    return WWEF1.contains(part)
        || ESTIMATES.stream()
            .anyMatch(estimate ->
                Notion.of(estimate, Relaxation.WEF1).equals(part)
                    || (isWefXy && part.toString().startsWith(estimate + "-wef:1,")));
  }
}
