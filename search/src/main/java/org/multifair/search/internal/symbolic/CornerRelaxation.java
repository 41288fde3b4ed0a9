package org.multifair.search.internal.symbolic;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;
import org.multifair.model.Hierarchy;

/// Eliminates the symbolic weights from a formula by vertex enumeration: utilities that satisfy it
/// with *some* weights of a region satisfy its relaxation. So an unsatisfiable relaxation proves
/// the whole region, but a solution may be spurious. An atom can grow by the product of the corner
/// counts.
///
/// **Soundness.** A formula is "and" and "or" over atoms f > 0 and f ≥ 0, without "not", so it is
/// enough to weaken each atom. Fix the utilities. Weights enter f only as shares: a node's weight
/// over the total of its parent's children.
///
/// - No product in f has two shares under one parent. A comparison multiplies by the share of one
///   of the compared siblings, and an agnostic estimate by one share per node on the path to a
///   leaf. This is checked, not assumed. The pessimistic and optimistic estimates use no weights.
/// - So with all else fixed, f is affine in the shares under one parent. These lie in a polytope,
///   and f attains its maximum at a corner. The region bounds each parent's children independently,
///   so the parents can be moved to a corner one after another. Hence if the atom holds anywhere in
///   the region, it holds at a corner.
/// - The polytope is closed and bounded even where ratios are not: a ratio of infinity is a share
///   of 0. Such a corner, or one on a strict bound, is no instance, and need not be.
///
/// "Up to one item" is an "and" over the items that might be dropped, each relaxed separately. An
/// allocation thus counts as fair only if dropping the *same* item suffices at every corner.
/// Fairness at each corner would not suffice, since a maximum of several means is not affine.
///
/// A relaxation must never be negated: negate first. For MWRR's choices, see [PickingOrders].
public final class CornerRelaxation {
  private final WeightRegion region;
  private final Hierarchy tree;
  private final CancellationToken cancellationToken;
  private final Map<Formula.Atom, Formula> cache = new HashMap<>();

  /// The nodes whose children's shares stay symbolic, for [ProductRelaxation].
  private final Set<Integer> keptParents;

  public CornerRelaxation(WeightRegion region, CancellationToken cancellationToken) {
    this(region, Set.of(), cancellationToken);
  }

  CornerRelaxation(
      WeightRegion region, Set<Integer> keptParents, CancellationToken cancellationToken) {
    this.keptParents = keptParents;
    this.cancellationToken = cancellationToken;
    this.region = region;
    tree = region.getShape();
  }

  public Formula relax(Formula formula) {
    return formula.mapAtoms(this::relax);
  }

  /// Returns a stronger relaxation of `formula`, valid where `known` holds at the same weights.
  ///
  /// Relaxed separately, "r·a ≥ b" and "r·a < c" each choose their own ratio r, and no region is
  /// small enough to show that c > b. Their sum shows it. So a strict atom about two siblings is
  /// also added to every atom of `known` that bounds their ratio in the opposite direction.
  public Formula relax(Formula formula, List<Formula> known) {
    return switch (formula) {
      case Formula.And(var parts) -> {
        List<Formula> extended = Stream.concat(known.stream(), Stream.of(formula)).toList();
        yield Formula.allOf(parts.stream().map(part -> relax(part, extended)));
      }
      case Formula.Or(var parts) -> Formula.anyOf(parts.stream().map(part -> relax(part, known)));
      case Formula.Atom atom -> relaxWithSums(atom, known);
    };
  }

  private Formula relaxWithSums(Formula.Atom atom, List<Formula> known) {
    if (!atom.strict() || !comparesTwoSiblings(atom.sum())) {
      return relax(atom);
    }
    Function<Formula.Atom, Formula> addToAtom =
        other ->
            haveOppositeSigns(atom.sum(), other.sum())
                ? relax(Formula.Atom.of(atom.sum().plus(other.sum()), true))
                : Formula.TRUE;
    return Formula.allOf(
        Stream.concat(
            Stream.of(relax(atom)), known.stream().map(fact -> fact.mapAtoms(addToAtom))));
  }

  private static boolean haveOppositeSigns(LinearForm sum, LinearForm other) {
    return sum.byShare().keySet().equals(other.byShare().keySet())
        && sum.byShare().entrySet().stream()
            .allMatch(side ->
                side.getValue().hasOnlySign(1)
                    != other.byShare().getOrDefault(side.getKey(), LinearForm.ZERO).hasOnlySign(1));
  }

  private Formula relax(Formula.Atom atom) {
    if (atom.sum().byShare().isEmpty()) {
      return atom;
    }
    return cache.computeIfAbsent(
        atom,
        _ -> {
          requireMultilinear(atom.sum(), Set.of());
          return Formula.anyOf(
              evaluateAtRatioEnds(atom.sum())
                  .flatMap(this::evaluateAtCorners)
                  .map(sum -> Formula.Atom.of(sum, atom.strict())));
        });
  }

  private void requireMultilinear(LinearForm sum, Set<Integer> parents) {
    sum.byShare()
        .forEach((node, inner) -> {
          Set<Integer> extended = new HashSet<>(parents);
          if (!extended.add(tree.parent(node))) {
            throw new DefectException("a product has two shares under one parent: " + sum);
          }
          requireMultilinear(inner, extended);
        });
  }

  private boolean comparesTwoSiblings(LinearForm sum) {
    return sum.terms().isEmpty()
        && sum.byShare().size() == 2
        && sum.byShare().keySet().stream().map(tree::parent).distinct().count() == 1
        && sum.byShare().keySet().stream()
            .noneMatch(node -> keptParents.contains(tree.parent(node)));
  }

  /// Evaluates s·P + t·Q, for two siblings' shares s and t, at the two ends of their ratio, on
  /// which alone its sign depends. If Q cannot be positive, the end with the lowest t/s suffices.
  private Stream<LinearForm> evaluateAtRatioEnds(LinearForm sum) {
    if (!comparesTwoSiblings(sum)) {
      return Stream.of(sum);
    }
    List<Map.Entry<Integer, LinearForm>> sides = List.copyOf(sum.byShare().entrySet());
    List<LinearForm> ends = new ArrayList<>();
    for (int heavy = 0; heavy < 2; heavy++) {
      Map.Entry<Integer, LinearForm> p = sides.get(heavy);
      Map.Entry<Integer, LinearForm> q = sides.get(1 - heavy);
      LinearForm end =
          p.getValue().plus(q.getValue().times(region.getMinRatio(q.getKey(), p.getKey())));
      if (q.getValue().hasOnlySign(-1)) {
        return Stream.of(end);
      }
      ends.add(end);
    }
    return ends.stream();
  }

  private Stream<LinearForm> evaluateAtCorners(LinearForm sum) {
    int parent =
        sum.listShareNodes()
            .map(tree::parent)
            .filter(node -> !keptParents.contains(node))
            .min()
            .orElse(-1);
    if (parent < 0) {
      return Stream.of(sum);
    }
    cancellationToken.throwIfCancelled();
    return region.getCorners(parent, cancellationToken).stream()
        .map(shares -> sum.withShares(tree.children(parent), shares))
        .distinct()
        .flatMap(this::evaluateAtCorners);
  }
}
