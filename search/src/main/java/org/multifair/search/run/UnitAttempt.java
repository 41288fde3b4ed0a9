package org.multifair.search.run;

import java.time.Duration;

/// The result of running a work unit once.
///
/// @param elapsed the running time, without any wait for a worker
/// @param cancelled whether the run's token was cancelled when the unit ended
public record UnitAttempt<R>(R result, Duration elapsed, boolean cancelled) {}
