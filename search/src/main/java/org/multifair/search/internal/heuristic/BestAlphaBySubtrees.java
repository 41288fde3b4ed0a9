package org.multifair.search.internal.heuristic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.multifair.model.Direction;

/// Computes a candidate's best α by dynamic programming over subtrees, typically in microseconds.
/// Few kinds give few bundles, so each distinct subtree has a table of the highest value that it
/// can get from each bundle, with α at least a threshold inside it.
final class BestAlphaBySubtrees implements AlphaEvaluator {
  /// The step limit per candidate, so that a hard one cannot use up the round.
  private static final long MAX_STEPS = 200_000;

  /// The thresholds to try in turn, as fractions of the cutoff. A higher one prunes more.
  private static final double[] THRESHOLD_FACTORS = {0.9, 0.6, 0.2, 1e-9};

  /// A threshold just above the best usually ends soonest but can be slow, so every third bisects.
  private static final int BISECTION_INTERVAL = 3;

  /// The factor for "just above", well beyond rounding errors.
  private static final double MIN_IMPROVEMENT = 1 + 1e-9;

  /// Loosens a bound, so that rounding cannot prune a split that passes by a tie.
  private static final double SLACK = 1 - 100 * TIE;

  /// The cost of a table besides its bundles, in [StepCounter] steps.
  private static final int STEPS_PER_TABLE = 20;

  private static final double INFEASIBLE = Double.NEGATIVE_INFINITY;
  private static final double NOT_COMPUTED = -1;

  private final SiblingRule rule;
  private final SiblingRule.ItemCoefficients[] alternatives;
  private final double maxAdded;
  private final boolean normalized;
  private final StepCounter stepCounter;
  private final List<SubtreeTable> tables = new ArrayList<>();
  private BundleCodes bundles = new BundleCodes(new int[] {1});
  private double threshold;
  private long steps;

  BestAlphaBySubtrees(SiblingRule rule, boolean normalized, StepCounter stepCounter) {
    this.rule = rule;
    alternatives = rule.alternatives().toArray(SiblingRule.ItemCoefficients[]::new);
    maxAdded =
        Arrays.stream(alternatives)
            .mapToDouble(SiblingRule.ItemCoefficients::added)
            .max()
            .orElse(0);
    this.normalized = normalized;
    this.stepCounter = stepCounter;
  }

  @Override
  public double evaluate(CandidateInstance candidate, double cutoff) {
    if (candidate.root().isLeaf()
        || BundleCodes.countBundles(candidate.counts()) > BundleCodes.MAX_BUNDLES) {
      return cutoff;
    }
    bundles = bundles.hasCounts(candidate.counts()) ? bundles : new BundleCodes(candidate.counts());
    tables.clear();
    steps = 0;
    SubtreeTable root = getTable(candidate.root(), candidate);
    double alpha = findAlphaAtLeast(root, cutoff) >= 0 ? cutoff : searchBelow(root, cutoff);
    stepCounter.addSteps(steps + (long) tables.size() * (bundles.bundleCount + STEPS_PER_TABLE));
    return steps > MAX_STEPS ? cutoff : alpha;
  }

  /// Lowers the threshold until an allocation reaches it, and then raises it to the best α.
  private double searchBelow(SubtreeTable root, double cutoff) {
    double low = INFEASIBLE;
    for (int step = 0; step < THRESHOLD_FACTORS.length && low < 0; step++) {
      low = findAlphaAtLeast(root, cutoff * THRESHOLD_FACTORS[step]);
    }
    double high = cutoff;
    for (int iteration = 0; low > 0; iteration++) {
      boolean bisects = (iteration + 1) % BISECTION_INTERVAL == 0;
      double tried = Math.max(low * MIN_IMPROVEMENT, bisects ? (low + high) / 2 : 0);
      double reached = findAlphaAtLeast(root, tried);
      if (reached < 0 && !bisects) {
        return low;
      }
      high = reached < 0 ? tried : high;
      low = Math.max(low, reached);
      if (low >= cutoff) {
        return cutoff;
      }
    }
    return 0;
  }

  /// Returns the α of some allocation that reaches `newThreshold`, or a negative value.
  private double findAlphaAtLeast(SubtreeTable root, double newThreshold) {
    threshold = newThreshold;
    for (SubtreeTable table : tables) {
      if (table.children.length > 0) {
        Arrays.fill(table.values, 1, bundles.bundleCount, NOT_COMPUTED);
      }
    }
    root.stopsAtFirst = true;
    int all = bundles.bundleCount - 1;
    return root.getBestValue(all) < 0 ? INFEASIBLE : root.alphas[all];
  }

