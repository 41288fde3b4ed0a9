package org.multifair.model;

import java.util.Arrays;
import java.util.List;

/// A [Notion] applied to chores: the envier drops a chore from its own bundle, at its real cost,
/// and compares the rest with its estimate of the sibling's whole bundle.
///
/// It is not a [Notion], so that no fast path for goods can take it for one.

public record ChoreNotion(Notion notion) implements Condition {
  @Override
  public List<Comparison> comparisons(TreeShape tree, int node) {
    Amount cost = notion.relaxation().toRelaxedAmount(Goods.receivedBy(node)).perWeight(node);
    return Arrays.stream(tree.siblings(node))
        .mapToObj(rival ->
            Comparison.of(
                node,
                rival,
                Goods.estimated(notion.estimate(), node, rival).total().perWeight(rival),
                cost))
        .toList();
  }

  @Override
  public Condition forDirection(Direction direction) {
    return notion.forDirection(direction);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public String title() {
    return notion.title();
  }

  @Override
  public String toString() {
    return notion.toString();
  }
}
