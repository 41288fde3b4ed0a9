package org.multifair.search.internal.heuristic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.multifair.model.Hierarchy;

/// Draws structured instances: few kinds of item and leaf, siblings that copy one another, and
/// numbers that are simple, nearly simple or extreme. Unstructured instances are almost always
/// fair.
///
/// A *template* is a candidate whose rows are only labels, which indicate which leaves are equal.
final class Sampler {
  // The distributions of the numbers of kinds: each entry is equally likely.
  private static final int[] ITEM_KINDS = {1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 5, 8};
  private static final int[] LEAF_KINDS = {2, 2, 2, 2, 3, 3, 4, Integer.MAX_VALUE};

  /// Where a scope allows more leaves or items, most draws stay below this size.
  private static final int TYPICAL_MAX_SIZE = 16;

  /// The ratio of the maximum utility to an ordinary one, which allows moves in both directions.
  private static final int HEADROOM = 1000;

  /// An unstructured utility is one of the multiples of a unit up to this one.
  private static final int MAX_GRADE = 3;

  /// Each further kind of item doubles the number of bundles.
  private static final int MAX_UNSTRUCTURED_KINDS = 8;

  private final SearchSpace space;
  private final RandomGenerator random;

  Sampler(SearchSpace space, RandomGenerator random) {
    this.space = space;
    this.random = random;
  }

  CandidateInstance drawTemplate() {
    int labelCount = Math.min(space.maxLeafKinds(), chooseRandom(LEAF_KINDS));
    Hierarchy fixedTree = space.tree();
    Subtree root =
        fixedTree == null
            ? drawTree(drawSize(2, space.maxLeaves()), space.maxHeight(), labelCount)
            : drawLabels(space.toSubtree(fixedTree, Hierarchy.ROOT, _ -> new long[0]), labelCount);
    int itemCount = drawSize(space.minItems(), space.maxItems());
    int[] counts =
        new int[Math.min(itemCount, Math.min(space.maxItemKinds(), chooseRandom(ITEM_KINDS)))];
    Arrays.fill(counts, 1);
    double firstKindProbability = random.nextBoolean() ? 1 : random.nextDouble();
    for (int itemIndex = counts.length; itemIndex < itemCount; itemIndex++) {
      counts[random.nextDouble() < firstKindProbability ? 0 : random.nextInt(counts.length)]++;
    }
    return new CandidateInstance(root, counts);
  }

  /// Draws a candidate with independent utilities, and as many kinds as the space allows.
  CandidateInstance drawUnstructured() {
    CandidateInstance template = drawTemplate();
    int[] counts =
        new int
            [Math.min(
                template.countItems(), Math.min(space.maxItemKinds(), MAX_UNSTRUCTURED_KINDS))];
    for (int itemIndex = 0; itemIndex < template.countItems(); itemIndex++) {
      counts[itemIndex % counts.length]++;
    }
    Subtree root = drawIndependentRows(template.root(), counts.length);
    return new CandidateInstance(space.hasFreeWeights() ? drawAllWeights(root) : root, counts);
  }

  private Subtree drawIndependentRows(Subtree subtree, int kindCount) {
    long unit = Math.max(1, space.getUtilityLimit() / HEADROOM);
    return subtree.isLeaf()
        ? subtree.withRow(
            random
                .longs(kindCount, 0, Math.min(MAX_GRADE, space.getUtilityLimit()) + 1)
                .map(grade -> grade * unit)
                .toArray())
        : subtree.withChildren(
            subtree.children.stream().map(child -> drawIndependentRows(child, kindCount)).toList());
  }

  private int chooseRandom(int[] options) {
    return options[random.nextInt(options.length)];
  }

  /// Draws a size. Large instances have the most counterexamples, and small ones are fastest.
  private int drawSize(int min, int limit) {
    // In a huge scope it is cheaper to find a small member of a family, and then grow it.
    boolean capsSize = limit > TYPICAL_MAX_SIZE && random.nextInt(10) > 0;
    int max = capsSize ? Math.max(min, TYPICAL_MAX_SIZE * 3 / 4) : limit;
    return random.nextInt(3) == 0 ? Math.max(min, drawLogUniform(max)) : drawNearMax(min, max);
  }

  /// Returns the greater of two uniform draws from `min` to `max`, inclusive.
  private int drawNearMax(int min, int max) {
    int firstDraw = random.nextInt(min, max + 1);
    return Math.max(firstDraw, random.nextInt(min, max + 1));
  }

  private int drawLogUniform(long max) {
    return (int) StrictMath.pow((double) max + 1, random.nextDouble());
  }

