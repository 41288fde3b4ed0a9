package org.multifair.search.theorems;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Algorithm;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Allocation;
import org.multifair.model.DefectException;
import org.multifair.model.Estimate;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;
import org.multifair.search.internal.symbolic.SymbolicAlgorithm;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.internal.symbolic.SymbolicMwrr;

/// Lemmas 4 to 6, about each pick of MWRR, and the two claims of Appendix A, about SM-MWRR's parts.
final class PickLemmas {
  private static final List<Estimate> PESSIMISTIC = List.of(Estimate.PESS);

  private PickLemmas() {}

  /// What must hold when `node` is chosen for the pick `pick`. Items are numbered in pick order.
  private interface PickInvariant {
    Formula encode(SymbolicInstance symbolic, int[] pickers, int pick, int node);
  }

  /// Lemma 4: when a node picks, no sibling has had fewer picks per weight.
  ///
  /// The symbolic MWRR picks by this very rule, so a solver cannot check it. But it concerns only
  /// the order of pickers, so the real MWRR is run on one instance per outcome of the ties, and the
  /// lemma is checked on its trace.
  static Conclusion assertSiblingsKeepPace() {
    return new Conclusion(
        PickLemmas::findLaggingSibling,
        Optional.of(
            new Conclusion.Symbolic(
                List.of(),
                List.of(),
                Conclusion.Dependence.PICKING_ORDER,
                (symbolic, _) -> findRunWithLaggingSibling(symbolic, new int[0]),
                "no solver: MWRR itself, run once for each sequence of pickers")));
  }

  private static Optional<List<BigFraction>> findRunWithLaggingSibling(
      SymbolicInstance symbolic, int[] pickers) {
    Hierarchy tree = symbolic.getTree();
    int itemCount = symbolic.getItemCount();
    if (pickers.length < itemCount) {
      return SymbolicAlgorithm.findFirst(
          SymbolicMwrr.findNextPickers(tree, pickers),
          leaf -> findRunWithLaggingSibling(symbolic, Assignments.append(pickers, leaf)));
    }
    // Only its picker values an item, earlier items more, so ties resolve as in `pickers`.
    IntFunction<Valuation> row =
        leaf ->
            Valuation.of(
                IntStream.range(0, itemCount)
                    .mapToLong(itemIndex -> pickers[itemIndex] == leaf ? itemCount - itemIndex : 0)
                    .toArray());
    Instance instance = Instance.of(tree, Arrays.stream(tree.leaves()).mapToObj(row).toList());
    if (findLaggingSibling(instance).isPresent()) {
      return Optional.of(symbolic.extractValues(instance));
    }
    if (!Arrays.equals(Mwrr.allocate(instance).owners(), pickers)) {
      throw new DefectException(
          "MWRR and its symbolic counterpart pick differently on " + instance);
    }
    return Optional.empty();
  }

  private static Optional<String> findLaggingSibling(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    List<Mwrr.Pick> picks = new ArrayList<>();
    Mwrr.allocate(instance, picks::add);
    int[] pickCounts = new int[tree.size()];
    for (Mwrr.Pick pick : picks) {
      for (int node = pick.leaf(); node != Hierarchy.ROOT; node = tree.parent(node)) {
        for (int sibling : tree.siblings(node)) {
          BigFraction required =
              tree.weight(sibling).multiply(pickCounts[node]).divide(tree.weight(node));
          if (BigFraction.of(pickCounts[sibling]).compareTo(required) < 0) {
            return Optional.of("it fails in the run " + picks);
          }
        }
        pickCounts[node]++;
      }
    }
    return Optional.empty();
  }

  /// Lemma 5: the picked item's utility is at least a chosen node's pessimistic estimate of any
  /// remaining item.
  static Conclusion assertPickBeatsRemaining() {
    return assertAtEveryPick((symbolic, pickers, pick, node) ->
        Formula.allOf(
            IntStream.range(pick, pickers.length)
                .mapToObj(remaining ->
                    symbolic
                        .getUtility(pickers[pick], pick)
                        .atLeast(symbolic.getEstimate(Estimate.PESS, node, remaining)))));
  }

  /// Lemma 6: after each pick of a node, no sibling envies it beyond its first item.
  static Conclusion assertNoEnvyBeyondFirstPick() {
    return assertAtEveryPick((symbolic, pickers, pick, node) -> {
      Hierarchy tree = symbolic.getTree();
      int[] partial = pickers.clone();
      Arrays.fill(partial, pick + 1, partial.length, Allocation.NOBODY);
      IntFunction<LinearForm> envied =
          sibling ->
              symbolic.sumEstimates(
                  Estimate.PESS, sibling, symbolic.getBundle(partial, node).skip(1));
      return Formula.allOf(
          Arrays.stream(tree.siblings(node))
              .mapToObj(sibling ->
                  symbolic
                      .timesShare(symbolic.getValue(partial, sibling), node)
                      .atLeast(symbolic.timesShare(envied.apply(sibling), sibling))));
    });
  }

