package org.multifair.search.internal.symbolic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.CancellationToken;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;

/// A convex, non-empty set of positive weights for one tree, defined by bounds on the ratios
/// between siblings. Notions and algorithms depend on weights only through those ratios. Immutable.
public final class WeightRegion {
  /// From this width on, a region loses little by [#widen].
  private static final BigFraction MIN_WIDTH_TO_WIDEN = BigFraction.of(1, 8);

  /// Widening drops the bounds above this value, whose corners are near a share of 0 anyway.
  private static final BigFraction MAX_KEPT_BOUND = BigFraction.of(8);

  private final Hierarchy shape;

  /// The bounds among each node's children, indexed by that node.
  private final List<RatioMatrix> families;

  private WeightRegion(Hierarchy shape, List<RatioMatrix> families) {
    this.shape = shape;
    this.families = families;
  }

  /// Returns all weights of `shape` with ratios up to `maxRatio` ≥ 1; null for no bound.
  public static WeightRegion withMaxRatio(Hierarchy shape, @Nullable BigFraction maxRatio) {
    return new WeightRegion(
        shape,
        IntStream.range(0, shape.size())
            .mapToObj(node -> RatioMatrix.withMaxRatio(shape.children(node), maxRatio))
            .toList());
  }

  /// Returns the region that contains only the weights of `tree`.
  public static WeightRegion of(Hierarchy tree) {
    return withMaxRatio(tree, null).fixAllRatios(tree);
  }

  /// Two siblings, in the tree's order.
  public record SiblingPair(int first, int second) {}

  /// Returns the tree, whose own weights are irrelevant.
  public Hierarchy getShape() {
    return shape;
  }

  List<SiblingPair> listPairs() {
    return IntStream.range(1, shape.size())
        .boxed()
        .flatMap(node ->
            Arrays.stream(shape.children(shape.parent(node)))
                .filter(sibling -> sibling > node)
                .mapToObj(sibling -> new SiblingPair(node, sibling)))
        .toList();
  }

  private RatioMatrix getFamily(int node) {
    return families.get(shape.parent(node));
  }

  public List<RatioBound> listBounds() {
    List<RatioBound> bounds = new ArrayList<>();
    for (int node = 1; node < shape.size(); node++) {
      for (int sibling : shape.siblings(node)) {
        RatioBound bound = getFamily(node).getBound(node, sibling);
        if (bound != null) {
          bounds.add(bound);
        }
      }
    }
    return bounds;
  }

  /// Returns whether `ratio` holds on the whole region.
  public boolean implies(RatioBound ratio) {
    return getFamily(ratio.node()).implies(ratio);
  }

  /// Returns the intersection with `ratio`, which must not be empty.
  public WeightRegion with(RatioBound ratio) {
    if (implies(ratio)) {
      return this;
    }
    if (implies(ratio.negate())) {
      throw new IllegalArgumentException("no weights of " + this + " satisfy " + ratio);
    }
    List<RatioMatrix> narrowed = new ArrayList<>(families);
    narrowed.set(shape.parent(ratio.node()), getFamily(ratio.node()).with(ratio));
    return new WeightRegion(shape, narrowed);
  }

  /// Returns the subregion in which `pair` has the same ratio as in `inside`.
  public WeightRegion fixRatio(SiblingPair pair, Hierarchy inside) {
    return fixRatio(pair, inside.weight(pair.first()).divide(inside.weight(pair.second())));
  }

  private WeightRegion fixRatio(SiblingPair pair, BigFraction ratio) {
    return with(new RatioBound(pair.first(), pair.second(), ratio, false))
        .with(new RatioBound(pair.second(), pair.first(), ratio.reciprocal(), false));
  }

  /// Returns the region of only the weights of `inside`, which must lie in this one.
  WeightRegion fixAllRatios(Hierarchy inside) {
    WeightRegion region = this;
    for (SiblingPair pair : listPairs()) {
      region = region.fixRatio(pair, inside);
    }
    return region;
  }

