package org.multifair.search.theorems;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Allocation;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;
import org.multifair.search.internal.symbolic.SymbolicInstance;

/// Conclusions about the notions themselves, for every allocation.
final class NotionLemmas {
  /// Covers the default proof sizes; each allocation needs a formula to test.
  private static final long FLAT_ALLOCATIONS_TESTED = 64;

  private NotionLemmas() {}

  static Conclusion assertImplication(Condition first, Condition second) {
    return assertForEveryAllocation(
        Long.MAX_VALUE,
        allocation ->
            Conclusion.describeIfViolated(
                Conditions.isMet(allocation, second) || !Conditions.isMet(allocation, first),
                () ->
                    "the allocation "
                        + allocation
                        + " is "
                        + first.title()
                        + " but not "
                        + second.title()),
        List.of(first, second),
        (symbolic, owners) ->
            Formula.and(
                symbolic.encodeAlphaBelow(owners, second, BigFraction.ONE),
                symbolic.encodeAlphaBelow(owners, first, BigFraction.ONE).negate()));
  }

  /// Asserts that on a flat tree each notion equals the classical one, defined without estimates.
  static Conclusion assertClassicalWhenFlat() {
    return assertForEveryAllocation(
        FLAT_ALLOCATIONS_TESTED,
        allocation -> {
          SymbolicInstance symbolic =
              new SymbolicInstance(
                  allocation.instance().hierarchy(),
                  allocation.instance().itemCount(),
                  Valuations.GENERAL,
                  List.of());
          List<BigFraction> values = symbolic.extractValues(allocation.instance());
          Map<Relaxation, Boolean> classical = new EnumMap<>(Relaxation.class);
          Predicate<Notion> differs =
              notion ->
                  Checker.isFair(allocation, notion)
                      != classical.computeIfAbsent(
                          notion.relaxation(),
                          relaxation ->
                              encodeClassicalNotion(symbolic, allocation.owners(), relaxation)
                                  .evaluate(values));
          return Arrays.stream(Notion.values())
              .filter(differs)
              .findFirst()
              .map(notion -> notion.title() + " differs on " + allocation);
        },
        List.of(Notion.values()),
        (symbolic, owners) ->
            Formula.anyOf(
                Arrays.stream(Notion.values())
                    .map(notion -> {
                      Formula fair = encodeClassicalNotion(symbolic, owners, notion.relaxation());
                      Formula unfair = symbolic.encodeAlphaBelow(owners, notion, BigFraction.ONE);
                      return Formula.or(
                          Formula.and(fair, unfair), Formula.and(fair.negate(), unfair.negate()));
                    })));
  }

  private static Formula encodeClassicalNotion(
      SymbolicInstance symbolic, int[] owners, Relaxation relaxation) {
    Hierarchy tree = symbolic.getTree();
    List<Formula> pairs = new ArrayList<>();
    for (int agent : tree.leaves()) {
      for (int other : tree.leaves()) {
        int[] otherBundle =
            other == agent ? new int[0] : symbolic.getBundle(owners, other).toArray();
        LinearForm ownValue = symbolic.timesShare(symbolic.getValue(owners, agent), other);
        IntFunction<Formula> isEnvyFreeWithout =
            dropped ->
                ownValue.atLeast(
                    symbolic.timesShare(
                        LinearForm.sum(
                            Arrays.stream(otherBundle)
                                .filter(itemIndex -> itemIndex != dropped)
                                .mapToObj(itemIndex -> symbolic.getUtility(agent, itemIndex))),
                        agent));
        Stream<Formula> eachDrop = Arrays.stream(otherBundle).mapToObj(isEnvyFreeWithout);
        pairs.add(
            switch (otherBundle.length == 0 ? Relaxation.WEF : relaxation) {
              case WEF -> isEnvyFreeWithout.apply(-1);
              case WEF1 -> Formula.anyOf(eachDrop);
              case WEFX -> Formula.allOf(eachDrop);
            });
      }
    }
    return Formula.allOf(pairs.stream());
  }

  private static Conclusion assertForEveryAllocation(
      long maxTested,
      Function<Allocation, Optional<String>> violationFinder,
      List<Condition> conditions,
      BiFunction<SymbolicInstance, int[], Formula> violation) {
    return new Conclusion(
        instance ->
            listTestAllocations(instance)
                .limit(maxTested)
                .flatMap(allocation -> violationFinder.apply(allocation).stream())
                .findFirst(),
        Optional.of(
            new Conclusion.Symbolic(
                conditions,
                List.of(),
                Conclusion.Dependence.NOTHING,
                (symbolic, solver) ->
                    Assignments.listSorted(symbolic.getTree().leaves(), symbolic.getItemCount())
                        .flatMap(owners ->
                            solver.solveAssuming(violation.apply(symbolic, owners)).stream())
                        .findFirst())));
  }

  /// Returns MWRR's allocation, some neighbors of it, and for a small instance all sorted ones.
  private static Stream<Allocation> listTestAllocations(Instance instance) {
    int[] leaves = instance.hierarchy().leaves();
    int itemCount = instance.itemCount();
    Random random = new Random(itemCount);
    int[] owners = Mwrr.allocate(instance).owners();
    List<int[]> neighbors = new ArrayList<>();
    for (int moves = 0; moves < 6 && itemCount > 0; moves++) {
      neighbors.add(owners.clone());
      owners[random.nextInt(itemCount)] = leaves[random.nextInt(leaves.length)];
    }
    // A proof's counterexample is among the sorted ones, so these must cover every provable size.
    boolean provable = leaves.length <= Bounds.MAX_LEAVES && itemCount <= Bounds.MAX_ITEMS;
    Stream<int[]> sorted = provable ? Assignments.listSorted(leaves, itemCount) : Stream.empty();
    return Stream.concat(neighbors.stream(), sorted)
        .map(assignment -> Allocation.of(instance, assignment));
  }
}
