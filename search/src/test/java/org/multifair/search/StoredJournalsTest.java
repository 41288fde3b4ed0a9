package org.multifair.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.multifair.model.Notion;
import org.multifair.search.experiment.Experiment;
import org.multifair.search.experiment.ExperimentStatistics;
import org.multifair.search.experiment.SolverAnswer;
import org.multifair.search.hunt.HuntJob;
import org.multifair.search.hunt.HuntResult;
import org.multifair.search.run.Job;
import org.multifair.search.run.JobResults;
import org.multifair.search.run.Journal;
import org.multifair.search.theorems.Ruling;
import org.multifair.search.theorems.Validation;

/// Journals that version 0.1.0 wrote. Users keep theirs, so these files must never be rewritten.
class StoredJournalsTest {
  private static Journal openJournal(String kind) {
    return Journal.open(Path.of("src/test/resources/org/multifair/search/journal-format-1", kind));
  }

  private static Job<?> createJob(String kind) {
    return JobFactory.of(openJournal(kind).getKind(), openJournal(kind).getSettings());
  }

  private static <R> JobResults<R> readCompleteResults(Job<R> job, long expectedUnits) {
    JobResults<R> results = openJournal(job.kind()).read(job, warning -> fail(warning));
    assertThat(results.countSettled())
        .isEqualTo(results.getRequiredCount())
        .isEqualTo(expectedUnits);
    return results;
  }

  @Test
  void readsHuntWithCounterexample() {
    HuntJob job = (HuntJob) createJob("hunt");
    HuntResult.Found found = (HuntResult.Found) job.aggregate(readCompleteResults(job, 1));
    assertThat(found.find().alpha()).hasToString("15/19");
    assertThat(found.find().engines()).hasSize(2);
  }

  @Test
  void readsShardedStudyWithSolverAnswers() {
    Experiment job = (Experiment) createJob("experiment");
    var rows = job.summarize(readCompleteResults(job, 4)).values();
    assertThat(rows)
        .extracting(ExperimentStatistics::instances)
        .hasSize(4)
        .allMatch(count -> count == 10);
    assertThat(rows.stream().mapToLong(row -> row.countFailures(Notion.AGNO_WEF1)).sum())
        .isEqualTo(1);
    assertThat(
            rows.stream()
                .mapToLong(row -> row.countAnswers(Notion.OPT_WEF1, SolverAnswer.Status.EXISTS))
                .sum())
        .isEqualTo(14);
  }

  @Test
  void readsClaimsThatWereRetriedWithLongerTimeout() {
    Validation job = (Validation) createJob("theorems");
    assertThat(job.rulings(readCompleteResults(job, 7)))
        .extracting(Ruling::status)
        .containsExactly(Ruling.Status.REFUTED, Ruling.Status.CONFIRMED, Ruling.Status.CONFIRMED);
  }
}
