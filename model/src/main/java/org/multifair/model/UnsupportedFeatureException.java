package org.multifair.model;

/// Well-formed input that the requested algorithm, engine or proof method does not support.
public class UnsupportedFeatureException extends InputException {
  private static final long serialVersionUID = 1L;

  public UnsupportedFeatureException(String reason) {
    super(reason);
  }
}
