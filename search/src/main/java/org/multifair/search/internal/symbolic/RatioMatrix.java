package org.multifair.search.internal.symbolic;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.CancellationToken;
import org.multifair.model.Fractions;
import org.multifair.model.math.Rationals;

/// Bounds on the weight ratios of one node's children: a closed difference-bound matrix, with
/// products in place of sums. Each bound is the tightest implied one, so feasible weights for some
/// children extend to the rest. Adding a bound takes O(n²). Immutable.
final class RatioMatrix {
  private final int[] nodes;

  /// Indexed by the positions of a node and its sibling; null where the ratio is unbounded.
  private final @Nullable RatioBound[][] bounds;

  private @Nullable List<List<BigFraction>> cachedCorners;

  private RatioMatrix(int[] nodes, @Nullable RatioBound[][] bounds) {
    this.nodes = nodes;
    this.bounds = bounds;
  }

  /// Returns the matrix for the sorted `nodes` with ratios up to `maxRatio`; null for no bound.
  static RatioMatrix withMaxRatio(int[] nodes, @Nullable BigFraction maxRatio) {
    return of(
        nodes,
        (from, to) -> {
          BigFraction bound = from == to ? BigFraction.ONE : maxRatio;
          return bound == null ? null : new RatioBound(nodes[from], nodes[to], bound, false);
        });
  }

  int indexOf(int node) {
    return Arrays.binarySearch(nodes, node);
  }

  @Nullable RatioBound getBound(int node, int sibling) {
    return bounds[indexOf(node)][indexOf(sibling)];
  }

  boolean implies(RatioBound ratio) {
    RatioBound known = getBound(ratio.node(), ratio.sibling());
    return known != null && known.implies(ratio);
  }

  /// Returns the intersection with `ratio`, which must not be empty.
  RatioMatrix with(RatioBound ratio) {
    int node = indexOf(ratio.node());
    int sibling = indexOf(ratio.sibling());
    return of(
        nodes,
        (from, to) -> {
          RatioBound known = bounds[from][to];
          RatioBound before = bounds[from][node];
          RatioBound after = bounds[sibling][to];
          RatioBound through =
              before == null || after == null ? null : before.compose(ratio).compose(after);
          return through == null || (known != null && known.implies(through)) ? known : through;
        });
  }

  /// Returns the tightest bounds that contain both this and `other`.
  RatioMatrix computeHull(RatioMatrix other) {
    return of(
        nodes,
        (from, to) -> {
          RatioBound current = bounds[from][to];
          RatioBound others = other.bounds[from][to];
          if (current == null || others == null) {
            return null;
          }
          return current.implies(others) ? others : current;
        });
  }

  /// Drops the bounds above `maxBound`. The result is not closed, so only its corners are valid.
  RatioMatrix withoutBoundsAbove(BigFraction maxBound) {
    return of(
        nodes,
        (from, to) -> {
          RatioBound current = bounds[from][to];
          return current == null || current.bound().compareTo(maxBound) > 0 ? null : current;
        });
  }

  private interface BoundFunction {
    @Nullable RatioBound apply(int from, int to);
  }

  private static RatioMatrix of(int[] nodes, BoundFunction rule) {
    @Nullable RatioBound[][] matrix = new RatioBound[nodes.length][nodes.length];
    for (int from = 0; from < nodes.length; from++) {
      for (int to = 0; to < nodes.length; to++) {
        matrix[from][to] = rule.apply(from, to);
      }
    }
    return new RatioMatrix(nodes, matrix);
  }

  /// Returns simple integer weights that satisfy the bounds, strictly where possible.
  List<BigFraction> sampleWeights() {
    List<BigFraction> weights = new ArrayList<>();
    while (weights.size() < nodes.length) {
      weights.add(computeNextInterval(weights).findSimplest());
    }
    BigInteger scale =
        weights.stream().map(BigFraction::getDenominator).reduce(BigInteger.ONE, Fractions::lcm);
    return weights.stream().map(weight -> weight.multiply(scale)).toList();
  }

  /// Returns the feasible interval for the child after those in `weights`, ignoring strictness.
  private Interval computeNextInterval(List<BigFraction> weights) {
    int next = weights.size();
    BigFraction low = BigFraction.ZERO;
    BigFraction high = null;
    for (int index = 0; index < next; index++) {
      RatioBound below = bounds[index][next];
      RatioBound above = bounds[next][index];
      if (below != null) {
        low = Collections.max(List.of(low, weights.get(index).divide(below.bound())));
      }
      if (above != null) {
        BigFraction limit = weights.get(index).multiply(above.bound());
        high = high == null || limit.compareTo(high) < 0 ? limit : high;
      }
    }
    return new Interval(low, high);
  }

  /// Returns up to `maxCount` coprime integer weight vectors with entries up to `maxWeight`.
  List<List<BigFraction>> listIntegerWeights(
      int maxWeight, int maxCount, CancellationToken cancellationToken) {
    List<List<BigFraction>> found = new ArrayList<>();
    collectIntegerWeights(new ArrayList<>(), maxWeight, maxCount, cancellationToken, found);
    return found;
  }

