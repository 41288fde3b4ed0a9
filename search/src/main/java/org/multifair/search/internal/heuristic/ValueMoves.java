package org.multifair.search.internal.heuristic;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/// Random moves on a candidate's utilities and weights, which preserve its size.
final class ValueMoves {
  private final SearchSpace space;
  private final SplittableRandom random;
  private final Sampler sampler;

  ValueMoves(SearchSpace space, SplittableRandom random) {
    this.space = space;
    this.random = random;
    sampler = new Sampler(space, random);
  }

  /// Applies a move that keeps equal leaves and equal items equal.
  CandidateInstance mutateWithinPattern(CandidateInstance candidate) {
    Subtree root = candidate.root();
    boolean resamples = random.nextInt(4) == 0;
    if (space.hasFreeWeights() && !root.isLeaf() && random.nextBoolean()) {
      List<Subtree> parents = root.listDistinctSubtrees();
      parents.removeIf(Subtree::isLeaf);
      Subtree parent = chooseRandom(parents);
      return candidate.withRoot(
          root.replaceAll(
              parent, resamples ? sampler.drawChildWeights(parent) : mutateWeights(parent)));
    }
    List<long[]> rows = root.listDistinctRows();
    long[] row = chooseRandom(rows);
    return candidate.withRoot(
        root.replaceRow(row, resamples ? sampler.drawRow(row.length) : mutateRow(row, rows)));
  }

  /// Applies a move that sometimes separates equal leaves or items, or merges different ones.
  CandidateInstance mutateAcrossPatterns(CandidateInstance candidate) {
    Subtree root = candidate.root();
    int kindIndex = random.nextInt(candidate.countKinds());
    int other = random.nextInt(candidate.countKinds());
    return switch (random.nextInt(24)) {
      case 0 ->
          mutateWithinPattern(
              candidate
                  .withNewKindLike(kindIndex)
                  .withCount(kindIndex, candidate.counts()[kindIndex] - 1));
      case 1, 2 ->
          kindIndex == other
              ? mutateWithinPattern(candidate)
              : candidate
                  .withCount(other, candidate.counts()[other] + 1)
                  .withCount(kindIndex, candidate.counts()[kindIndex] - 1);
      case 3, 4, 5 -> {
        Subtree part = chooseRandom(root.listDistinctSubtrees());
        Subtree edited =
            part.isLeaf() || (part.hasRow() && random.nextBoolean())
                ? part.withRow(drawOtherRow(part.row, root))
                : mutateChild(part);
        yield candidate.withRoot(
            random.nextBoolean() ? root.replaceAll(part, edited) : root.replaceLast(part, edited));
      }
      default -> mutateWithinPattern(candidate);
    };
  }

  private Subtree mutateChild(Subtree parent) {
    List<Subtree> children = new ArrayList<>(parent.children);
    int index = random.nextInt(children.size());
    Subtree child = children.get(index);
    if (space.hasFreeWeights() && random.nextBoolean()) {
      children.set(index, child.withWeight(drawWeight(child, parent)));
    } else {
      long[] row = chooseRandom(child.listDistinctRows());
      children.set(index, child.replaceRow(row, drawOtherRow(row, parent)));
    }
    return parent.withChildren(children);
  }

  private long[] drawOtherRow(long[] row, Subtree context) {
    List<long[]> rows = context.listDistinctRows();
    return random.nextBoolean() ? chooseRandom(rows) : mutateRow(row, rows);
  }

  private long[] mutateRow(long[] row, List<long[]> rows) {
    long[] changed = row.clone();
    int kindIndex = random.nextInt(row.length);
    int choice = random.nextInt(20);
    double factor = drawFactor();
    if (choice == 0 && !space.normalized()) {
      changed = Rounding.scaleRow(row, factor, 0);
    } else {
      long other = row[random.nextInt(row.length)];
      double base = row[kindIndex] > 0 ? (double) row[kindIndex] : 1 + (double) other / 8;
      changed[kindIndex] =
          switch (choice) {
            case 1 -> 0;
            case 2 -> 1;
            case 3 -> other;
            case 4 -> chooseRandom(rows)[kindIndex];
            case 5 -> space.getUtilityLimit();
            default -> (long) (base * factor + random.nextDouble());
          };
    }
    for (int index = 0; index < row.length; index++) {
      changed[index] = Math.min(space.getUtilityLimit(), changed[index]);
    }
    return changed;
  }

  /// Draws a log-uniform factor around 1, with a spread from 2% to more than a factor of 10.
  private double drawFactor() {
    double spread = 0.02 * (1 << random.nextInt(8));
    return StrictMath.exp(spread * random.nextDouble(-1, 1));
  }

  /// Changes the weight of one kind of child, or the scale to which all weights are rounded.
  private Subtree mutateWeights(Subtree parent) {
    Subtree chosen = chooseRandom(parent.children);
    if (random.nextInt(4) == 0) {
      double heaviest =
          parent.children.stream().mapToDouble(Subtree::getWeight).max().orElseThrow();
      double scale = random.nextInt(1, space.maxWeight() + 1) / heaviest;
      return parent.mapChildren(child -> child.withWeight(clampWeight(child.getWeight() * scale)));
    }
    double weight = drawWeight(chosen, parent);
    return parent.mapChildren(child -> child.equals(chosen) ? child.withWeight(weight) : child);
  }

  private double drawWeight(Subtree child, Subtree parent) {
    return clampWeight(
        switch (random.nextInt(8)) {
          case 0 -> random.nextBoolean() ? 1 : space.maxWeight();
          case 1 -> chooseRandom(parent.children).getWeight();
          default -> child.getWeight() * drawFactor() + random.nextInt(-1, 2);
        });
  }

  private double clampWeight(double weight) {
    return Math.clamp(Math.rint(weight), 1, space.maxWeight());
  }

  private <T> T chooseRandom(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }
}
