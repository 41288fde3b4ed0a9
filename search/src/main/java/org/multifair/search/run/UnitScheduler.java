package org.multifair.search.run;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Deadline;
import org.multifair.model.CancellationToken;

/// Starts a run's units on the workers and collects their results. Only the calling thread accesses
/// the results and the journal.
final class UnitScheduler<R> {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(200);

  /// Limits the time spent on progress reports, which are slow on a million results.
  private static final int WORK_TO_REPORT_RATIO = 20;

  private final Runner runner;
  private final JobResults<R> results;
  private final Consumer<List<JournalEntry<R>>> store;
  private final double timeoutSeconds;
  private final NavigableMap<Long, CancellationToken> running = new TreeMap<>();
  private final BlockingQueue<Completion<R>> completions = new LinkedBlockingQueue<>();
  private long nextUnit;

  private record Completion<R>(
      long unit, Optional<UnitAttempt<R>> attempt, @Nullable Throwable error) {}

  /// @param store adds entries to the results, after writing them to any journal
  UnitScheduler(Runner runner, JobResults<R> results, Consumer<List<JournalEntry<R>>> store) {
    this.runner = runner;
    this.results = results;
    this.store = store;
    timeoutSeconds = JournalEntry.toTimeoutSeconds(runner.timeLimits());
    nextUnit = runner.shard().index() - 1L;
  }

  /// Runs the remaining units. Periodically passes the results to `report`, which may add some.
  JobResults<R> run(Consumer<JobResults<R>> report) {
    try {
      CancellationToken reportTimer = Deadline.after(Duration.ZERO);
      for (fillFreeSlots(); !running.isEmpty(); fillFreeSlots()) {
        if (reportTimer.isCancelled()) {
          long start = System.nanoTime();
          report.accept(results);
          long delayNanos =
              Math.max(POLL_INTERVAL.toNanos(), WORK_TO_REPORT_RATIO * (System.nanoTime() - start));
          reportTimer = Deadline.after(Duration.ofNanos(delayNanos));
        }
        Completion<R> first = completions.poll(POLL_INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
        if (first != null) {
          List<Completion<R>> completed = new ArrayList<>(List.of(first));
          completions.drainTo(completed);
          storeResults(completed);
        }
        running.tailMap(results.getRequiredCount()).values().forEach(CancellationToken::cancel);
      }
      report.accept(results);
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    } finally {
      running.values().forEach(CancellationToken::cancel);
    }
    return results;
  }

  private void fillFreeSlots() {
    while (nextUnit < results.getRequiredCount()
        && !runner.timeLimits().cancellationToken().isCancelled()) {
      if (!results.hasReusableEntry(nextUnit, timeoutSeconds)) {
        if (running.size() >= runner.workers().slots()) {
          return;
        }
        startUnit(nextUnit);
      }
      nextUnit += runner.shard().count();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Failures are passed through the queue.
  private void startUnit(long unit) {
    CancellationToken cancellationToken = runner.timeLimits().cancellationToken().createChild();
    running.put(unit, cancellationToken);
    runner
        .workers()
        .start(
            results.getJob(),
            unit,
            new TimeLimits(cancellationToken, runner.timeLimits().timeout()))
        .whenComplete((attempt, error) ->
            completions.add(
                new Completion<>(unit, error == null ? attempt : Optional.empty(), error)));
  }

  /// Stores the results in `completed` with one disk sync, and then rethrows any failure.
  private void storeResults(List<Completion<R>> completed) {
    List<JournalEntry<R>> entries = new ArrayList<>();
    for (Completion<R> completion : completed) {
      running.remove(completion.unit());
      if (completion.unit() < results.getRequiredCount()) {
        int revision = results.getJob().revision();
        completion
            .attempt()
            .ifPresent(attempt ->
                entries.add(JournalEntry.of(completion.unit(), attempt, timeoutSeconds, revision)));
      }
    }
    if (!entries.isEmpty()) {
      store.accept(entries);
    }
    completed.stream()
        .map(Completion::error)
        .filter(Objects::nonNull)
        .forEach(UnitScheduler::rethrow);
  }

  private static void rethrow(Throwable error) {
    Throwable cause = error instanceof CompletionException ? error.getCause() : error;
    switch (cause) {
      case Error fatal -> throw fatal;
      case RuntimeException unchecked -> throw unchecked;
      case null, default -> throw new IllegalStateException(cause);
    }
  }
}
