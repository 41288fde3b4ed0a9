package org.multifair.search.run;

import java.time.Duration;
import java.util.Optional;
import org.multifair.algorithms.Deadline;
import org.multifair.model.CancellationToken;

/// The time limits of a work unit.
///
/// @param cancellationToken cancels the whole run; a unit that it interrupts is unfinished
/// @param timeout applies to each query separately, so a unit with several queries may run longer;
///   empty for no timeout
public record TimeLimits(CancellationToken cancellationToken, Optional<Duration> timeout) {
  public static TimeLimits unlimited() {
    return new TimeLimits(Deadline.never(), Optional.empty());
  }

  /// Returns the token for a query that starts now.
  public CancellationToken createQueryToken() {
    return timeout.map(cancellationToken::withTimeout).orElse(cancellationToken);
  }
}