  private void collectIntegerWeights(
      List<BigFraction> weights,
      int maxWeight,
      int maxCount,
      CancellationToken cancellationToken,
      List<List<BigFraction>> found) {
    cancellationToken.throwIfCancelled();
    if (weights.size() == nodes.length) {
      BigInteger gcd =
          weights.stream().map(BigFraction::getNumerator).reduce(BigInteger.ZERO, BigInteger::gcd);
      if (gcd.bitLength() <= 1) {
        found.add(List.copyOf(weights));
      }
      return;
    }
    Interval interval = computeNextInterval(weights);
    BigFraction maxValue = BigFraction.of(maxWeight);
    maxValue =
        interval.high() == null ? maxValue : Collections.min(List.of(maxValue, interval.high()));
    BigInteger floor = Rationals.floor(interval.low());
    for (BigFraction weight = BigFraction.of(floor.max(BigInteger.ONE));
        weight.compareTo(maxValue) <= 0 && found.size() < maxCount;
        weight = weight.add(1)) {
      weights.add(weight);
      if (isLastFeasible(weights)) {
        collectIntegerWeights(weights, maxWeight, maxCount, cancellationToken, found);
      }
      weights.removeLast();
    }
  }

  private boolean isLastFeasible(List<BigFraction> weights) {
    int last = weights.size() - 1;
    return IntStream.range(0, last)
        .allMatch(
            index -> satisfiesBound(weights, index, last) && satisfiesBound(weights, last, index));
  }

  private boolean satisfiesBound(List<BigFraction> weights, int from, int to) {
    RatioBound bound = bounds[from][to];
    return bound == null || bound.isSatisfiedBy(weights.get(from), weights.get(to));
  }

  /// Returns the vertices of the polytope of the children's weight shares, by the double
  /// description method: the simplex is cut by one bound after another. A share can be 0 if a ratio
  /// is unbounded.
  synchronized List<List<BigFraction>> getCorners(CancellationToken cancellationToken) {
    if (cachedCorners == null) {
      List<List<BigFraction>> points = new ArrayList<>();
      for (int index = 0; index < nodes.length; index++) {
        points.add(new ArrayList<>(Collections.nCopies(nodes.length, BigFraction.ZERO)));
        points.get(index).set(index, BigFraction.ONE);
      }
      List<RatioBound> applied = new ArrayList<>();
      for (@Nullable RatioBound[] row : bounds) {
        for (RatioBound bound : row) {
          if (bound != null && bound.node() != bound.sibling()) {
            applied.add(bound);
            points = cutPolytope(points, applied, cancellationToken);
          }
        }
      }
      cachedCorners = points;
    }
    return cachedCorners;
  }

  /// Returns the vertices after cutting `points` by the last bound in `applied`.
  private List<List<BigFraction>> cutPolytope(
      List<List<BigFraction>> points,
      List<RatioBound> applied,
      CancellationToken cancellationToken) {
    RatioBound bound = applied.getLast();
    Set<List<BigFraction>> kept = new LinkedHashSet<>();
    List<List<BigFraction>> violating =
        points.stream().filter(point -> computeSlack(point, bound).signum() < 0).toList();
    for (List<BigFraction> inside : points) {
      cancellationToken.throwIfCancelled();
      BigFraction slack = computeSlack(inside, bound);
      if (slack.signum() >= 0) {
        kept.add(inside);
        for (List<BigFraction> outside : violating) {
          BigFraction step = slack.divide(slack.subtract(computeSlack(outside, bound)));
          List<BigFraction> crossing =
              IntStream.range(0, nodes.length)
                  .mapToObj(index ->
                      outside
                          .get(index)
                          .subtract(inside.get(index))
                          .multiply(step)
                          .add(inside.get(index)))
                  .toList();
          if (isVertex(crossing, applied)) {
            kept.add(crossing);
          }
        }
      }
    }
    return List.copyOf(kept);
  }

  private BigFraction computeSlack(List<BigFraction> point, RatioBound bound) {
    return point
        .get(indexOf(bound.sibling()))
        .multiply(bound.bound())
        .subtract(point.get(indexOf(bound.node())));
  }

  /// Returns whether the bounds that are tight at `point` connect all its positive shares.
  private boolean isVertex(List<BigFraction> point, List<RatioBound> applied) {
    int[] group = IntStream.range(0, nodes.length).toArray();
    for (RatioBound bound : applied) {
      if (computeSlack(point, bound).signum() == 0) {
        int from = group[indexOf(bound.node())];
        int to = group[indexOf(bound.sibling())];
        Arrays.setAll(group, index -> group[index] == from ? to : group[index]);
      }
    }
    return IntStream.range(0, nodes.length)
            .filter(index -> point.get(index).signum() > 0)
            .map(index -> group[index])
            .distinct()
            .count()
        == 1;
  }
}
