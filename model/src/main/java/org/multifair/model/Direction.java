package org.multifair.model;

import org.apache.commons.numbers.fraction.BigFraction;

/// Whether an instance's numbers are utilities of goods or costs of chores. Every rule that depends
/// on whether more is better asks this type.

public enum Direction {
  /// A higher value is better.
  GOODS("goods", 1),

  /// A lower value is better.
  CHORES("chores", -1);

  private final String id;
  private final int sign;

  Direction(String id, int sign) {
    this.id = id;
    this.sign = sign;
  }

  /// Returns the factor, 1 or -1, that turns a value into a number to maximize.
  public int getSign() {
    return sign;
  }

  /// Returns `value` times [#getSign].
  public BigFraction applySign(BigFraction value) {
    return sign > 0 ? value : value.negate();
  }

  /// Returns a positive number if the value `first` is better than `second`, and 0 on a tie.
  public int compare(BigFraction first, BigFraction second) {
    return sign > 0 ? first.compareTo(second) : second.compareTo(first);
  }

  /// Returns the estimate that is the maximum over a node's leaves.
  public Estimate getHighestEstimate() {
    return this == GOODS ? Estimate.OPT : Estimate.PESS;
  }

  /// Returns the estimate that is the minimum over a node's leaves.
  public Estimate getLowestEstimate() {
    return this == GOODS ? Estimate.PESS : Estimate.OPT;
  }

  /// Returns `goods` or `chores`.
  @Override
  public String toString() {
    return id;
  }
}