  private Subtree drawTree(int leafCount, int height, int labelCount) {
    if (leafCount == 1) {
      return Subtree.ofLeaf(random.nextInt(labelCount));
    }
    List<Subtree> children = new ArrayList<>();
    for (int leavesLeft = leafCount; leavesLeft > 0; ) {
      int copies = Math.min(leavesLeft, drawLogUniform(random.nextInt(3) == 0 ? leavesLeft : 3));
      int max = height == 1 ? 1 : Math.min(leavesLeft / copies, leafCount - 1);
      int size = random.nextBoolean() ? max : drawLogUniform(max);
      children.addAll(
          random.nextBoolean() ? 0 : children.size(),
          Collections.nCopies(copies, drawTree(size, height - 1, labelCount)));
      leavesLeft -= copies * size;
    }
    return Subtree.ofChildren(children);
  }

  /// Labels the leaves of `blank`, often copying the labels of a sibling of equal shape.
  private Subtree drawLabels(Subtree blank, int labelCount) {
    if (blank.isLeaf()) {
      return blank.withRow(new long[] {random.nextInt(labelCount)});
    }
    Map<Subtree, Subtree> labelled = new HashMap<>();
    List<Subtree> children = new ArrayList<>();
    for (Subtree child : blank.children) {
      children.add(
          labelled.compute(
              child,
              (_, previous) ->
                  previous != null && random.nextInt(10) < (child.isLeaf() ? 5 : 8)
                      ? previous
                      : drawLabels(child, labelCount)));
    }
    return blank.withChildren(children);
  }

  /// Fills `template` with random utilities and weights.
  CandidateInstance fillTemplate(CandidateInstance template) {
    List<long[]> labels = template.root().listDistinctRows();
    long[][] rows = new long[labels.size()][];
    for (int index = 0; index < rows.length; index++) {
      rows[index] = drawRow(template.countKinds());
      rows[index] =
          index > 0 && Arrays.equals(rows[index], rows[index - 1])
              ? drawRow(template.countKinds())
              : rows[index];
    }
    Subtree root = template.root().mapRows(label -> rows[Subtree.indexOf(labels, label)]);
    if (space.hasOwnRows()) {
      root = root.fillOwnRows(_ -> drawRow(template.countKinds()));
    }
    return template.withRoot(space.hasFreeWeights() ? drawAllWeights(root) : root);
  }

  /// Draws the utilities of a leaf that is indifferent, likes only some kinds, or has a few grades.
  long[] drawRow(int kindCount) {
    long unit = Math.max(1, space.getUtilityLimit() / HEADROOM);
    long ratio = random.nextInt(2, 7);
    int style = random.nextInt(3);
    long[] row = new long[kindCount];
    Arrays.setAll(
        row,
        _ ->
            switch (drawGrade(style)) {
              case 0, 3 -> unit;
              case 1 -> 0;
              case 2 -> 1;
              case 4 -> unit * ratio;
              case 5 -> unit * ratio * ratio;
              default -> unit * random.nextInt(1, 7);
            });
    int positiveKindIndex = random.nextInt(kindCount);
    row[positiveKindIndex] =
        Math.max(row[positiveKindIndex], Arrays.stream(row).max().orElseThrow() > 1 ? 0 : unit);
    Arrays.setAll(row, kind -> Math.min(space.getUtilityLimit(), row[kind]));
    return row;
  }

  /// Draws which of the utilities in [#drawRow] a leaf of `style` has for one kind.
  private int drawGrade(int style) {
    return switch (style) {
      case 0 -> 0;
      case 1 -> random.nextInt(3);
      default -> random.nextInt(7);
    };
  }

  private Subtree drawAllWeights(Subtree subtree) {
    return subtree.isLeaf() ? subtree : drawChildWeights(subtree.mapChildren(this::drawAllWeights));
  }

  /// Draws weights for the children of `parent`; equal neighbors stay equal. The picking order
  /// changes at simple ratios, so fairness is hardest just beside them or at extreme ratios.
  Subtree drawChildWeights(Subtree parent) {
    int max = space.maxWeight();
    Subtree outlier = parent.children.get(random.nextInt(parent.children.size()));
    int style = random.nextInt(8);
    if (style < 3) {
      return parent.mapChildren(child -> child.withWeight(child.equals(outlier) ? max : 1));
    }
    if (style == 3) {
      return parent.mapChildren(child -> child.withWeight(drawLogUniform(max)));
    }
    int top = Math.min(max, 1 + drawLogUniform(4));
    int unit = drawNearMax(1, max / top);
    return parent.mapChildren(child -> {
      int offset = child.equals(outlier) && style > 4 ? 2 * random.nextInt(2) - 1 : 0;
      return child.withWeight(Math.clamp(unit * drawLogUniform(top) + offset, 1, max));
    });
  }
}
