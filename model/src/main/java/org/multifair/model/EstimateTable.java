package org.multifair.model;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/// Computes the exact estimates of one instance on demand, and caches them. Not thread-safe.

public final class EstimateTable {
  private final Instance instance;
  private final CancellationToken cancellationToken;
  private final Map<Estimator, List<Valuation>> cache = new HashMap<>();

  public EstimateTable(Instance instance, CancellationToken cancellationToken) {
    this.instance = instance;
    this.cancellationToken = cancellationToken;
  }

  /// Returns the estimate of every good by node `judge`. The first call for an `estimator` may
  /// compute all nodes, and throws if the token is cancelled.
  public Valuation get(Estimator estimator, int judge) {
    return estimator instanceof Estimate && instance.hierarchy().isLeaf(judge)
        ? instance.utilities(judge)
        : cache
            .computeIfAbsent(estimator, _ -> estimator.ofAll(instance, cancellationToken))
            .get(judge);
  }
}
