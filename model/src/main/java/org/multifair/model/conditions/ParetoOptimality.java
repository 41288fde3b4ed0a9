package org.multifair.model.conditions;

import java.util.List;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.TreeShape;

/// Requires that no complete allocation within the limits is better for one leaf and worse for
/// none.
record ParetoOptimality() implements Condition {
  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public List<Comparison> comparisons(TreeShape tree, int node) {
    return List.of();
  }

  @Override
  public boolean needsParetoOptimality() {
    return true;
  }

  @Override
  public String title() {
    return "Pareto optimal";
  }

  @Override
  public String toString() {
    return "po";
  }
}