  private SubtreeTable getTable(Subtree subtree, CandidateInstance candidate) {
    for (SubtreeTable known : tables) {
      if (known.subtree.equals(subtree)) {
        return known;
      }
    }
    SubtreeTable[] children = new SubtreeTable[subtree.children.size()];
    Arrays.setAll(children, index -> getTable(subtree.children.get(index), candidate));
    // The heaviest child's bundle constrains the others most, and equal children must be adjacent
    // for symmetry breaking.
    Arrays.sort(
        children,
        Comparator.<SubtreeTable>comparingDouble(child -> -child.weight)
            .thenComparingInt(tables::indexOf));
    SubtreeTable table = new SubtreeTable(subtree, children, candidate);
    tables.add(table);
    return table;
  }

  /// The table of one subtree. No subtree contains itself, so its search is never re-entered.
  private final class SubtreeTable {
    final Subtree subtree;
    final SubtreeTable[] children;
    final double weight;

    /// Per kind: the estimate, and the highest utility of any leaf below.
    final double[] estimates;

    final double[] maxUtilities;

    /// Per bundle: the sum of `maxUtilities`; the estimate of its extreme item; that of the rest.
    final double[] upperBounds = new double[bundles.bundleCount];

    final double[] extremeValues = new double[bundles.bundleCount];
    final double[] restValues = new double[bundles.bundleCount];

    /// Per bundle: the best value that reaches the threshold, and the α that comes with it.
    final double[] values;

    final double[] alphas = new double[bundles.bundleCount];

    /// Per child: the weight of the later children, and its bundle and value in the current split.
    final double[] laterWeights;

    final int[] childBundles;
    final double[] childValues;

    double maxEstimate;
    int currentBundle;
    boolean stopsAtFirst;
    double bestValue;
    double bestAlpha;

    SubtreeTable(Subtree subtree, SubtreeTable[] children, CandidateInstance candidate) {
      this.subtree = subtree;
      this.children = children;
      weight = subtree.getWeight();
      childBundles = new int[children.length];
      childValues = new double[children.length];
      laterWeights = new double[children.length];
      for (int index = children.length - 2; index >= 0; index--) {
        laterWeights[index] = laterWeights[index + 1] + children[index + 1].weight;
      }
      estimates = new double[candidate.countKinds()];
      maxUtilities = new double[candidate.countKinds()];
      double unit =
          normalized && subtree.isLeaf() ? 1.0 / (double) candidate.sumRow(subtree.row) : 1;
      for (int index = 0; index < children.length; index++) {
        SubtreeTable child = children[index];
        rule.estimate()
            .getAggregation(Direction.GOODS)
            .fold(estimates, child.estimates, child.weight / getChildrenWeight(), index == 0);
      }
      for (int kindIndex = 0; kindIndex < maxUtilities.length; kindIndex++) {
        if (subtree.isLeaf()) {
          estimates[kindIndex] = (double) subtree.row[kindIndex] * unit;
          maxUtilities[kindIndex] = estimates[kindIndex];
        }
        for (SubtreeTable child : children) {
          maxUtilities[kindIndex] =
              Math.max(maxUtilities[kindIndex], child.maxUtilities[kindIndex]);
        }
        maxEstimate = Math.max(maxEstimate, estimates[kindIndex]);
      }
      sumBundles();
      values = subtree.isLeaf() ? upperBounds : new double[bundles.bundleCount];
      Arrays.fill(alphas, Double.POSITIVE_INFINITY);
    }

    /// Fills the per-bundle sums without subtraction, so that a true 0 is exactly 0.
    private void sumBundles() {
      for (int bundle = 1; bundle < bundles.bundleCount; bundle++) {
        int kindIndex = bundles.anyKind[bundle];
        int rest = bundle - bundles.singletons[kindIndex];
        double itemValue = estimates[kindIndex];
        boolean replaces = rest == 0 || rule.fromTop() == (itemValue > extremeValues[rest]);
        upperBounds[bundle] = upperBounds[rest] + maxUtilities[kindIndex];
        restValues[bundle] = restValues[rest] + (replaces ? extremeValues[rest] : itemValue);
        extremeValues[bundle] = replaces ? itemValue : extremeValues[rest];
      }
    }

    double getBestValue(int bundle) {
      if (values[bundle] == NOT_COMPUTED) {
        currentBundle = bundle;
        bestValue = INFEASIBLE;
        splitBundle(0, bundle, 0);
        values[bundle] = bestValue;
        alphas[bundle] = bestAlpha;
      }
      return values[bundle];
    }

    private void splitBundle(int index, int remaining, double sum) {
      SubtreeTable child = children[index];
      boolean repeats = index > 0 && child.equals(children[index - 1]);
      int maxPart = repeats ? childBundles[index - 1] : remaining;
      if (index == children.length - 1) {
        if (remaining <= maxPart && tryAssign(index, remaining, 0, sum)) {
          bestValue = sum + childValues[index];
          bestAlpha = computeSplitAlpha();
        }
        return;
      }
      // Equal siblings take non-increasing codes, so if only they remain, this needs their mean.
      boolean onlyEquals = child.equals(children[children.length - 1]);
      int minPart = onlyEquals ? Math.ceilDiv(remaining, children.length - index) : 0;
      for (int part : bundles.getSubBundles(remaining)) {
        if (part > maxPart || (stopsAtFirst && bestValue >= 0) || steps > MAX_STEPS) {
          return;
        }
        if (part >= minPart && tryAssign(index, part, remaining - part, sum)) {
          splitBundle(index + 1, remaining - part, sum + childValues[index]);
        }
      }
    }

