package org.multifair.search.experiment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Algorithm;
import org.multifair.algorithms.Deadline;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.generate.Valuations;
import org.multifair.instances.generate.Weights;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.BruteForce;
import org.multifair.model.Checker;
import org.multifair.model.Direction;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.search.run.Codec;
import org.multifair.search.run.Runner;
import org.multifair.search.run.TimeLimits;

class ExperimentTest {
  private static final List<Notion> NOTIONS = List.of(Notion.AGNO_WEF1, Notion.OPT_WEF1);

  private static Study createCombStudy(int nodeCount, String items, int instances) {
    return createCombStudy(nodeCount, items, instances, NOTIONS);
  }

  private static Study createCombStudy(
      int nodeCount, String items, int instances, List<Notion> notions) {
    return new Study(
        List.of(new Study.Tree("comb", nodeCount)),
        List.of(items),
        List.of(Weights.RANDOM),
        List.of("cost:0.3,0.2", "correlated:0.8,0.8"),
        Valuations.GENERAL,
        false,
        List.of(Algorithm.MWRR),
        instances,
        1,
        List.copyOf(notions),
        Map.of(),
        Direction.GOODS);
  }

  private static Map<Setting, ExperimentStatistics> runStudy(Study study) {
    Experiment experiment = new Experiment(study);
    return experiment.summarize(Runner.local().run(experiment));
  }

  @Test
  void paperStudyHas192000InstancesAndRoundTrips() {
    assertThat(new Experiment(Study.paper()).plannedInstances()).isEqualTo(192_000);
    Study study = Study.paper().solving(Map.of(Notion.OPT_WEF1, 3, Notion.AGNO_WEF1, 200));
    assertThat(Codec.read(Codec.write(study), Study.class)).isEqualTo(study);
  }

  @Test
  void unitsCoverEachInstanceOnce() {
    // A sample size of 0 calls no solver, but makes the batches small.
    Study study = createCombStudy(15, "n", 1000).solving(Map.of(Notion.OPT_WEF1, 0));
    assertThat(new Experiment(study).size()).isEqualTo(6);
    assertThat(runStudy(study))
        .hasSize(2)
        .allSatisfy((setting, statistics) -> {
          List<FairnessFailure> expected = new ArrayList<>();
          for (int index = 0; index < 1000; index++) {
            Allocation allocation = Mwrr.allocate(setting.generator().generate(1, index));
            for (Notion notion : NOTIONS) {
              if (!Checker.alpha(allocation, notion).isFair()) {
                expected.add(new FairnessFailure(index, notion, null));
              }
            }
          }
          assertThat(statistics.instances()).isEqualTo(1000);
          assertThat(statistics.unfair()).isNotEmpty().isEqualTo(expected);
        });
  }

  @Test
  void solverAnswersMatchBruteForce() {
    Study study =
        createCombStudy(7, "4", 80, List.of(Notion.AGNO_WEF, Notion.OPT_WEF1))
            .solving(Map.of(Notion.AGNO_WEF, 10, Notion.OPT_WEF1, 80));
    Set<SolverAnswer.Status> seen = new HashSet<>();
    runStudy(study)
        .forEach((setting, statistics) -> {
          assertThat(Codec.read(Codec.write(statistics), ExperimentStatistics.class))
              .isEqualTo(statistics);
          for (FairnessFailure failure : statistics.unfair()) {
            SolverAnswer answer = failure.solverAnswer();
            assertThat(answer == null)
                .isEqualTo(
                    ((Notion) failure.condition()) == Notion.AGNO_WEF && failure.index() >= 10);
            if (answer != null) {
              Instance instance = setting.generator().generate(1, failure.index());
              BruteForce bruteForce = new BruteForce(instance);
              Alpha best =
                  bruteForce.computeMaxAlpha(((Notion) failure.condition())).min(Alpha.ONE);
              SolverAnswer.Status status =
                  best.isFair() ? SolverAnswer.Status.EXISTS : SolverAnswer.Status.NONE;
              assertThat(answer)
                  .isEqualTo(
                      new SolverAnswer(
                          status,
                          bruteForce.computeAlpha(
                              Mwrr.allocate(instance), ((Notion) failure.condition())),
                          best,
                          true));
              seen.add(status);
            }
          }
        });
    assertThat(seen)
        .containsExactlyInAnyOrder(SolverAnswer.Status.EXISTS, SolverAnswer.Status.NONE);
  }

  @Test
  void cancelledOrTimedOutUnitIsNotSettled() {
    Experiment experiment =
        new Experiment(createCombStudy(31, "n", 6).solving(Map.of(Notion.OPT_WEF1, 6)));
    ExperimentStatistics cancelled =
        experiment.run(1, new TimeLimits(Deadline.after(Duration.ZERO), Optional.empty()));
    assertThat(cancelled.instances()).isZero();
    assertThat(experiment.isSettled(cancelled)).isFalse();
    ExperimentStatistics timedOut =
        experiment.run(1, new TimeLimits(Deadline.never(), Optional.of(Duration.ZERO)));
    assertThat(timedOut.instances()).isEqualTo(6);
    assertThat(timedOut.countAnswers(Notion.OPT_WEF1, SolverAnswer.Status.UNKNOWN))
        .isPositive()
        .isEqualTo(timedOut.countFailures(Notion.OPT_WEF1));
    assertThat(experiment.isSettled(timedOut)).isFalse();
  }

  @Test
  void confidenceIntervalHasPositiveWidthWithoutFailures() {
    Range range =
        new ExperimentStatistics(200, 0, 0, List.of()).getConfidenceInterval(Notion.OPT_WEF1);
    assertThat(range.low()).isZero();
    assertThat(range.high()).isCloseTo(1 - Math.pow(0.025, 1 / 200.0), within(1e-9));
  }

  @Test
  void computesMeanAndDeviationOfPooledTimes() {
    ExperimentStatistics statistics =
        ExperimentStatistics.sum(
            Stream.of(1.0, 2.0, 6.0)
                .map(t -> new ExperimentStatistics(1, t, t * t, List.of()))
                .toList());
    assertThat(statistics.getMeanSeconds()).isEqualTo(3);
    assertThat(statistics.getStdDevSeconds()).isEqualTo(Math.sqrt(7));
  }

  @Test
  void returnsPublishedResultsOnlyForComparableSettings() {
    Study paper = Study.paper();
    List<Setting> all = paper.settings();
    assertThat(all)
        .allMatch(setting ->
            PaperFigures.findRate(paper, setting, Notion.OPT_WEF1).isPresent()
                && PaperFigures.findSeconds(paper, setting).isPresent());
    assertThat(all)
        .filteredOn(setting -> PaperFigures.findRateOfModel(setting, Notion.AGNO_WEF1).isPresent())
        .hasSize(160);
    assertThat(PaperFigures.findRate(paper, all.getFirst(), Notion.OPT_WEF1))
        .contains(new Range(0.25, 0.27));
    assertThat(PaperFigures.findRate(paper, all.get(959), Notion.OPT_WEF1))
        .contains(new Range(0.51, 0.57));
    assertThat(PaperFigures.findRate(createCombStudy(15, "n", 1), all.getFirst(), Notion.OPT_WEF1))
        .isEmpty();
    Setting normalized =
        new Setting("comb", "n", all.getFirst().generator().normalizing(), Algorithm.MWRR);
    assertThat(PaperFigures.findRate(paper, normalized, Notion.OPT_WEF1)).isEmpty();
  }
}
