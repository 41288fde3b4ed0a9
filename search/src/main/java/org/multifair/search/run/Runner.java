package org.multifair.search.run;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.multifair.model.InputException;

/// Runs a job's units in index order, as many at a time as the workers allow.
///
/// When a unit ends the job, later units are cancelled and earlier ones are awaited, so the result
/// does not depend on the workers or their speed.
///
/// @param directory holds the journal, from which a run resumes
/// @param warnings receives reports of damaged or outdated lines, and of a version mismatch
public record Runner(
    WorkerPool workers,
    TimeLimits timeLimits,
    Optional<Path> directory,
    Shard shard,
    Consumer<String> warnings) {
  public Runner {
    if (directory.isEmpty() && !shard.equals(Shard.WHOLE)) {
      throw new InputException(
          "shard %s/%s requires a journal directory".formatted(shard.index(), shard.count()));
    }
  }

  /// Returns a runner that uses every core, with no time limit and no journal.
  public static Runner local() {
    WorkerPool cores = WorkerPool.local(Runtime.getRuntime().availableProcessors());
    return new Runner(cores, TimeLimits.unlimited(), Optional.empty(), Shard.WHOLE, _ -> {});
  }

  /// Returns a copy whose run is cancelled after `limit`, counted from now.
  public Runner withTimeLimit(Duration limit) {
    TimeLimits tighter =
        new TimeLimits(timeLimits.cancellationToken().withTimeout(limit), timeLimits.timeout());
    return new Runner(workers, tighter, directory, shard, warnings);
  }

  /// Returns a copy that keeps its journal in `newDirectory`.
  public Runner withJournal(Path newDirectory) {
    return new Runner(workers, timeLimits, Optional.of(newDirectory), shard, warnings);
  }

  public <R> JobResults<R> run(Job<R> job) {
    return run(job, _ -> {});
  }

  /// Runs the remaining units of this shard, and returns the results of all shards.
  ///
  /// @param progress called on this thread up to five times a second, and at the end
  public <R> JobResults<R> run(Job<R> job, Consumer<JobResults<R>> progress) {
    if (directory.isEmpty()) {
      JobResults<R> results = new JobResults<>(job);
      return new UnitScheduler<>(this, results, entries -> entries.forEach(results::add))
          .run(progress);
    }
    Journal journal = Journal.openOrCreate(job, directory.get(), warnings);
    try (JournalWriter writer = journal.openWriter(shard)) {
      JobResults<R> results = journal.read(job, warnings);
      Consumer<List<JournalEntry<R>>> store = entries -> journal.append(entries, writer, results);
      if (shard.equals(Shard.WHOLE)) {
        return new UnitScheduler<>(this, results, store).run(progress);
      }
      TerminationSignal signal = new TerminationSignal(directory.get());
      Consumer<List<JournalEntry<R>>> storeAndSignal =
          entries -> {
            store.accept(entries);
            entries.stream()
                .filter(entry -> job.isTerminal(entry.result()))
                .forEach(entry -> signal.send(entry.unit()));
          };
      new UnitScheduler<>(this, results, storeAndSignal)
          .run(current -> {
            if (signal.poll()) {
              journal.readInto(current, _ -> {});
            }
            progress.accept(current);
          });
      return journal.read(job, _ -> {});
    }
  }
}