    /// Assigns `part` to the child at `index`, unless that causes envy or cannot improve the best.
    private boolean tryAssign(int index, int part, int remaining, double sum) {
      steps++;
      SubtreeTable child = children[index];
      double minValue = computeMinValue(index, remaining);
      if (child.upperBounds[part] < minValue
          || sum + child.upperBounds[part] + upperBounds[remaining] <= bestValue
          || leavesAnEnvierEmpty(index, part, remaining)) {
        return false;
      }
      for (int other = 0; other < index; other++) {
        if (envies(children[other], childValues[other], child, part)) {
          return false;
        }
      }
      double value = child.getBestValue(part);
      if (value < 0 || value < minValue || sum + value + upperBounds[remaining] <= bestValue) {
        return false;
      }
      if (computeShareRatio(child, value, part) < threshold) {
        return false;
      }
      steps += index;
      for (int other = 0; other < index; other++) {
        if (envies(child, value, children[other], childBundles[other])) {
          return false;
        }
      }
      childBundles[index] = part;
      childValues[index] = value;
      return true;
    }

    /// Returns whether equal later siblings outnumber the `remaining` items and envy if empty.
    private boolean leavesAnEnvierEmpty(int index, int part, int remaining) {
      SubtreeTable last = children[children.length - 1];
      return bundles.sizes[remaining] < children.length - 1 - index
          && children[index + 1].equals(last)
          && envies(last, 0, children[index], part);
    }

    /// Returns a value that the child at `index` needs, however later siblings divide `remaining`.
    private double computeMinValue(int index, int remaining) {
      SubtreeTable child = children[index];
      int laterCount = children.length - 1 - index;
      if (laterCount == 0 || alternatives.length == 0) {
        return 0;
      }
      double envied =
          (child.restValues[remaining] - (laterCount - 1) * child.maxEstimate)
              / laterWeights[index];
      return envied * Math.min(1, threshold) * SLACK * child.weight - maxAdded * child.maxEstimate;
    }

    private double computeShareRatio(SubtreeTable child, double value, int part) {
      return alternatives.length > 0
          ? Double.POSITIVE_INFINITY
          : AlphaEvaluator.computeRatio(
              (value + child.extremeValues[currentBundle - part]) * getChildrenWeight(),
              (child.extremeValues[currentBundle] + child.restValues[currentBundle])
                  * child.weight);
    }

    private double getChildrenWeight() {
      return children[0].weight + laterWeights[0];
    }

    private double computeSplitAlpha() {
      double alpha = Double.POSITIVE_INFINITY;
      for (int index = 0; index < children.length; index++) {
        steps += children.length;
        alpha = Math.min(alpha, children[index].alphas[childBundles[index]]);
        alpha =
            Math.min(
                alpha, computeShareRatio(children[index], childValues[index], childBundles[index]));
        for (int other = 0; other < children.length; other++) {
          if (other != index) {
            alpha =
                Math.min(
                    alpha,
                    computeEnvyRatio(
                        children[index], childValues[index], children[other], childBundles[other]));
          }
        }
      }
      return alpha;
    }
  }

  /// Returns whether [#computeEnvyRatio] is below the threshold, without a division.
  private boolean envies(SubtreeTable envier, double value, SubtreeTable rival, int bundle) {
    double extreme = envier.extremeValues[bundle];
    for (SiblingRule.ItemCoefficients alternative : alternatives) {
      double own = (value + alternative.added() * extreme) * rival.weight;
      double due = (envier.restValues[bundle] + alternative.kept() * extreme) * envier.weight;
      if (own >= threshold * due || Math.abs(own - due) <= TIE * due) {
        return false;
      }
    }
    return alternatives.length > 0;
  }

  private double computeEnvyRatio(
      SubtreeTable envier, double value, SubtreeTable rival, int bundle) {
    double ratio = alternatives.length == 0 ? Double.POSITIVE_INFINITY : 0;
    double extreme = envier.extremeValues[bundle];
    for (SiblingRule.ItemCoefficients alternative : alternatives) {
      double own = (value + alternative.added() * extreme) * rival.weight;
      double due = (envier.restValues[bundle] + alternative.kept() * extreme) * envier.weight;
      double reached = AlphaEvaluator.computeRatio(own, due);
      ratio = reached > ratio ? reached : ratio;
    }
    return ratio;
  }
}
