package org.multifair.model.conditions;

import java.util.List;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.TreeShape;

/// The condition without constraints, so that an objective can range over all the allocations.
record AnyAllocation() implements Condition {
  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public List<Comparison> comparisons(TreeShape tree, int node) {
    return List.of();
  }

  @Override
  public String title() {
    return "acceptable (no fairness asked for)";
  }

  @Override
  public String toString() {
    return "any";
  }
}
