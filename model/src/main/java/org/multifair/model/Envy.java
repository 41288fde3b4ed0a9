package org.multifair.model;

import java.util.OptionalInt;
import org.apache.commons.numbers.fraction.BigFraction;

/// An evaluated comparison: the values of both sides of the inequality `own >= envied`.
///
/// For a [Condition] that is not a [Notion], they are the sides of the [Comparison]'s best
/// alternative. For chores they are exchanged: `own` is the estimate of the rival's bundle, and
/// `envied` is the envier's cost without `dropped`.
///
/// @param envier the node that compares
/// @param rival the node that it is compared with
/// @param own the value that the envier receives, divided by its weight
/// @param envied its estimate of the rival's bundle without `dropped`, divided by the rival's
///   weight
/// @param dropped the good that the relaxation removes, if any; the lowest index on a tie
public record Envy(
    int envier, int rival, BigFraction own, BigFraction envied, OptionalInt dropped) {
  public Alpha alpha() {
    return Alpha.ratio(own, envied);
  }

  public boolean isViolation() {
    return own.compareTo(envied) < 0;
  }
}
