package org.multifair.search.hunt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Algorithm;
import org.multifair.algorithms.Deadline;
import org.multifair.algorithms.Mwrr;
import org.multifair.algorithms.QuotaGuarantees;
import org.multifair.instances.Catalogue;
import org.multifair.model.Condition;
import org.multifair.model.Estimate;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.internal.enumeration.LeafCopies;
import org.multifair.search.internal.enumeration.TreeEnumerator;
import org.multifair.search.proof.RealWeights;
import org.multifair.search.run.Codec;

class TheoremHuntTest {
  private static Hunt createExistenceHunt(Condition condition, Scope scope) {
    return Hunt.of(Hunt.Target.EXISTENCE, condition, scope);
  }

  @Test
  void citesTheoremOnlyIfItCoversEveryTree() {
    for (String name : List.of("agno-wef1", "agno-wef1+agno-wprop1", "agno-wef:1,1", "opt-wef1")) {
      Condition condition = Conditions.parse(name);
      for (int leafCount = 2; leafCount <= 6; leafCount++) {
        for (int height = 1; height < leafCount; height++) {
          int maxHeight = height;
          boolean expected =
              IntStream.rangeClosed(2, leafCount)
                  .boxed()
                  .flatMap(count -> new TreeEnumerator(false).listTrees(count, maxHeight).stream())
                  .allMatch(root ->
                      QuotaGuarantees.findGuaranteedAlgorithm(Hierarchy.of(root), condition)
                          .isPresent());
          Scope scope = Scope.upTo(leafCount, 9).withMaxHeight(height);
          assertThat(createExistenceHunt(condition, scope).findGuaranteedAlgorithm().isPresent())
              .isEqualTo(expected);
        }
      }
    }
  }

  @Test
  void searchesWhenLowerWeightsMayDiffer() {
    Scope tree = Scope.of("((,):5,)", 4);
    assertThat(
            List.of(
                tree,
                tree.withFreeWeights(1),
                tree.withRealWeights(new RealWeights(BigFraction.ONE)),
                Scope.upTo(2, 4).withRealWeights(RealWeights.ALL)))
        .allMatch(scope ->
            createExistenceHunt(Notion.AGNO_WEF1, scope).findGuaranteedAlgorithm().isPresent());
    assertThat(
            List.of(
                Scope.of("((:3,),)", 4),
                tree.withFreeWeights(2),
                tree.withRealWeights(RealWeights.ALL),
                Scope.upTo(3, 4).withFreeWeights(3)))
        .allMatch(scope ->
            createExistenceHunt(Notion.AGNO_WEF1, scope).findGuaranteedAlgorithm().isEmpty());
  }

  @Test
  void citesOnlyTheHuntedAlgorithmsOwnGuarantee() {
    Hunt hunt = Hunt.of(Hunt.Target.MWRR, Notion.AGNO_WEF1, Scope.of("((,),)", 5));
    assertThat(hunt.findGuaranteedAlgorithm()).isEmpty();
    assertThat(hunt.withAlgorithm(Algorithm.QUOTA.toString()).findGuaranteedAlgorithm()).isEmpty();
    assertThat(hunt.withAlgorithm(Algorithm.WRR_QUOTA.toString()).findGuaranteedAlgorithm())
        .contains(Algorithm.WRR_QUOTA);
  }

  @Test
  void resumesJournalWithoutUsesTheoremsWithItsUnits() {
    Hunt hunt = createExistenceHunt(Notion.AGNO_WEF1, Scope.upTo(3, 4));
    String stored = Codec.write(hunt).replaceAll(",\"(algorithm|usesTheorems)\":[^,}]*", "");
    HuntJob job = new HuntJob(hunt);
    assertThat(job.size()).isOne();
    assertThat(job.resuming(stored).size())
        .isEqualTo(new HuntJob(hunt.withMethod(Hunt.Method.EXACT)).size())
        .isGreaterThan(1);
  }

  @Test
  void copyingLeavesPreservesEstimates() {
    Instance weighted = Catalogue.find("normalized-none").orElseThrow();
    Instance copied =
        LeafCopies.expandLeaves(LeafCopies.apportionWeights(weighted, 9).orElseThrow());
    assertThat(copied.hierarchy().hasLeafCountWeights()).isTrue();
    assertThat(copied.hierarchy().leafCount()).isEqualTo(9);
    for (int region = 0; region < 3; region++) {
      assertThat(Estimate.AGNO.of(copied, copied.hierarchy().child(0, region)))
          .isEqualTo(Estimate.AGNO.of(weighted, weighted.hierarchy().child(0, region)));
    }
    assertThat(LeafCopies.apportionWeights(weighted, 3)).isEmpty();
  }

  @Test
  void leafCopySearchFindsCounterexampleInScope() {
    Hunt hunt = createExistenceHunt(Notion.AGNO_WEF1, Scope.upTo(20, 4));
    CounterexampleVerifier verifier =
        new CounterexampleVerifier(hunt, Mwrr::allocate, false, true, Deadline.never());
    Instance candidate =
        LeafCopySearch.findCandidate(
                hunt.scope(), hunt.condition(), 0, new SplittableRandom(1), Deadline.never())
            .orElseThrow();
    assertThat(verifier.verify(candidate)).isPresent();
  }
}
