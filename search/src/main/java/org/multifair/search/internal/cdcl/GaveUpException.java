package org.multifair.search.internal.cdcl;

/// Ends a search without an answer while time remains for another method: floating point was too
/// imprecise, or the caller's stall limit was reached.
public final class GaveUpException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public GaveUpException() {
    super(null, null, false, false);
  }
}
