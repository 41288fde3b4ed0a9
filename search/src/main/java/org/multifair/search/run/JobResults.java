package org.multifair.search.run;

import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Supplier;

/// The results of a job's units so far, at most one per unit. Not thread-safe.
public final class JobResults<R> {
  private final Job<R> job;
  private final NavigableMap<Long, JournalEntry<R>> entries = new TreeMap<>();

  /// Reads the full form of each abridged result from the journal.
  private final IdentityHashMap<R, Supplier<R>> fullResultLoaders = new IdentityHashMap<>();

  private long requiredCount;

  JobResults(Job<R> job) {
    this.job = job;
    requiredCount = job.size();
  }

  public Job<R> getJob() {
    return job;
  }

  /// Returns the number of required units: all, or those up to the first that ends the job.
  public long getRequiredCount() {
    return requiredCount;
  }

  /// Returns the full results of the required units by index, including cancelled units.
  public NavigableMap<Long, R> loadAll() {
    NavigableMap<Long, R> results = getAbridged();
    results.replaceAll((_, result) -> load(result));
    return results;
  }

  /// Returns the results of [#loadAll] as [Job#abridge] left them, without reading the journal.
  public NavigableMap<Long, R> getAbridged() {
    NavigableMap<Long, R> results = new TreeMap<>();
    entries.headMap(requiredCount).forEach((unit, entry) -> results.put(unit, entry.result()));
    return results;
  }

  /// Returns the full form of `abridged`, a value of [#getAbridged].
  public R load(R abridged) {
    return fullResultLoaders.getOrDefault(abridged, () -> abridged).get();
  }

  /// Returns how many required units ran to their end, settled or not.
  public long countFinished() {
    return entries.headMap(requiredCount).values().stream()
        .filter(entry -> entry.isFinished(job))
        .count();
  }

  /// Returns how many required units are settled.
  public long countSettled() {
    return entries.headMap(requiredCount).values().stream()
        .filter(entry -> job.isSettled(entry.result()))
        .count();
  }

  /// Returns the sum of the units' running times.
  public Duration getTotalTime() {
    return Duration.ofNanos(
        (long) (1e9 * entries.values().stream().mapToDouble(JournalEntry::seconds).sum()));
  }

  void add(JournalEntry<R> entry) {
    entries.merge(entry.unit(), entry, (old, added) -> old.merge(added, job));
    if (job.isTerminal(entry.result())) {
      requiredCount = Math.min(requiredCount, entry.unit() + 1);
    }
  }

  /// Adds the abridged form of a journaled `entry`; `reread` loads its full result.
  @SuppressWarnings("ReferenceEquality") // See Job.abridge.
  void add(JournalEntry<R> entry, Supplier<R> reread) {
    R abridged = job.abridge(entry.result());
    if (abridged != entry.result()) {
      fullResultLoaders.put(abridged, reread);
    }
    add(entry.withResult(abridged));
  }

  boolean hasEntry(long unit) {
    return entries.containsKey(unit);
  }

  /// Returns whether a run with `timeout`, in seconds per query or -1 for none, can skip `unit`.
  boolean hasReusableEntry(long unit, double timeout) {
    JournalEntry<R> entry = entries.get(unit);
    return entry != null && entry.isReusable(job, timeout);
  }
}
