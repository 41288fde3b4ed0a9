package org.multifair.search.internal.enumeration;

import org.multifair.model.InputException;

/// Validates the integer bounds of an enumeration.
public final class Ranges {
  private Ranges() {}

  /// Throws [InputException] unless `value`, of the parameter `name`, is from `min` to `max`.
  public static void requireInRange(String name, int value, int min, int max) {
    if (value < min || value > max) {
      throw new InputException(
          "%s must be from %s to %s, but was %s".formatted(name, min, max, value));
    }
  }
}
