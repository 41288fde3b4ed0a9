package org.multifair.algorithms;

import java.time.Duration;
import org.multifair.model.CancellationToken;

/// A root cancellation token, for the time limit of a whole call or run.
public final class Deadline extends CancellationToken {
  private Deadline(Duration timeout) {
    super(timeout);
  }

  /// Returns a new token that only [#cancel] cancels.
  public static Deadline never() {
    return new Deadline(MAX_TIMEOUT);
  }

  /// Returns a new token that is cancelled once `timeout` has elapsed.
  public static Deadline after(Duration timeout) {
    return new Deadline(timeout);
  }
}
