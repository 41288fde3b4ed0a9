package org.multifair.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class RankingsTest {
  /// Returns values with many ties and near ties, whose sums need ints, longs or more.
  private static long[] generateNearTies(Random random) {
    int shift = random.nextInt(60);
    return random
        .longs(random.nextInt(200), 0, 1 + random.nextInt(7))
        .map(v -> (v << shift) + random.nextInt(2))
        .toArray();
  }

  @Provide
  Arbitrary<long[]> nearTies() {
    return ModelArbitraries.from(RankingsTest::generateNearTies);
  }

  @Property(seed = "1")
  void rankingIsStableDescendingSort(@ForAll("nearTies") long[] values) {
    Stream<Integer> sorted =
        IntStream.range(0, values.length)
            .boxed()
            .sorted(Comparator.comparingLong(index -> -values[index]));
    assertThat(Valuation.of(values).ranking()).isEqualTo(sorted.mapToInt(index -> index).toArray());
  }

  record Selection(Valuation valuation, BitSet candidates) {}

  @Provide
  Arbitrary<Selection> selections() {
    return ModelArbitraries.from(random -> {
      long[] values =
          random.nextBoolean()
              ? generateNearTies(random)
              : random.longs(150, 0, 1L << (1 + random.nextInt(62))).toArray();
      BitSet goods = new BitSet();
      int sparsity = 1 + random.nextInt(30);
      IntStream.range(0, values.length)
          .filter(_ -> random.nextInt(sparsity) == 0)
          .forEach(goods::set);
      return new Selection(Valuation.of(values), goods);
    });
  }

  @Property(seed = "3")
  void bitSlicedIndexDiscardsOnlyLowerValues(@ForAll("selections") Selection selection) {
    Valuation valuation = selection.valuation();
    BitSet goods = (BitSet) selection.candidates().clone();
    int[] buffer = new int[valuation.size()];
    int[] candidates =
        Arrays.copyOf(
            buffer,
            valuation.createBitSlicedIndex().findMaxCandidates(goods.toLongArray(), buffer));
    IntToLongFunction valueOf = index -> valuation.numerator(index).longValueExact();
    assertThat(candidates).isSorted().doesNotHaveDuplicates();
    assertThat(Arrays.stream(candidates).allMatch(goods::get)).isTrue();
    Arrays.stream(candidates).forEach(goods::clear);
    long minCandidate = Arrays.stream(candidates).mapToLong(valueOf).min().orElse(-1);
    assertThat(goods.stream().allMatch(index -> valueOf.applyAsLong(index) < minCandidate))
        .isTrue();
  }

  @Provide
  Arbitrary<List<Valuation>> nearlyEqualPairs() {
    return ModelArbitraries.from(random -> {
      long numerator = 1 + (random.nextLong() >>> (3 + random.nextInt(61)));
      long denominator = 1 + (random.nextLong() >>> (3 + random.nextInt(61)));
      Valuation first = Valuation.of(new long[] {numerator, 1}, denominator);
      long[] perturbed = {2 * numerator + random.nextInt(3) - 1, 1};
      return List.of(first, Valuation.of(perturbed, 2 * denominator + random.nextInt(2)));
    });
  }

  @Property(seed = "2", tries = 1000)
  void comparisonAcrossValuationsMatchesFractions(
      @ForAll("nearlyEqualPairs") List<Valuation> pair) {
    Valuation first = pair.getFirst();
    Valuation second = pair.getLast();
    assertThat(Integer.signum(first.compare(0, second, 0)))
        .isEqualTo(Integer.signum(first.get(0).compareTo(second.get(0))));
  }
}
