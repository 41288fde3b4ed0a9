package org.multifair.solver.internal.certificate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.Catalogue;
import org.multifair.instances.Newick;
import org.multifair.instances.support.BuildInfo;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Generated;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.RandomInstances;
import org.multifair.model.TreeShape;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.Certification;
import org.multifair.solver.Decision;
import org.multifair.solver.Engine;
import org.multifair.solver.Objective;
import org.multifair.solver.Optimum;
import org.multifair.solver.Samples;
import org.multifair.solver.Solver;

/// Tests [Certification] together with the independent verifier.
class CertificationTest {
  private final Instance theorem5 = Catalogue.find("theorem-5").orElseThrow();

  @TempDir Path directory;

  private static Certification.Proved assertProved(Certification certification) {
    assertThat(certification).isInstanceOf(Certification.Proved.class);
    return (Certification.Proved) certification;
  }

  private static Certification certifyNone(Instance instance, Condition condition) {
    return Certification.ofNone(instance, condition, BigFraction.ONE, Deadline.never());
  }

  private static Instance createFlatInstance(int leafCount, long... utilities) {
    Node root =
        new Node(null, null, Collections.nCopies(leafCount, new Node(null, null, List.of())));
    return Instance.of(Hierarchy.of(root), Collections.nCopies(leafCount, Valuation.of(utilities)));
  }

  @Test
  void certifiesBestAlphaOfEveryBuiltInInstance() throws Exception {
    List<String> certificates = new ArrayList<>();
    for (String name : Catalogue.names()) {
      Instance instance = Catalogue.find(name).orElseThrow();
      for (Notion notion : List.of(Notion.AGNO_WEF1, Notion.OPT_WEF1)) {
        Optimum best = Solver.using(Engine.BACKTRACK).bestAlpha(instance, notion, Alpha.INFINITE);
        certificates.add(
            assertProved(Certification.ofOptimum(best.allocation(), notion, Deadline.never()))
                .json());
        if (!best.alpha().isFair()) {
          certificates.add(assertProved(certifyNone(instance, notion)).json());
        }
      }
    }
    assertThat(Verifier.verifyAll(directory, certificates))
        .allMatch(verdict -> verdict.exitCode() == 0);
  }

  @Test
  void writesBuildId() {
    assertThat(assertProved(certifyNone(theorem5, Notion.AGNO_WEF1)).json())
        .contains("\"build\": \"" + BuildInfo.ID + '"');
  }

  @Test
  void keepsProofShortWithCopiesAndTwins() throws Exception {
    List<Certification.Proved> proofs =
        List.of(
            assertProved(
                certifyNone(createFlatInstance(50, 1).withCopies(10_001), Notion.AGNO_WEF)),
            assertProved(
                certifyNone(createFlatInstance(12, 2, 3).withCopies(11, 3), Notion.AGNO_WEF)));
    assertThat(proofs).allMatch(proof -> proof.steps() < 100);
    assertThat(
            Verifier.verifyAll(directory, proofs.stream().map(Certification.Proved::json).toList()))
        .allMatch(verdict -> verdict.exitCode() == 0);
  }

  @Test
  void certifiesByMultipliersWithoutBranching() throws Exception {
    // Every leaf's 20 best goods would be enough, but they are the same goods.
    Hierarchy tree = Newick.parse("((,),(,))");
    Random random = new Random(1);
    long[] common = random.longs(80, 1, 1000).toArray();
    Instance instance =
        Samples.createInstance(
            tree, () -> Arrays.stream(common).map(u -> u + random.nextInt(10)).toArray());
    BigFraction alpha = BigFraction.of(11, 10);
    String certificate =
        assertProved(Certification.ofNone(instance, Notion.OPT_WEF, alpha, Deadline.never()))
            .json();
    assertThat(certificate).contains("[\"prices\"").doesNotContain("[\"split\"");
    List<String> certificates = List.of(certificate, certificate.replace("\"11/10\"", "\"9/10\""));
    assertThat(Verifier.verifyAll(directory, certificates))
        .extracting(Verifier.Verdict::exitCode)
        .containsExactly(0, 1);
  }

  record Sample(Instance instance, String conditionName) {}

  @Provide
  Arbitrary<List<Sample>> batches() {
    return ModelArbitraries.from(
            random -> {
              int leafCount = 4 + random.nextInt(3);
              int spread = List.of(6, 1000, 1_000_000).get(random.nextInt(3));
              return new Sample(
                  RandomInstances.applyVariant(
                      random,
                      Samples.drawUniform(random, leafCount, 15 - leafCount, 0, spread),
                      random.nextBoolean() ? Generated.Variant.GOODS : Generated.Variant.CHORES),
                  RandomInstances.generateConditionName(random).replace("+po", ""));
            })
        .list()
        .ofSize(30);
  }

