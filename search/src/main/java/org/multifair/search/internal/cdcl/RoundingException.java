package org.multifair.search.internal.cdcl;

/// Signals that exact arithmetic contradicts a floating-point result.
final class RoundingException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  RoundingException() {
    super(null, null, false, false);
  }
}
