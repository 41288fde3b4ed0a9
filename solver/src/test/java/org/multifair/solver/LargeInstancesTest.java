package org.multifair.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.multifair.algorithms.Deadline;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Newick;
import org.multifair.model.Checker;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.solver.internal.certificate.Verifier;

/// Problems that `auto` must solve with one specific component, mostly too large to enumerate.
class LargeInstancesTest {
  private static final Solver AUTO = Solver.using(Engine.AUTO);

  @TempDir Path directory;

  @Test
  void usesGuaranteedAlgorithmWhereMwrrIsUnfair() {
    Hierarchy tree = Newick.parse("((,,),(,))");
    Random random = new Random(1);
    Instance instance =
        Stream.generate(() ->
                Samples.createInstance(
                    tree, () -> random.longs(7, 0, 1L << random.nextInt(1, 9)).toArray()))
            .filter(candidate -> !Checker.isFair(Mwrr.allocate(candidate), Notion.AGNO_WEF1))
            .findFirst()
            .orElseThrow();
    assertThat(AUTO.solve(instance, Notion.AGNO_WEF1))
        .isInstanceOf(Decision.Exists.class)
        .extracting(Decision::engine)
        .isEqualTo("wrr-quota");
  }

  @Test
  void sizePropagationRefutesInstanceWithManySiblings() throws Exception {
    String region = "(:30" + ",:1".repeat(30) + "):1";
    Hierarchy tree = Newick.parse("(" + region + "," + region + ")");
    Instance instance =
        Instance.of(
            tree,
            IntStream.range(0, 62)
                .mapToObj(leaf ->
                    Valuation.of(
                        LongStream.generate(() -> leaf % 31 == 0 ? 1000 : 1).limit(117).toArray()))
                .toList());
    assertThat(AUTO.solve(instance, Notion.AGNO_WEF1))
        .isEqualTo(new Decision.None("sizes", Optional.empty()));
    assertNoneIsCertified(instance);
  }

  @Test
  void branchAndCutRefutesInstanceWithManyCopies() throws Exception {
    // Each region's estimate follows its heavy leaf, but the capacity limits what that leaf gets.
    List<Valuation> rows =
        List.of(Valuation.of(9, 7), Valuation.of(1, 2), Valuation.of(7, 9), Valuation.of(2, 1));
    Instance instance =
        Instance.of(Newick.parse("((:5,:1),(:5,:1))"), rows)
            .withCopies(400_000, 400_000)
            .withLimits(List.of(Limit.capacity(Limit.EACH_LEAF, 210_000)));
    assertThat(AUTO.solve(instance, Notion.AGNO_WEF1))
        .isEqualTo(new Decision.None("branch", Optional.empty()));
    assertNoneIsCertified(instance);
  }

  private void assertNoneIsCertified(Instance instance) throws Exception {
    Certification proof =
        Certification.ofNone(instance, Notion.AGNO_WEF1, BigFraction.ONE, Deadline.never());
    assertThat(Verifier.verifyAll(directory, List.of(((Certification.Proved) proof).json())))
        .allMatch(verdict -> verdict.exitCode() == 0);
  }
}
