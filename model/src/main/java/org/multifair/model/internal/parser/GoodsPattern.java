package org.multifair.model.internal.parser;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Estimator;
import org.multifair.model.Goods;
import org.multifair.model.TreeShape;

/// [Goods] with roles instead of nodes. Each subtype has a keyword in [RuleParser].
sealed interface GoodsPattern {

  /// Returns these goods with `j` bound to `envier` and `k` to `rival`.
  Goods instantiate(TreeShape tree, int envier, int rival);

  boolean usesRole(Role role);

  /// `value(n)`.
  record Received(Role holder) implements GoodsPattern {
    @Override
    public Goods instantiate(TreeShape tree, int envier, int rival) {
      return Goods.receivedBy(holder.resolveNode(tree, envier, rival));
    }

    @Override
    public boolean usesRole(Role role) {
      return holder == role;
    }
  }

  /// `agno(n)`, or `agno(parent outside n)`.
  record Estimated(Estimator estimate, Role holder, @Nullable Role except) implements GoodsPattern {
    @Override
    public Goods instantiate(TreeShape tree, int envier, int rival) {
      OptionalInt excludedNode =
          except == null
              ? OptionalInt.empty()
              : OptionalInt.of(except.resolveNode(tree, envier, rival));
      return new Goods.Estimated(
          estimate, envier, holder.resolveNode(tree, envier, rival), excludedNode);
    }

    @Override
    public boolean usesRole(Role role) {
      return holder == role || except == role;
    }
  }

  /// `mms(agno)`, or for a pair `pmms(agno)`.
  record MaximinShare(Estimator estimate, boolean pairwise) implements GoodsPattern {
    @Override
    public Goods instantiate(TreeShape tree, int envier, int rival) {
      return pairwise
          ? new Goods.MaximinShare(estimate, envier, envier, OptionalInt.of(rival))
          : new Goods.MaximinShare(estimate, envier, tree.parent(envier), OptionalInt.empty());
    }

    @Override
    public boolean usesRole(Role role) {
      return pairwise ? role == Role.J || role == Role.K : role == Role.PARENT;
    }
  }
}
