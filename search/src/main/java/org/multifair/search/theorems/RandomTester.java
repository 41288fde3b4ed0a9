package org.multifair.search.theorems;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Valuation;
import org.multifair.search.internal.enumeration.InstanceEdits;

/// Tests a universal claim on random instances, and shrinks any counterexample.
record RandomTester(Claim.Universal claim, CancellationToken cancellationToken) {
  static final int MAX_LEAVES = 10;
  static final int MAX_ITEMS = 16;

  /// Tests `count` random instances, and returns a shrunk refutation of the first that fails.
  Validation.Finding run(SplittableRandom random, int count) {
    for (int index = 0; index < count; index++) {
      cancellationToken.throwIfCancelled();
      Optional<Instance> instance = Optional.empty();
      while (instance.isEmpty()) {
        instance = drawInstance(random);
      }
      if (violatesClaim(instance.get())) {
        return shrinkToRefutation(instance.get());
      }
    }
    return new Validation.Finding(Ruling.Status.CONFIRMED, count, "", null);
  }

  /// Draws utilities from a range that is often tiny, so that ties and zeros are common.
  private Optional<Instance> drawInstance(SplittableRandom random) {
    Hierarchy tree =
        Hierarchy.of(
            drawTree(random, random.nextInt(2, MAX_LEAVES + 1), claim.hypotheses().maxHeight()));
    int itemCount = random.nextInt(1, MAX_ITEMS + 1);
    long range = 1L << random.nextInt(1, 9);
    List<Valuation> rows =
        Stream.generate(() ->
                Valuation.of(random.longs(itemCount, 0, range).toArray(), random.nextInt(1, 4)))
            .limit(tree.leafCount())
            .toList();
    return claim
        .hypotheses()
        .createInstance(random.nextInt(3) == 0 ? tree.withLeafCountWeights() : tree, rows);
  }

  private static Node drawTree(SplittableRandom random, int leafCount, int height) {
    List<Node> children = new ArrayList<>();
    boolean internal = height > 0 && (leafCount > 1 || random.nextInt(8) == 0);
    for (int leavesLeft = leafCount; internal && leavesLeft > 0; ) {
      int maxSize =
          leavesLeft == leafCount && leavesLeft > 1 && random.nextInt(8) > 0
              ? leavesLeft - 1
              : leavesLeft;
      int size = height == 1 ? 1 : random.nextInt(1, maxSize + 1);
      children.add(drawTree(random, size, height - 1));
      leavesLeft -= size;
    }
    return new Node(null, BigFraction.of(random.nextInt(1, 7), random.nextInt(1, 3)), children);
  }

  private boolean violatesClaim(Instance instance) {
    return claim
        .conclusion()
        .violationFinder
        .apply(instance.withDirection(claim.direction()))
        .isPresent();
  }

  /// Shrinks `found`, on which the production code must violate the claim, to a refutation.
  Validation.Finding shrinkToRefutation(Instance found) {
    Instance smallest = InstanceEdits.scaleToIntegers(found);
    if (!violatesClaim(smallest)) {
      throw new DefectException("a counterexample failed verification: " + found);
    }
    for (Optional<Instance> next = Optional.of(smallest);
        next.isPresent() && !cancellationToken.isCancelled();
        next = listSimplerInstances(smallest).filter(this::violatesClaim).findFirst()) {
      smallest = next.get();
    }
    smallest = smallest.withDirection(claim.direction());
    return new Validation.Finding(
        Ruling.Status.REFUTED,
        0,
        claim.conclusion().violationFinder.apply(smallest).orElseThrow(),
        smallest);
  }

  /// Returns instances with fewer leaves, fewer items or smaller numbers, so shrinking terminates.
  private Stream<Instance> listSimplerInstances(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    List<Valuation> rows = instance.utilities();
    Hypotheses hypotheses = claim.hypotheses();
    List<Optional<Instance>> smaller = new ArrayList<>();
    for (int leaf : tree.leafCount() > 2 ? tree.leaves() : new int[0]) {
      List<Valuation> others =
          Arrays.stream(InstanceEdits.listIndicesExcept(rows.size(), tree.leafIndex(leaf)))
              .mapToObj(rows::get)
              .toList();
      smaller.add(hypotheses.createInstance(InstanceEdits.withoutLeaf(tree, leaf), others));
    }
    for (int itemIndex = 0; itemIndex < instance.itemCount(); itemIndex++) {
      smaller.add(
          hypotheses.createInstance(
              tree,
              instance
                  .selectGoods(InstanceEdits.listIndicesExcept(instance.itemCount(), itemIndex))
                  .utilities()));
    }
    List<Optional<Instance>> reduced = new ArrayList<>();
    for (int node = 1; node < tree.size(); node++) {
      List<BigFraction> weights =
          new ArrayList<>(IntStream.range(0, tree.size()).mapToObj(tree::weight).toList());
      weights.set(node, BigFraction.ONE);
      reduced.add(hypotheses.createInstance(tree.withWeights(weights), rows));
    }
    for (int leaf = 0; leaf < rows.size(); leaf++) {
      for (int itemIndex = 0; itemIndex < instance.itemCount(); itemIndex++) {
        List<BigFraction> values =
            new ArrayList<>(
                IntStream.range(0, instance.itemCount()).mapToObj(rows.get(leaf)::get).toList());
        values.set(itemIndex, BigFraction.of(rows.get(leaf).numerator(itemIndex).shiftRight(1)));
        List<Valuation> halved = new ArrayList<>(rows);
        halved.set(leaf, Valuation.of(values));
        reduced.add(hypotheses.createInstance(tree, halved));
      }
    }
    return Stream.concat(
        smaller.stream().flatMap(Optional::stream),
        reduced.stream()
            .flatMap(Optional::stream)
            .filter(other -> sumMagnitudes(other).compareTo(sumMagnitudes(instance)) < 0));
  }

  /// Sums the numerators and denominators of the rows' totals and of the non-root weights.
  private static BigInteger sumMagnitudes(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    return Stream.concat(
            instance.utilities().stream().map(Valuation::total),
            IntStream.range(1, tree.size()).mapToObj(tree::weight))
        .map(number -> number.getNumerator().add(number.getDenominator()))
        .reduce(BigInteger.ZERO, BigInteger::add);
  }
}
