package org.multifair.algorithms.localsearch;

/// A local search neighborhood: generates moves, and accepts or rejects them.
sealed interface Neighborhood permits ExchangeNeighborhood, ParetoNeighborhood {
  /// Samples moves, and applies those that pass the Metropolis criterion at `temperature`. `table`
  /// must have a violated row.
  ///
  /// @return whether the allocation changed
  boolean tryMoves(CostTable table, double temperature);
}