  /// Returns a superset with simpler corners, if this region is wide. A share of 0 in place of 1/51
  /// loses little, and can save a solver minutes of arithmetic on long fractions.
  public WeightRegion widen() {
    return getWidth().compareTo(MIN_WIDTH_TO_WIDEN) < 0
        ? this
        : new WeightRegion(
            shape, families.stream().map(each -> each.withoutBoundsAbove(MAX_KEPT_BOUND)).toList());
  }

  /// Returns the point, possibly on the boundary, at which each ratio in turn is simplest.
  WeightRegion findSimplestPoint() {
    WeightRegion region = this;
    for (SiblingPair pair : listPairs()) {
      WeightRegion current = region;
      Interval interval = current.getInterval(pair);
      BigFraction simplest =
          Stream.of(interval.findSimplest(), interval.low(), interval.high())
              .filter(
                  ratio -> ratio != null && ratio.signum() > 0 && current.allowsRatio(pair, ratio))
              .min(Comparator.comparing(ratio -> ratio.getNumerator().add(ratio.getDenominator())))
              .orElseThrow();
      region = current.fixRatio(pair, simplest);
    }
    return region;
  }

  private boolean allowsRatio(SiblingPair pair, BigFraction ratio) {
    return !implies(new RatioBound(pair.first(), pair.second(), ratio, true))
        && !implies(new RatioBound(pair.second(), pair.first(), ratio.reciprocal(), true));
  }

  /// Returns the smallest region that contains both this and `other`.
  WeightRegion computeHull(WeightRegion other) {
    return new WeightRegion(
        shape,
        IntStream.range(0, shape.size())
            .mapToObj(node -> families.get(node).computeHull(other.families.get(node)))
            .toList());
  }

  /// Returns the subregion in which adjacent siblings of equal shape have non-increasing weights.
  /// Swapping such subtrees maps any weights into it, if all siblings have the same bounds.
  public WeightRegion breakSiblingSymmetry() {
    WeightRegion region = this;
    for (SiblingPair pair : listPairs()) {
      if (shape.end(pair.first()) == pair.second() && haveEqualShape(pair.first(), pair.second())) {
        region = region.with(new RatioBound(pair.second(), pair.first(), BigFraction.ONE, false));
      }
    }
    return region;
  }

  private boolean haveEqualShape(int node, int other) {
    int shift = other - node;
    return shape.end(node) + shift == shape.end(other)
        && IntStream.range(node, shape.end(node))
            .allMatch(index -> shape.childCount(index) == shape.childCount(index + shift));
  }

  /// Returns whether two siblings have equal shapes, weights and inner ratios on the whole region.
  public boolean areSymmetric(int node, int sibling) {
    int shift = sibling - node;
    return haveEqualShape(node, sibling)
        && getInterval(new SiblingPair(node, sibling))
            .equals(new Interval(BigFraction.ONE, BigFraction.ONE))
        && listPairsBelow(node)
            .allMatch(pair ->
                getInterval(pair).isPoint()
                    && getInterval(pair)
                        .equals(
                            getInterval(
                                new SiblingPair(pair.first() + shift, pair.second() + shift))));
  }

  /// Returns the infimum of weight(`first`) / weight(`second`), which may be 0.
  public BigFraction getMinRatio(int first, int second) {
    RatioBound bound = getFamily(first).getBound(second, first);
    return bound == null ? BigFraction.ZERO : bound.bound().reciprocal();
  }

  Interval getInterval(SiblingPair pair) {
    RatioBound bound = getFamily(pair.first()).getBound(pair.first(), pair.second());
    return new Interval(
        getMinRatio(pair.first(), pair.second()), bound == null ? null : bound.bound());
  }

  /// Returns the maximum width over all pairs of siblings.
  public BigFraction getWidth() {
    return listPairs().stream()
        .map(this::getWidth)
        .max(Comparator.naturalOrder())
        .orElse(BigFraction.ZERO);
  }

  /// Returns by how much one sibling's share of the weight of `pair` varies, from 0 to 1.
  public BigFraction getWidth(SiblingPair pair) {
    return getInterval(pair).getWidth();
  }

