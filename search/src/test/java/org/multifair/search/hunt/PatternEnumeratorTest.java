package org.multifair.search.hunt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.BruteForce;
import org.multifair.model.Checker;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.search.internal.enumeration.PatternEnumerator;
import org.multifair.search.run.Runner;

class PatternEnumeratorTest {
  private static HuntResult runExactHunt(Hunt.Target target, Notion notion, Scope scope) {
    return Hunt.of(target, notion, scope).withMethod(Hunt.Method.EXACT).run(Runner.local());
  }

  /// The expected counts are Stirling numbers, partition numbers, and numbers of orbits.
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "(,,,,); 1; 2; 0; SIBLINGS; 15",
        "(,,,,); 1; 3; 0; SIBLINGS; 25",
        "(,,,,); 1; 2; 0; NONE; 4",
        "(:1,:2,:3); 1; 2; 0; NONE; 3",
        "(,); 12; 0; 4; NONE; 15",
        "(,); 10; 0; 3; NONE; 8",
        "(,); 10; 0; 3; SIBLINGS_AND_ITEMS; 1",
        "(,,); 7; 2; 2; SIBLINGS; 9"
      })
  void enumeratesEachPatternOnce(
      String tree,
      int itemCount,
      int leafKinds,
      int itemKinds,
      PatternEnumerator.Ordering order,
      int expectedCount) {
    assertThat(
            new PatternEnumerator(
                Newick.parse(tree), itemCount, Valuations.GENERAL, leafKinds, itemKinds, order))
        .hasSize(expectedCount)
        .doesNotHaveDuplicates()
        .allMatch(pattern -> pattern.getItemCount() == itemCount);
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "1, 3", "2, 1", "2, 2", "3, 2", "4, 2"})
  void agreesWithEnumerationOfBinaryInstances(int itemKinds, int leafKinds) {
    String newick = "((:1,:1):1,:2)";
    Hierarchy tree = Newick.parse(newick);
    Scope scope =
        Scope.of(newick, 4)
            .withIntegerUtilities(1)
            .withItemKinds(itemKinds)
            .withLeafKinds(leafKinds);
    List<Instance> all =
        IntStream.range(0, 1 << 12)
            .mapToObj(code ->
                IntStream.range(0, 3)
                    .mapToObj(leaf -> toBinaryValuation(code >> (4 * leaf)))
                    .toList())
            .map(rows -> Instance.of(tree, rows))
            .filter(scope::contains)
            .toList();
    for (Notion notion : List.of(Notion.AGNO_WEF1, Notion.OPT_WEF1, Notion.OPT_WEFX)) {

      assertThat(runExactHunt(Hunt.Target.EXISTENCE, notion, scope) instanceof HuntResult.Found)
          .isEqualTo(
              all.stream()
                  .anyMatch(instance ->
                      new BruteForce(instance)
                          .enumerateAllocations()
                          .noneMatch(allocation -> Checker.isFair(allocation, notion))));
      assertThat(runExactHunt(Hunt.Target.MWRR, notion, scope) instanceof HuntResult.Found)
          .isEqualTo(
              all.stream().anyMatch(instance -> !Checker.isFair(Mwrr.allocate(instance), notion)));
    }
  }

  private static Valuation toBinaryValuation(int code) {
    return Valuation.of(LongStream.range(0, 4).map(itemIndex -> (code >> itemIndex) & 1).toArray());
  }

  @Test
  void decidesLargeTreeWhenKindsAreBounded() {
    Scope scope = Scope.of("((,(,)),(,(,)),(,(,)))", 7).withNormalization().withLeafKinds(2);
    HuntResult twoKinds =
        runExactHunt(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope.withItemKinds(2));
    assertThat(scope.withItemKinds(2).contains(((HuntResult.Found) twoKinds).find().instance()))
        .isTrue();
    assertThat(runExactHunt(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope.withItemKinds(1)))
        .isInstanceOf(HuntResult.None.class);
  }
}
