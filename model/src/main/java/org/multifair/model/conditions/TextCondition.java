package org.multifair.model.conditions;

import java.util.List;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.TreeShape;
import org.multifair.model.internal.parser.NotionRule;

/// A condition defined by a parsed rule. The language cannot refer to the order of children, which
/// hunts and proofs assume of every condition in this package.
///
/// @param choreRule the rule for chores, which only a built-in notion has apart from `rule`
record TextCondition(
    String name, String title, NotionRule rule, NotionRule choreRule, boolean builtIn)
    implements Condition {
  @Override
  public Condition forDirection(Direction direction) {
    return direction == Direction.GOODS
        ? this
        : new TextCondition(name, title, choreRule, choreRule, builtIn);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public List<Comparison> comparisons(TreeShape tree, int node) {
    return rule.createComparisons(tree, node);
  }

  @Override
  public String toString() {
    return name;
  }
}