  /// Returns the pairs below `node` whose ratio is not fixed.
  public List<SiblingPair> listUnfixedPairs(int node) {
    return listPairsBelow(node).filter(pair -> !getInterval(pair).isPoint()).toList();
  }

  private Stream<SiblingPair> listPairsBelow(int node) {
    return listPairs().stream().filter(pair -> shape.contains(node, shape.parent(pair.first())));
  }

  /// Returns whether every ratio is fixed.
  public boolean isPoint() {
    return getWidth().signum() == 0;
  }

  /// Returns the weight shares of the children of `parent` at each vertex of the region. Their
  /// shares at any weights of the region are a convex combination of these.
  public List<List<BigFraction>> getCorners(int parent, CancellationToken cancellationToken) {
    return families.get(parent).getCorners(cancellationToken);
  }

  /// Returns the tree with simple integer weights from the region's interior.
  public Hierarchy sampleTree() {
    return applyWeights(families.stream().map(RatioMatrix::sampleWeights).toList());
  }

  /// Returns up to `maxCount` trees in the region with coprime weights up to `maxWeight`.
  List<Hierarchy> listIntegerTrees(
      int maxWeight, int maxCount, CancellationToken cancellationToken) {
    List<List<List<BigFraction>>> choices = List.of(List.of());
    for (RatioMatrix family : families) {
      List<List<BigFraction>> options =
          family.listIntegerWeights(maxWeight, maxCount, cancellationToken);
      choices =
          choices.stream()
              .flatMap(prefix ->
                  options.stream()
                      .map(option -> Stream.concat(prefix.stream(), Stream.of(option)).toList()))
              .limit(maxCount)
              .toList();
    }
    return choices.stream().map(this::applyWeights).toList();
  }

  private Hierarchy applyWeights(List<List<BigFraction>> byParent) {
    List<BigFraction> weights = new ArrayList<>(List.of(BigFraction.of(shape.leafCount())));
    for (int node = 1; node < shape.size(); node++) {
      weights.add(byParent.get(shape.parent(node)).get(getFamily(node).indexOf(node)));
    }
    return shape.withWeights(weights);
  }

  /// Formats the tree, with its nodes' numbers, and the bounds on their weights.
  @Override
  public String toString() {
    String bounds =
        listPairs().stream()
            .flatMap(pair -> describe(pair).stream())
            .collect(Collectors.joining(", "));
    return formatShape(shape) + " with " + (bounds.isEmpty() ? "any weights" : bounds);
  }

  private Optional<String> describe(SiblingPair pair) {
    RatioBound above = getFamily(pair.first()).getBound(pair.first(), pair.second());
    RatioBound below = getFamily(pair.first()).getBound(pair.second(), pair.first());
    String ratio = "w" + pair.first() + "/w" + pair.second();
    String low = Fractions.format(getInterval(pair).low());
    if (getInterval(pair).isPoint()) {
      return Optional.of(ratio + " = " + low);
    }
    String text = ratio;
    if (below != null) {
      text = low + (below.strict() ? " < " : " <= ") + text;
    }
    if (above != null) {
      text += (above.strict() ? " < " : " <= ") + Fractions.format(above.bound());
    }
    return Optional.of(text).filter(bounded -> !bounded.equals(ratio));
  }

  /// Formats `tree` in Newick notation, with weights and without names.
  public static String formatTree(Hierarchy tree) {
    return formatTree(tree, Hierarchy.ROOT, node -> Fractions.format(tree.weight(node)));
  }

  /// Formats `tree` with each weight named by its node: `(:w1,:w2)`.
  public static String formatShape(Hierarchy tree) {
    return formatTree(tree, Hierarchy.ROOT, node -> "w" + node);
  }

  private static String formatTree(Hierarchy tree, int node, IntFunction<String> weight) {
    String children =
        Arrays.stream(tree.children(node))
            .mapToObj(child -> formatTree(tree, child, weight) + ":" + weight.apply(child))
            .collect(Collectors.joining(","));
    return tree.isLeaf(node) ? "" : "(" + children + ")";
  }
}
