package org.multifair.search.internal.symbolic;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.instances.Newick;
import org.multifair.model.Amount.Term;
import org.multifair.model.ChoreNotion;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Estimate;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Notion;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.model.conditions.Conditions;

/// Determines which properties of a [Condition] a proof may assume, and rejects unsupported ones.
public final class ProofPreconditions {
  /// The formula for "dominated" has one disjunct per allocation.
  private static final int MAX_ALLOCATIONS = 20_000;

  /// Has internal nodes with siblings, with cousins, and with a parent that has siblings.
  private static final Hierarchy PROBE_TREE = Newick.parse("(((,),(,)),((,),(,)))");

  private ProofPreconditions() {}

  /// Returns whether a part of `condition` that has a text reads an internal node's own row.
  public static boolean readsOwnRows(Condition condition) {
    return condition.parts().stream()
        .filter(part -> Conditions.text(part).isPresent())
        .flatMap(part ->
            IntStream.range(1, PROBE_TREE.size())
                .filter(node -> !PROBE_TREE.isLeaf(node))
                .mapToObj(node -> part.comparisons(PROBE_TREE, node)))
        .flatMap(List::stream)
        .flatMap(Comparison::streamTerms)
        .anyMatch(term ->
            switch (term.goods()) {
              case Goods.Received _ -> false;
              case Goods.Estimated goods -> goods.estimate().factors().containsKey(Estimate.OWN);
              case Goods.MaximinShare goods -> goods.estimate().factors().containsKey(Estimate.OWN);
            });
  }

  static List<Comparison> listComparisons(Condition condition, Hierarchy tree) {
    requireNoMaximinShares(condition, tree);
    return IntStream.range(1, tree.size())
        .boxed()
        .flatMap(node -> condition.comparisons(tree, node).stream())
        .toList();
  }

  private static Stream<Comparison.Inequality> listInequalities(
      Condition condition, Hierarchy tree) {
    return listComparisons(condition, tree).stream().flatMap(each -> each.alternatives().stream());
  }

  private static Stream<Term> listTerms(Comparison.Inequality inequality) {
    return Stream.concat(inequality.own().terms().stream(), inequality.due().terms().stream());
  }

  /// Throws [UnsupportedFeatureException] if `condition` uses maximin shares.
  public static void requireNoMaximinShares(Condition condition, Hierarchy tree) {
    if (Conditions.hasMaximinShares(condition, tree)) {
      throw new UnsupportedFeatureException(
          "a proof about all utilities cannot cover "
              + condition
              + ", as a maximin share is itself the optimum of a search; use a heuristic hunt");
    }
  }

  /// Returns the basic estimates that `condition` uses at the internal nodes of `tree`.
  public static List<Estimate> listEstimates(Condition condition, Hierarchy tree) {
    return listInequalities(condition, tree)
        .flatMap(ProofPreconditions::listTerms)
        .flatMap(term -> asEstimated(term.goods()).stream())
        .filter(estimated -> !tree.isLeaf(estimated.judge()))
        .flatMap(estimated -> estimated.estimate().factors().keySet().stream())
        .distinct()
        .toList();
  }

  private static Optional<Goods.Estimated> asEstimated(Goods goods) {
    return switch (goods) {
      case Goods.Received _ -> Optional.empty();
      case Goods.Estimated estimated -> Optional.of(estimated);
      case Goods.MaximinShare _ ->
          throw new IllegalArgumentException("goods must not be a maximin share: " + goods);
    };
  }

  /// Returns whether the order of children is known to be irrelevant: for built-in conditions only.
  public static boolean ignoresOrder(Condition condition) {
    return condition.parts().stream()
        .allMatch(part ->
            part instanceof Notion
                || part instanceof ChoreNotion
                || part.getClass().getPackageName().equals(Conditions.class.getPackageName()));
  }

  /// Throws [UnsupportedFeatureException] if Pareto optimality needs too many allocations.
  public static void requireFewAllocations(Condition condition, int leafCount, int itemCount) {
    if (condition.needsParetoOptimality() && Math.pow(leafCount, itemCount) > MAX_ALLOCATIONS) {
      throw new UnsupportedFeatureException(
          String.format(
              Locale.ROOT,
              "a proof about %s compares each allocation with all the others, so it takes up to %,d"
                  + " of them, but %d leaves and %d items have more",
              condition,
              MAX_ALLOCATIONS,
              leafCount,
              itemCount));
    }
  }

  /// Throws [UnsupportedFeatureException] if `condition` depends on more than the ratios between
  /// siblings' weights, since a proof over weights covers each set of ratios only once.
  public static void requireOnlyRatios(Condition condition, Hierarchy tree) {
    if (!readsOnlyRatios(condition, tree)) {
      throw createUnsupportedError(
          condition, "depends on more than the ratios between siblings' weights");
    }
  }

  /// Returns whether scaling the weights of one node's children leaves every α unchanged.
  public static boolean readsOnlyRatios(Condition condition, Hierarchy tree) {
    Predicate<Comparison.Inequality> mixesFamilies =
        inequality ->
            listTerms(inequality)
                    .map(term -> term.perWeightOf().stream().map(tree::parent).findFirst())
                    .distinct()
                    .count()
                > 1;
    return listInequalities(condition, tree).noneMatch(mixesFamilies)
        && listInequalities(condition, tree)
            .flatMap(ProofPreconditions::listTerms)
            .noneMatch(term -> term.perWeightOf().orElse(1) == Hierarchy.ROOT);
  }

  /// Throws [UnsupportedFeatureException] if [CornerRelaxation] is unsound for `condition`.
  public static void requireMultilinear(Condition condition, Hierarchy tree) {
    requireOnlyRatios(condition, tree);
    if (!listInequalities(condition, tree)
        .allMatch(each -> listTerms(each).allMatch(term -> isMultilinear(term, each, tree)))) {
      throw createUnsupportedError(
          condition, "multiplies together the weights of children of one node");
    }
  }

  private static boolean isMultilinear(Term term, Comparison.Inequality whole, Hierarchy tree) {
    List<Integer> parents = listShareFactors(term, whole).stream().map(tree::parent).toList();
    return Set.copyOf(parents).size() == parents.size()
        && asEstimated(term.goods()).stream()
            .filter(estimated -> estimated.estimate().factors().containsKey(Estimate.AGNO))
            .noneMatch(
                mean -> parents.stream().anyMatch(parent -> tree.contains(mean.judge(), parent)));
  }

  /// Returns the nodes whose shares multiply `term`, once `whole` is cleared of denominators.
  static List<Integer> listShareFactors(Term term, Comparison.Inequality whole) {
    IntStream otherDivisors =
        listTerms(whole)
            .map(Term::perWeightOf)
            .filter(divisor -> !divisor.equals(term.perWeightOf()))
            .flatMapToInt(OptionalInt::stream)
            .distinct();
    // The root's share is 1.
    IntStream ownShare = term.shareOf().stream().filter(node -> node != Hierarchy.ROOT);
    return IntStream.concat(ownShare, otherDivisors).boxed().toList();
  }

  private static UnsupportedFeatureException createUnsupportedError(
      Condition condition, String reason) {
    return new UnsupportedFeatureException(
        "%s %s, so a proof cannot range over its weights; use fixed or leaf-count weights"
            .formatted(condition, reason));
  }
}
