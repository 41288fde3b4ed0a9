package org.multifair.model;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;

/// One row of the envy matrix, in exact arithmetic: the fast path for evaluating a [Notion].
final class EnvyRow {
  private final int envier;
  private final int[] rivals;
  private final boolean isChores;

  /// The envier's value per weight; for chores, without [#droppedChore].
  private final BigFraction valuePerWeight;

  private final OptionalInt droppedChore;

  private final BigFraction[] weights;
  private final BigInteger denominator;

  /// Per rival, the estimate of its bundle without the dropped good, times [#denominator].
  private final BigInteger[] relaxedNumerators;

  private final int[] droppedGoods;

  /// Compares `envier` with each of `candidates` other than itself.
  EnvyRow(
      Allocation allocation,
      Notion notion,
      int envier,
      int[] candidates,
      IntFunction<BigFraction> weightOf) {
    this.envier = envier;
    rivals = Arrays.stream(candidates).filter(rival -> rival != envier).toArray();
    isChores = allocation.instance().direction() == Direction.CHORES;
    droppedChore =
        isChores ? findDroppedChore(allocation, notion.relaxation(), envier) : OptionalInt.empty();
    BigFraction value = allocation.value(envier);
    valuePerWeight =
        (droppedChore.isEmpty()
                ? value
                : value.subtract(allocation.utility(droppedChore.getAsInt())))
            .divide(weightOf.apply(envier));
    weights = Arrays.stream(rivals).mapToObj(weightOf).toArray(BigFraction[]::new);
    relaxedNumerators = new BigInteger[rivals.length];
    droppedGoods = new int[rivals.length];

    BundleTable table = allocation.table;
    Valuation estimates;
    int[] positions;
    int[] starts = new int[rivals.length];
    if (table.copyCounts == null) {
      // Estimate only the rivals' goods, which may be a small subset.
      int[] goodIndices = collectRivalGoods(table, starts);
      estimates = notion.estimate().of(allocation.instance(), envier, goodIndices);
      positions = IntStream.range(0, goodIndices.length).toArray();
    } else {
      estimates = notion.estimate().of(allocation.instance(), envier);
      positions = table.goodIndices;
      Arrays.setAll(starts, i -> table.getStart(rivals[i]));
    }
    denominator = estimates.denominator();
    for (int i = 0; i < rivals.length; i++) {
      int firstEntry = table.getStart(rivals[i]);
      int size = table.getEnd(rivals[i]) - firstEntry;
      relaxedNumerators[i] =
          estimates.sumNumerators(positions, table.copyCounts, starts[i], starts[i] + size);
      droppedGoods[i] = -1;
      int droppedPosition = -1;
      for (int offset = 0;
          offset < size && !isChores && notion.relaxation() != Relaxation.WEF;
          offset++) {
        int position = positions[starts[i] + offset];
        int goodIndex = table.goodIndices[firstEntry + offset];
        int order =
            droppedPosition < 0
                ? 1
                : compareDropPriority(notion.relaxation(), estimates, position, droppedPosition);
        if (order > 0 || (order == 0 && goodIndex < droppedGoods[i])) {
          droppedPosition = position;
          droppedGoods[i] = goodIndex;
        }
      }
      if (droppedPosition >= 0) {
        relaxedNumerators[i] = relaxedNumerators[i].subtract(estimates.numerator(droppedPosition));
      }
    }
  }

  /// Returns the chore of `envier` that `relaxation` drops, by real cost; the lowest index on a
  /// tie.
  private static OptionalInt findDroppedChore(
      Allocation allocation, Relaxation relaxation, int envier) {
    if (relaxation == Relaxation.WEF) {
      return OptionalInt.empty();
    }
    BundleTable table = allocation.table;
    Instance instance = allocation.instance();
    int sign = relaxation == Relaxation.WEF1 ? 1 : -1;
    return Arrays.stream(table.goodIndices, table.getStart(envier), table.getEnd(envier))
        .reduce((first, second) -> {
          int order =
              sign
                  * instance
                      .utilities(allocation.owner(first))
                      .compare(first, instance.utilities(allocation.owner(second)), second);
          return order > 0 || (order == 0 && first < second) ? first : second;
        });
  }

  /// Returns the rivals' goods, concatenated, and writes each rival's offset to `starts`.
  private int[] collectRivalGoods(BundleTable table, int[] starts) {
    int size = 0;
    for (int i = 0; i < rivals.length; i++) {
      starts[i] = size;
      size += table.getEnd(rivals[i]) - table.getStart(rivals[i]);
    }
    int[] goodIndices = new int[size];
    for (int i = 0; i < rivals.length; i++) {
      int from = table.getStart(rivals[i]);
      System.arraycopy(
          table.goodIndices, from, goodIndices, starts[i], table.getEnd(rivals[i]) - from);
    }
    return goodIndices;
  }

  /// Returns a positive number if `relaxation` prefers to drop `first`, and 0 on a tie.
  private static int compareDropPriority(
      Relaxation relaxation, Valuation estimates, int first, int second) {
    return relaxation == Relaxation.WEF1
        ? estimates.compare(first, second)
        : estimates.compare(second, first);
  }

  /// Returns the comparison with each rival, in order.
  Stream<Envy> streamEnvies() {
    return IntStream.range(0, rivals.length).mapToObj(this::createEnvy);
  }

  /// Returns the first comparison with the minimum α; empty if that α is infinite.
  Optional<Envy> findTightest() {
    int mostEnvied = -1;
    for (int i = 0; i < rivals.length; i++) {
      int sign = isChores ? valuePerWeight.signum() : relaxedNumerators[i].signum();
      if (sign > 0
          && (mostEnvied < 0
              || (isChores ? hasMorePerWeight(mostEnvied, i) : hasMorePerWeight(i, mostEnvied)))) {
        mostEnvied = i;
      }
    }
    return mostEnvied < 0 ? Optional.empty() : Optional.of(createEnvy(mostEnvied));
  }

  /// Returns whether the envier estimates more per weight for `rivals[first]` than for
  /// `rivals[second]`.
  private boolean hasMorePerWeight(int first, int second) {
    if (weights[first].equals(weights[second])) {
      return relaxedNumerators[first].compareTo(relaxedNumerators[second]) > 0;
    }
    BigInteger left = weights[first].getDenominator().multiply(weights[second].getNumerator());
    BigInteger right = weights[second].getDenominator().multiply(weights[first].getNumerator());
    return relaxedNumerators[first]
            .multiply(left)
            .compareTo(relaxedNumerators[second].multiply(right))
        > 0;
  }

  private Envy createEnvy(int rivalIndex) {
    BigFraction envied =
        BigFraction.of(relaxedNumerators[rivalIndex], denominator).divide(weights[rivalIndex]);
    if (isChores) {
      return new Envy(envier, rivals[rivalIndex], envied, valuePerWeight, droppedChore);
    }
    OptionalInt droppedGood =
        droppedGoods[rivalIndex] < 0
            ? OptionalInt.empty()
            : OptionalInt.of(droppedGoods[rivalIndex]);
    return new Envy(envier, rivals[rivalIndex], valuePerWeight, envied, droppedGood);
  }
}
