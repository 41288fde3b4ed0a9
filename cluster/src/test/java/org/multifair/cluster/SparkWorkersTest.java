package org.multifair.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.multifair.algorithms.Deadline;
import org.multifair.model.DefectException;
import org.multifair.model.InputException;
import org.multifair.model.Notion;
import org.multifair.search.experiment.Experiment;
import org.multifair.search.experiment.Study;
import org.multifair.search.hunt.Hunt;
import org.multifair.search.hunt.HuntJob;
import org.multifair.search.hunt.HuntResult;
import org.multifair.search.hunt.ProofOptions;
import org.multifair.search.hunt.Scope;
import org.multifair.search.run.Codec;
import org.multifair.search.run.Job;
import org.multifair.search.run.JobResults;
import org.multifair.search.run.Journal;
import org.multifair.search.run.Runner;
import org.multifair.search.run.Shard;
import org.multifair.search.run.TimeLimits;
import org.multifair.search.run.UnitAttempt;
import org.multifair.search.theorems.Bounds;
import org.multifair.search.theorems.PaperClaims;
import org.multifair.search.theorems.Validation;

/// Tests Spark in local mode. The timeout only turns a hang into a failure.
@Timeout(120)
class SparkWorkersTest {
  private static final AtomicBoolean SHOULD_TIMER_FAIL = new AtomicBoolean();
  private static SparkWorkers workers;

  @TempDir Path directory;

  @BeforeAll
  static void startSpark() {
    workers =
        new SparkWorkers(
            new JavaSparkContext(
                CancellationPlugin.register(new SparkConf())
                    .setMaster("local[2]")
                    .setAppName("test")
                    .set("spark.driver.host", "127.0.0.1")
                    .set("spark.driver.bindAddress", "127.0.0.1")
                    .set("spark.ui.enabled", "false")
                    .set("spark.log.level", "OFF")) {
              @Override
              public Integer defaultParallelism() {
                if (SHOULD_TIMER_FAIL.get()) {
                  throw new OutOfMemoryError("in the timer");
                }
                return super.defaultParallelism();
              }
            });
  }

  @AfterAll
  static void stopSpark() {
    workers.close();
  }

  private static Runner createRunner(TimeLimits timeLimits) {
    return new Runner(workers, timeLimits, Optional.empty(), Shard.WHOLE, warning -> {});
  }

  private static HuntJob createHuntJob(
      Scope scope, Hunt.Target target, Hunt.Method method, int rounds) {
    return new HuntJob(
        Hunt.of(target, Notion.AGNO_WEF1, scope).withMethod(method).withRounds(rounds));
  }

  private static HuntJob createExactJob(Scope scope) {
    return createHuntJob(scope, Hunt.Target.MWRR, Hunt.Method.EXACT, 1);
  }

  /// Returns a job of one unit that would take hours, since its tree is not split into cubes.
  private static HuntJob createEndlessJob() {
    Scope scope = Scope.of("((,),(,),(,))", 9).withNormalization();
    return new HuntJob(
        Hunt.of(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope)
            .withMethod(Hunt.Method.EXACT)
            .withProofOptions(new ProofOptions(false, false, false)));
  }

  private <R> JobResults<R> assertSameAsLocal(Job<R> job) {
    JobResults<R> results = createRunner(TimeLimits.unlimited()).withJournal(directory).run(job);
    assertThat(results.countSettled()).isEqualTo(results.getRequiredCount());
    assertThat(Codec.write(results.loadAll()))
        .isEqualTo(Codec.write(Runner.local().run(job).loadAll()))
        .isEqualTo(Codec.write(Journal.open(directory).read(job, warning -> {}).loadAll()));
    return results;
  }

  @Test
  void provesAScopeWithZ3() {
    HuntJob job = createExactJob(Scope.upTo(3, 3));
    assertThat(job.aggregate(assertSameAsLocal(job))).isInstanceOf(HuntResult.None.class);
  }

