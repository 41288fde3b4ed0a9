package org.multifair.solver.internal.problem;

import java.util.Locale;

/// Thrown if a component cannot hold a problem. Callers try another component or report it.
public final class TooLargeException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /// Each term costs about 100 bytes on the heap, and several times that inside an engine.
  private static final long MAX_TERMS = Math.min(8_000_000, Runtime.getRuntime().maxMemory() / 250);

  public TooLargeException(String detail) {
    super(detail);
  }

  /// Throws unless a model with `termCount` terms fits in memory.
  public static void checkTermCount(long termCount) {
    if (termCount > MAX_TERMS) {
      throw new TooLargeException(
          String.format(Locale.ROOT, "it exceeds the limit of %,d terms", MAX_TERMS));
    }
  }
}
