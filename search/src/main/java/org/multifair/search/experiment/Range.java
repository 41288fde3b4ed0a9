package org.multifair.search.experiment;

/// An interval around a statistic.
public record Range(double low, double high) {
  public double getMidpoint() {
    return (low + high) / 2;
  }
}