  @Test
  void stopsAtTheSameCounterexampleWithCpSat() {
    HuntJob job = createExactJob(Scope.upTo(4, 5).withIntegerUtilities(1));
    JobResults<HuntJob.UnitResult> results = assertSameAsLocal(job);
    assertThat(job.aggregate(results)).isInstanceOf(HuntResult.Found.class);
    assertThat(results.getRequiredCount()).isLessThan(job.size());
  }

  @Test
  void validatesClaims() {
    assertSameAsLocal(
        new Validation(
            List.of(PaperClaims.getById("example-2"), PaperClaims.getById("theorem-5")),
            Bounds.DEFAULT));
  }

  @Test
  void appliesTheUnitTimeoutAcrossBatches() {
    HuntJob job = createHuntJob(Scope.upTo(3, 3), Hunt.Target.MWRR, Hunt.Method.HEURISTIC, 300);
    JobResults<HuntJob.UnitResult> results =
        createRunner(new TimeLimits(Deadline.never(), Optional.of(Duration.ZERO))).run(job);
    assertThat(results.countFinished()).isEqualTo(300).isGreaterThan(workers.slots());
    assertThat(results.countSettled()).isZero();
  }

  @Test
  void reportsCancellationAtTheTimeLimit() {
    HuntJob job = createEndlessJob();
    TimeLimits timeLimits =
        new TimeLimits(Deadline.after(Duration.ofMillis(500)), Optional.empty());
    UnitAttempt<HuntJob.UnitResult> attempt =
        workers.start(job, 0, timeLimits).join().orElseThrow();
    assertThat(attempt.cancelled()).isTrue();
    assertThat(attempt.result().settled()).isFalse();
  }

  @Test
  void cancellingFreesTheCores() throws InterruptedException {
    TimeLimits timeLimits = TimeLimits.unlimited();
    HuntJob job = createEndlessJob();
    var attempts = List.of(workers.start(job, 0, timeLimits), workers.start(job, 0, timeLimits));
    while (countUnitThreads() < 2) {
      Thread.sleep(20);
    }
    timeLimits.cancellationToken().cancel();
    assertThat(attempts).allSatisfy(attempt -> assertThat(attempt.join()).isEmpty());
    assertSameAsLocal(createExactJob(Scope.upTo(2, 2)));
  }

  @Test
  void cancelsOneUnitOfABatchWithoutTheOthers() throws InterruptedException {
    TimeLimits earlier = TimeLimits.unlimited();
    TimeLimits later = TimeLimits.unlimited();
    HuntJob job = createEndlessJob();
    var first = workers.start(job, 0, earlier);
    var second = workers.start(job, 0, later);
    while (countUnitThreads() < 2) {
      Thread.sleep(20);
    }
    later.cancellationToken().cancel();
    assertThat(second.join()).isEmpty();
    // These units need the core that the later one had.
    assertSameAsLocal(createExactJob(Scope.upTo(2, 2)));
    assertThat(first).isNotDone();
    earlier.cancellationToken().cancel();
    assertThat(first.join()).isEmpty();
  }

  @Test
  void failsTheRunWhenTheTimerThrows() {
    SHOULD_TIMER_FAIL.set(true);
    try {
      assertThatThrownBy(() -> createRunner(TimeLimits.unlimited()).run(createEndlessJob()))
          .isInstanceOf(OutOfMemoryError.class);
    } finally {
      SHOULD_TIMER_FAIL.set(false);
    }
    assertSameAsLocal(createExactJob(Scope.upTo(2, 2)));
  }

  @Test
  void rethrowsAUnitsExceptionOnTheDriver() {
    Experiment job = new Experiment(Study.paper().withInstances(1));
    assertThatThrownBy(() -> workers.start(job, job.size(), TimeLimits.unlimited()).join())
        .cause()
        .isInstanceOf(DefectException.class)
        .hasMessageContainingAll("on an executor", "IndexOutOfBounds", "Experiment.run");
    assertThatThrownBy(() -> TaskResponse.of(new InputException("too large")).toAttempt(job))
        .isInstanceOf(InputException.class)
        .hasMessage("too large");
  }

  private static long countUnitThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("multifair-unit-"))
        .count();
  }
}
