package org.multifair.model;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;

/// How a node values a good in a bundle: an [Estimate], or a linear combination of them.
public sealed interface Estimator permits Estimate, MixedEstimate {
  /// Returns the positive factor of each basic estimate in this one.
  Map<Estimate, BigFraction> factors();

  /// Returns the exact estimate of every good by `node`.
  Valuation of(Instance instance, int node);

  /// Returns every node's exact estimates, indexed by node.
  List<Valuation> ofAll(Instance instance, CancellationToken cancellationToken);

  /// Returns every node's estimates in floating point, indexed by node and item.
  ///
  /// @param weights maps a node to its weight
  /// @param rows maps a node to its own row, which is not copied; null for an internal node without
  ///   one
  double[][] approximateAll(
      Hierarchy tree,
      Direction direction,
      IntToDoubleFunction weights,
      IntFunction<double @Nullable []> rows);
}
