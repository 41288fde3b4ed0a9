package org.multifair.search.internal.symbolic;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.Hierarchy;

/// A relaxation in which all atoms use the same weights for some nodes' children, in the style of
/// the reformulation-linearization technique (Sherali and Adams). [CornerRelaxation] lets each atom
/// choose its own, so it proves no region around weights at which fairness is tight.
///
/// **Soundness.** Take one such node. Its children's shares are a convex combination of the
/// region's corners, with coefficients p(c). For each variable u and corners c ≤ d, a new
/// nonnegative variable represents p(c)·p(d)·u. An atom's sum f is affine in the shares, so it is
/// the same combination of its values f(c) at the corners. Then each p(d)·f is linear in the new
/// variables. These forms are nonnegative where f is, and add up to f. With several nodes, a corner
/// combines one corner of each, and its p is the product of theirs. All other weights are first
/// eliminated by [CornerRelaxation].
public final class ProductRelaxation {
  private final Hierarchy tree;
  private final List<FamilyCorners> families;
  private final List<String> baseNames;
  private final CornerRelaxation cornerRelaxation;

  private record FamilyCorners(int parent, List<List<BigFraction>> corners) {
    int countPairs() {
      return corners.size() * (corners.size() + 1) / 2;
    }
  }

  /// @param baseNames the names of the formulas' own variables
  public ProductRelaxation(
      WeightRegion region,
      List<Integer> parents,
      List<String> baseNames,
      CancellationToken cancellationToken) {
    this.baseNames = baseNames;
    tree = region.getShape();
    cornerRelaxation = new CornerRelaxation(region, Set.copyOf(parents), cancellationToken);
    families =
        parents.stream()
            .map(parent -> new FamilyCorners(parent, region.getCorners(parent, cancellationToken)))
            .toList();
  }

  /// Returns the size of [#listNames], which can be too large to list.
  public double countVariables() {
    return baseNames.size()
        * (1 + families.stream().mapToDouble(FamilyCorners::countPairs).reduce(1, (a, b) -> a * b));
  }

  /// Returns the base variables' names, then the products', suffixed by each node and two corners.
  public List<String> listNames() {
    List<String> suffixes = List.of("");
    for (FamilyCorners family : families) {
      List<String> longer = new ArrayList<>();
      for (String prefix : suffixes) {
        for (int d = 0; d < family.corners().size(); d++) {
          for (int c = 0; c <= d; c++) {
            longer.add(prefix + "_p" + family.parent() + "." + c + "." + d);
          }
        }
      }
      suffixes = longer;
    }
    List<String> names = new ArrayList<>(baseNames);
    suffixes.forEach(suffix -> baseNames.forEach(name -> names.add(name + suffix)));
    return names;
  }

  /// Encodes that each base variable is the sum of its products.
  public Formula encodeLinkingConstraints() {
    return Formula.allOf(
        IntStream.range(0, baseNames.size())
            .mapToObj(LinearForm::ofVariable)
            .map(variable ->
                variable.equalTo(
                    sumOverCorners(d -> sumOverCorners(c -> multiplyByCorners(variable, c, d))))));
  }

  /// Returns the relaxation of `formula`, which must never be negated.
  public Formula relax(Formula formula) {
    return cornerRelaxation.relax(formula).mapAtoms(atom -> Formula.allOf(relaxAtom(atom)));
  }

  private Stream<Formula> relaxAtom(Formula.Atom atom) {
    if (atom.sum().byShare().isEmpty()) {
      // An atom without shares stays linear when multiplied by both p(c) and p(d).
      Stream<LinearForm> products =
          mapCorners(d -> mapCorners(c -> multiplyByCorners(atom.sum(), c, d)))
              .flatMap(sums -> sums);
      return Stream.concat(Stream.of(atom), products.map(sum -> Formula.Atom.of(sum, false)));
    }
    List<LinearForm> atCorners = mapCorners(c -> evaluateAtCorner(atom.sum(), c)).toList();
    List<LinearForm> byCorner =
        mapCorners(d -> sumOverCorners(c -> multiplyByCorners(atCorners.get(c), c, d))).toList();
    return Stream.concat(
        Stream.of(Formula.Atom.of(LinearForm.sum(byCorner.stream()), atom.strict())),
        byCorner.stream().map(sum -> Formula.Atom.of(sum, false)));
  }

  private LinearForm evaluateAtCorner(LinearForm sum, int corner) {
    LinearForm result = sum;
    for (int index = 0; index < families.size(); index++) {
      FamilyCorners family = families.get(index);
      result =
          result.withShares(
              tree.children(family.parent()), family.corners().get(getFamilyCorner(corner, index)));
    }
    return result;
  }

  /// Returns `sum` × p(`c`) × p(`d`), as a form in the product variables.
  private LinearForm multiplyByCorners(LinearForm sum, int c, int d) {
    int product = 0;
    for (int index = 0; index < families.size(); index++) {
      int high = Math.max(getFamilyCorner(c, index), getFamilyCorner(d, index));
      int low = Math.min(getFamilyCorner(c, index), getFamilyCorner(d, index));
      product = product * families.get(index).countPairs() + high * (high + 1) / 2 + low;
    }
    return sum.shiftVariables(baseNames.size() * (1 + product));
  }

  /// Returns the corner of the family with the index `family` within the combined `corner`.
  private int getFamilyCorner(int corner, int family) {
    return corner / countCorners(family) % families.get(family).corners().size();
  }

  private int countCorners(int familyCount) {
    return families.stream()
        .limit(familyCount)
        .mapToInt(family -> family.corners().size())
        .reduce(1, Math::multiplyExact);
  }

  private LinearForm sumOverCorners(IntFunction<LinearForm> term) {
    return LinearForm.sum(mapCorners(term));
  }

  private <T> Stream<T> mapCorners(IntFunction<T> ofCorner) {
    return IntStream.range(0, countCorners(families.size())).mapToObj(ofCorner);
  }
}
