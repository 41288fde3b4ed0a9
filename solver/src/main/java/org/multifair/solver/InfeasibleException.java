package org.multifair.solver;

import org.multifair.model.InputException;

/// Thrown if no complete allocation satisfies the instance's limits, so that α is undefined.
public final class InfeasibleException extends InputException {
  private static final long serialVersionUID = 1L;

  private final String reason;

  InfeasibleException(String reason) {
    super("no complete allocation satisfies the limits: " + reason);
    this.reason = reason;
  }

  /// Returns the explanation, such as "the 3 copies of P7 can go to only 2 leaves".
  public String getExplanation() {
    return reason;
  }
}
