package org.multifair.model;

/// Selects the good that is removed from the envied bundle, ranked by the envier's estimate.
public enum Relaxation {
  /// Removes no good.
  WEF("wef"),
  /// Removes the highest good.
  WEF1("wef1"),
  /// Removes the lowest good, even one of value 0.
  WEFX("wefx");

  private final String id;

  Relaxation(String id) {
    this.id = id;
  }

  /// Returns the value of `envied` after the removal.
  Amount toRelaxedAmount(Goods envied) {
    return switch (this) {
      case WEF -> envied.total();
      case WEF1 -> envied.withoutHighest(1);
      case WEFX -> envied.withoutLowest(1);
    };
  }

  /// Returns `wef`, `wef1` or `wefx`.
  @Override
  public String toString() {
    return id;
  }
}