  /// At these sizes the LP-guided search branches. One verifier process checks the whole batch.
  @Property(seed = "1", tries = 1)
  void certifiesOptimaOfLargerInstances(@ForAll("batches") List<Sample> samples) throws Exception {
    List<String> certificates = new ArrayList<>();
    for (Sample sample : samples) {
      Instance instance = sample.instance;
      Condition notion = Conditions.parse(sample.conditionName);
      Solver solver = Solver.using(Engine.AUTO);
      Optimum best = solver.bestAlpha(instance, notion, Alpha.INFINITE);
      certificates.add(
          assertProved(Certification.ofOptimum(best.allocation(), notion, Deadline.never()))
              .json());
      BigFraction alpha = best.alpha().min(Alpha.ONE).fraction();
      Allocation optimum =
          solver
              .maximize(instance, notion, alpha, Objective.WELFARE, false)
              .getAllocation()
              .orElseThrow();
      certificates.add(
          assertProved(Certification.ofWelfare(optimum, notion, alpha, false, Deadline.never()))
              .json());
    }
    assertThat(String.join("", certificates)).contains("[\"split\"", "[\"narrow\", [\"prices\"");
    assertThat(
            Verifier.verifyAll(
                Files.createTempDirectory(Path.of("target"), "proofs"), certificates))
        .allMatch(verdict -> verdict.exitCode() == 0);
  }

  @Test
  void returnsCounterexampleToFalseClaim() {
    assertThat(certifyNone(theorem5, Notion.PESS_WEF1))
        .isInstanceOfSatisfying(
            Certification.Disproved.class,
            disproved ->
                assertThat(Checker.isFair(disproved.allocation(), Notion.PESS_WEF1)).isTrue());
  }

  @Test
  void returnsUnknownForCustomConditionWithBuiltInName() {
    Condition custom =
        new Condition() {
          @Override
          public List<Comparison> comparisons(TreeShape tree, int node) {
            return Notion.OPT_WEF.comparisons(tree, node);
          }

          @Override
          public String toString() {
            return "pess-wef1";
          }
        };
    assertThat(certifyNone(theorem5, custom))
        .isEqualTo(
            new Certification.Unknown(
                "the verifier cannot evaluate pess-wef1: it takes notions as text, without maximin shares"));
  }

  @Test
  void rejectsWelfareClaimOfUnfairAllocation() {
    Allocation unfair = Allocation.of(createFlatInstance(2, 1, 1), 1, 1);
    assertThatIllegalArgumentException()
        .isThrownBy(() ->
            Certification.ofWelfare(
                unfair, Notion.AGNO_WEF1, BigFraction.ONE, false, Deadline.never()));
  }

  @Test
  void returnsUnknownWhenCancelled() {
    CancellationToken expired = Deadline.after(Duration.ZERO);
    assertThat(Certification.ofNone(theorem5, Notion.AGNO_WEF1, BigFraction.ONE, expired))
        .isInstanceOf(Certification.Unknown.class);
  }

  @Test
  void rejectsPartialOptimum() {
    Allocation empty = Allocation.of(createFlatInstance(2, 1), Allocation.NOBODY);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Certification.ofOptimum(empty, Notion.AGNO_WEF, Deadline.never()));
  }

  @Test
  void provesAndCertifiesInfeasibleLimits() throws Exception {
    List<Limit> pairwiseConflicts =
        Stream.of(Set.of("g1", "g2"), Set.of("g1", "g3"), Set.of("g2", "g3"))
            .map(items -> new Limit(Limit.EACH_LEAF, items, 1))
            .toList();
    List<Instance> instances =
        Stream.of(
                pairwiseConflicts,
                List.of(Limit.capacity(Hierarchy.ROOT, 2)),
                List.of(new Limit(1, Set.of("g1", "g2"), 4, Integer.MAX_VALUE, Map.of("g1", 2))))
            .map(createFlatInstance(2, 1, 2, 3)::withLimits)
            .toList();
    List<String> certificates = new ArrayList<>();
    for (Instance instance : instances) {
      assertThat(Solver.using(Engine.CPSAT).confirming().solve(instance, Notion.AGNO_WEF1))
          .isInstanceOfSatisfying(
              Decision.None.class, none -> assertThat(none.isInfeasible()).isTrue());
      certificates.add(assertProved(certifyNone(instance, Notion.AGNO_WEF1)).json());
    }
    assertThat(Verifier.verifyAll(directory, certificates))
        .allMatch(verdict -> verdict.exitCode() == 0);
  }
}
