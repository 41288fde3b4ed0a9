package org.multifair.model;

/// A bug in multifair itself, such as an answer that failed verification. Never bad input.
public final class DefectException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public DefectException(String message) {
    super(message);
  }
}
