package org.multifair.search.internal.cegis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Hierarchy;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.internal.symbolic.WeightRegion;

class SymmetryBreakingTest {
  private static final int ITEMS = 4;

  /// Returns the weights from `leaf` up to its lowest common ancestor with `other`.
  private static List<BigFraction> listPathWeights(Hierarchy tree, int leaf, int other) {
    return IntStream.iterate(leaf, node -> !tree.contains(node, other), tree::parent)
        .mapToObj(tree::weight)
        .toList();
  }

  /// Returns the permutations of the leaves that preserve `tree` and its weights, by brute force.
  private static List<int[]> listAutomorphisms(Hierarchy tree) {
    int[] leaves = tree.leaves();
    return Assignments.listPermutations(leaves)
        .filter(order ->
            Assignments.listAll(IntStream.range(0, leaves.length).toArray(), 2)
                .allMatch(pair ->
                    listPathWeights(tree, leaves[pair[0]], leaves[pair[1]])
                        .equals(listPathWeights(tree, order[pair[0]], order[pair[1]]))))
        .toList();
  }

  /// Without ties few renamings pass: the constraints break all symmetry that the picks reach.
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "((,),(,)); 1",
        "((,),(,),(,)); 1",
        "(((,),),((,),)); 1",
        "((:1,:2):1,(:2,:1):1); 2",
        "((:1,:2):1,(:1,:2):2); 1",
        "((,,),(,),); 1",
        "(,(,),,); 1"
      })
  void everyInstanceHasRenamingThatSatisfiesConstraints(String newick, int maxRenamings) {
    Hierarchy tree = Newick.parse(newick);
    SymbolicInstance symbolic = new SymbolicInstance(tree, ITEMS, Valuations.GENERAL, List.of());
    Formula constraints =
        SymmetryBreaking.of(symbolic, WeightRegion.of(tree)::areSymmetric).constraints();
    List<int[]> symmetries = listAutomorphisms(tree);
    List<int[]> orders = Assignments.listPermutations(IntStream.range(0, ITEMS).toArray()).toList();
    Random random = new Random(1);
    for (int trial = 0; trial < 20; trial++) {
      int range = trial % 2 == 0 ? 3 : Integer.MAX_VALUE;
      int[] utilities = random.ints((long) tree.size() * ITEMS, 0, range).toArray();
      long passing =
          symmetries.stream()
              .flatMap(leaves ->
                  orders.stream().map(items -> permuteUtilities(utilities, leaves, items)))
              .filter(constraints::evaluate)
              .count();
      assertThat(passing).isBetween(1L, range > 3 ? maxRenamings : Long.MAX_VALUE);
    }
  }

  private static List<BigFraction> permuteUtilities(int[] utilities, int[] leaves, int[] items) {
    return Arrays.stream(leaves)
        .flatMap(leaf -> Arrays.stream(items).map(itemIndex -> utilities[leaf * ITEMS + itemIndex]))
        .mapToObj(BigFraction::of)
        .toList();
  }

  @Test
  void exactlyOneCubeContainsEachPoint() {
    List<Formula> choices =
        List.of(
            LinearForm.ofVariable(0).greaterThan(LinearForm.ofVariable(1)),
            LinearForm.ofVariable(1).atLeast(LinearForm.ofVariable(2)));
    for (int[] point : Assignments.listAll(new int[] {0, 1}, 3).toList()) {
      List<BigFraction> values = IntStream.of(point).mapToObj(BigFraction::of).toList();
      assertThat(IntStream.range(0, 8).mapToObj(index -> new Cube(index, 8)))
          .filteredOn(cube ->
              Formula.allOf(cube.selectLiterals(choices.stream()).stream()).evaluate(values))
          .hasSize(1);
    }
  }
}
