package org.multifair.search.run;

/// A list of independent work units, each determined by the settings and its index. Units may run
/// concurrently.
///
/// @param <R> a unit's result: a record that [Codec] can write and read
public interface Job<R> {
  /// Returns the name under which a journal stores this type of job.
  String kind();

  /// Returns a record of all that determines the units: no time limit, no thread count.
  Object settings();

  /// Returns the job that continues a journal with `storedSettings`. That is this job, unless the
  /// release that wrote the journal divided the work into other units.
  ///
  /// @throws org.multifair.model.InputException if `storedSettings` cannot be parsed
  default Job<R> resuming(String storedSettings) {
    return this;
  }

  /// Returns the number of units.
  long size();

  Class<R> resultType();

  /// Runs the unit `index` on the calling thread. On timeout, returns its best result so far.
  R run(long index, TimeLimits timeLimits);

  /// Returns whether `result` is settled: final, so that a longer timeout could not change it.
  boolean isSettled(R result);

  /// Returns the revision of the proof rules. A stored result of a lower revision is discarded if
  /// it [#dependsOnProof].
  default int revision() {
    return 0;
  }

  /// Returns whether faulty proof rules could invalidate `result`, unlike a counterexample.
  default boolean dependsOnProof(R result) {
    return true;
  }

  /// Returns a copy of `result` without bulky parts such as proofs, or `result` itself. A journaled
  /// run keeps only this in memory, so the other methods must treat both alike.
  default R abridge(R result) {
    return result;
  }

  /// Returns whether `result` is better than `other`, both unsettled results of one unit.
  default boolean isBetter(R result, R other) {
    return false;
  }

  /// Returns whether `result` makes all later units unnecessary, as a counterexample does.
  default boolean isTerminal(R result) {
    return false;
  }
}