  /// Asserts `invariant` at every pick. The test evaluates it on the real MWRR's trace.
  private static Conclusion assertAtEveryPick(PickInvariant invariant) {
    BiFunction<SymbolicInstance, int[], Formula> violation =
        (symbolic, pickers) -> {
          List<Formula> all = new ArrayList<>();
          for (int pick = 0; pick < pickers.length; pick++) {
            for (int node = pickers[pick]; node >= 0; node = symbolic.getTree().parent(node)) {
              all.add(invariant.encode(symbolic, pickers, pick, node));
            }
          }
          return Formula.allOf(all.stream()).negate();
        };
    return new Conclusion(
        instance -> {
          List<Mwrr.Pick> picks = new ArrayList<>();
          Mwrr.allocate(instance, picks::add);
          Instance renamed =
              instance.selectGoods(picks.stream().mapToInt(Mwrr.Pick::item).toArray());
          SymbolicInstance symbolic =
              new SymbolicInstance(
                  instance.hierarchy(), picks.size(), Valuations.GENERAL, PESSIMISTIC);
          Formula violated =
              violation.apply(symbolic, picks.stream().mapToInt(Mwrr.Pick::leaf).toArray());
          return Conclusion.describeIfViolated(
              !violated.evaluate(symbolic.extractValues(renamed)),
              () -> "it fails in the run " + picks);
        },
        Optional.of(
            AlgorithmModel.createSymbolicConclusion(
                new SymbolicMwrr(), List.of(), PESSIMISTIC, violation)));
  }

  /// Claim 1: a bundle's excess over the poorest is at most the value of any item in it.
  static Conclusion assertExcessBelowAnyItem() {
    return assertOnSequentialMaximin((symbolic, owners) ->
        Formula.anyOf(
            IntStream.range(0, owners.length)
                .boxed()
                .flatMap(itemIndex ->
                    Arrays.stream(symbolic.getTree().leaves())
                        .mapToObj(poorest ->
                            symbolic
                                .getValue(owners, owners[itemIndex])
                                .minus(symbolic.getValue(owners, poorest))
                                .greaterThan(symbolic.getUtility(owners[itemIndex], itemIndex))))));
  }

  /// Claim 2: if the representative goods, one per leaf, are M-WEF1, so are their bundles.
  static Conclusion assertRepresentativesPreserveFairness() {
    return new Conclusion(
        assertOnSequentialMaximin((symbolic, owners) ->
                encodeClaimTwoViolation(
                    symbolic, owners, samplePermutations(symbolic.getTree().leaves())))
            .violationFinder,
        assertOnSequentialMaximin((symbolic, owners) ->
                encodeClaimTwoViolation(
                    symbolic, owners, Assignments.listPermutations(symbolic.getTree().leaves())))
            .symbolic);
  }

  private static Stream<int[]> samplePermutations(int[] leaves) {
    if (leaves.length <= Bounds.DEFAULT.maxLeaves()) {
      return Assignments.listPermutations(leaves);
    }
    List<Integer> order = new ArrayList<>(Arrays.stream(leaves).boxed().toList());
    Collections.shuffle(order, new Random(leaves.length));
    return Stream.of(leaves, order.stream().mapToInt(Integer::intValue).toArray());
  }

  /// Encodes that, with the bundles permuted by one of `orders`, only the representatives are fair.
  private static Formula encodeClaimTwoViolation(
      SymbolicInstance symbolic, int[] owners, Stream<int[]> orders) {
    return Formula.anyOf(
        orders.map(recipients -> {
          int[] moved =
              Arrays.stream(owners)
                  .map(leaf -> recipients[symbolic.getTree().leafIndex(leaf)])
                  .toArray();
          Formula unfair = symbolic.encodeAlphaBelow(moved, Notion.AGNO_WEF1, BigFraction.ONE);
          return unfair.equals(Formula.FALSE)
              ? unfair
              : Formula.and(unfair, encodeFairRepresentatives(symbolic, moved));
        }));
  }

  private static Formula encodeFairRepresentatives(SymbolicInstance symbolic, int[] owners) {
    Hierarchy tree = symbolic.getTree();
    List<Formula> byPoorest = new ArrayList<>();
    for (int poorest : tree.leaves()) {
      List<Formula> conditions = new ArrayList<>();
      conditions.add(
          SymbolicGreedy.encodeFirstMinimum(
              poorest, tree.leaves(), leaf -> symbolic.getValue(owners, leaf)));
      IntFunction<List<LinearForm>> goods =
          node ->
              Arrays.stream(tree.leaves(node))
                  .mapToObj(leaf ->
                      symbolic.getValue(owners, leaf).minus(symbolic.getValue(owners, poorest)))
                  .toList();
      for (int envier = 1; envier < tree.size(); envier++) {
        LinearForm own =
            LinearForm.sum(goods.apply(envier).stream()).dividedBy(tree.weight(envier));
        for (int rival : tree.siblings(envier)) {
          conditions.add(encodeEnvyFreeUpToOne(own.times(tree.weight(rival)), goods.apply(rival)));
        }
      }
      byPoorest.add(Formula.allOf(conditions.stream()));
    }
    return Formula.anyOf(byPoorest.stream());
  }

  private static Formula encodeEnvyFreeUpToOne(LinearForm own, List<LinearForm> envied) {
    LinearForm total = LinearForm.sum(envied.stream());
    return Formula.anyOf(envied.stream().map(dropped -> own.atLeast(total.minus(dropped))));
  }

  private static Conclusion assertOnSequentialMaximin(
      BiFunction<SymbolicInstance, int[], Formula> violation) {
    List<Estimate> estimates = List.of(Estimate.AGNO);
    return AlgorithmModel.of(Algorithm.SEQUENTIAL_MAXIMIN, Notion.AGNO_WEF1)
        .assertGuarantee(
            allocation -> {
              Instance instance = allocation.instance();
              SymbolicInstance symbolic =
                  new SymbolicInstance(
                      instance.hierarchy(), instance.itemCount(), Valuations.ALL_COMMON, estimates);
              boolean violated =
                  violation
                      .apply(symbolic, allocation.owners())
                      .evaluate(symbolic.extractValues(instance));
              return Conclusion.describeIfViolated(
                  !violated, () -> "it fails for the bundles " + allocation);
            },
            Notion.AGNO_WEF1,
            violation);
  }
}
