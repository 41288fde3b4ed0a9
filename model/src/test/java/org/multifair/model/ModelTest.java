package org.multifair.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jgrapht.Graph;
import org.jgrapht.Graphs;
import org.jgrapht.graph.DefaultDirectedGraph;
import org.jgrapht.graph.DefaultEdge;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelTest {
  private static final Hierarchy TOWNS =
      Hierarchy.of(
          Node.of(
              "Charity",
              Node.of("North", Node.of("Centre"), Node.of("Lille")),
              Node.of("South", Node.of("Centre"))));
  private static final Instance RICE_AND_MILK =
      Instance.of(
          TOWNS,
          List.of("rice", "milk"),
          List.of(Valuation.of(1, 3), Valuation.of(2, 0), Valuation.of(5, 5)));

  @ParameterizedTest
  @CsvSource({"0.1,1/10", "2e3,2000", "1.5E-2,3/200", "10 / 4,5/2", ".5,1/2", "-0,0", "1/-2,-1/2"})
  void parsesNumbersExactly(String text, String expected) {
    assertThat(Fractions.format(Fractions.parse(text))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"1e999999999,limit", "1/0,zero", "NaN,not a number", "1/2/3,not a number", ".,not a"})
  void rejectsInvalidNumbers(String text, String expectedMessage) {
    assertThatThrownBy(() -> Fractions.parse(text)).hasMessageContaining(expectedMessage);
  }

  @Test
  void reducesValuationToLowestTerms() {
    assertThat(Valuation.of(new long[] {2, 4}, 8))
        .isEqualTo(Valuation.of(List.of(BigFraction.of(-1, -4), BigFraction.of(1, 2))));
  }

  @Test
  void sumsValuationBeyondLongRange() {
    assertThat(Valuation.of(Long.MAX_VALUE, Long.MAX_VALUE).total())
        .isEqualTo(BigFraction.of(Long.MAX_VALUE).multiply(2));
  }

  @Test
  void rejectsNegativeUtility() {
    assertThatThrownBy(() -> Valuation.of(3, -1)).hasMessageContaining("item 2 is negative");
  }

  @Test
  void labelsNodeByPathWhenNameIsNotUnique() {
    assertThat(Arrays.stream(TOWNS.leaves()).mapToObj(TOWNS::label))
        .containsExactly("North/Centre", "Lille", "South/Centre");
  }

  @Test
  void findsNodeByPathOrUniqueName() {
    assertThat(TOWNS.find("North/Lille")).isEqualTo(TOWNS.find("Lille")).isPresent();
  }

  @Test
  void suggestsPathForAmbiguousLeafName() {
    assertThatThrownBy(() -> Allocation.of(RICE_AND_MILK, Map.of("Centre", List.of("rice"))))
        .hasMessageContaining("North/Centre");
  }

  @Test
  void numbersUnnamedNodesBreadthFirst() {
    assertThat(Hierarchy.of(Node.of(Node.of(Node.of(), Node.of()), Node.of())))
        .hasToString("1:3(2:2(4:1, 5:1), 3:1)");
  }

  private static Graph<String, DefaultEdge> createTwoLeafGraph() {
    Graph<String, DefaultEdge> graph = new DefaultDirectedGraph<>(DefaultEdge.class);
    Graphs.addEdgeWithVertices(graph, "a", "b");
    Graphs.addEdgeWithVertices(graph, "a", "c");
    return graph;
  }

  @Test
  void buildsHierarchyFromGraph() {
    assertThat(Hierarchy.of(createTwoLeafGraph(), Map.of("c", BigFraction.of(3))))
        .hasToString("a:2(b:1, c:3)");
  }

  @Test
  void rejectsGraphNodeWithTwoParents() {
    Graph<String, DefaultEdge> graph = createTwoLeafGraph();
    graph.addEdge("b", "c");
    assertThatThrownBy(() -> Hierarchy.of(graph, Map.of())).hasMessageContaining("two parents");
  }

  @Test
  void rejectsSiblingsWithSameName() {
    assertThatThrownBy(() -> Hierarchy.of(Node.of(Node.of("x"), Node.of("x"))))
        .hasMessageContaining("two children named \"x\"");
  }

  @Test
  void rejectsZeroWeight() {
    assertThatThrownBy(() -> Hierarchy.of(Node.of(Node.of("x").withWeight(0))))
        .hasMessageContaining("\"x\" must be positive");
  }

  @Test
  void keepsUnallocatedGoodsAtRoot() {
    Allocation partialAllocation = Allocation.of(RICE_AND_MILK, Map.of("Lille", List.of("rice")));
    assertThat(partialAllocation.isComplete()).isFalse();
    assertThat(partialAllocation.bundle(Hierarchy.ROOT)).containsExactly(0, 1);
  }

  @Test
  void internalNodeHasBundleAndValueOfItsLeaves() {
    Allocation partialAllocation = Allocation.of(RICE_AND_MILK, Map.of("Lille", List.of("rice")));
    assertThat(partialAllocation.restrictedToChildren(Hierarchy.ROOT))
        .containsExactly(Map.entry(1, List.of(0)), Map.entry(4, List.of()));
    assertThat(partialAllocation.value(1)).isEqualTo(BigFraction.of(2));
  }

  @Test
  void rejectsItemAllocatedTwice() {
    assertThatThrownBy(() -> Allocation.of(RICE_AND_MILK, Map.of("Lille", List.of("rice", "rice"))))
        .hasMessageContaining("twice");
  }

  @Test
  void normalizesUtilitiesToSumToOne() {
    assertThat(RICE_AND_MILK.isNormalized()).isFalse();
    assertThat(RICE_AND_MILK.normalized().isNormalized()).isTrue();
    assertThat(RICE_AND_MILK.normalized().utilities(2)).hasToString("[1/4, 3/4]");
  }

  @Test
  void rejectsNormalizingLeafWithOnlyZeroUtilities() {
    Instance withZeroLeaf =
        Instance.of(TOWNS, List.of(Valuation.of(1), Valuation.of(0), Valuation.of(1)));
    assertThatThrownBy(withZeroLeaf::normalized).hasMessageContaining("Lille");
  }
}
