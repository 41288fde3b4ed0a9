package org.multifair.model.internal.parser;

import java.util.OptionalInt;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Amount;
import org.multifair.model.TreeShape;

/// An [Amount.Term] with roles instead of nodes.
record TermPattern(GoodsPattern goods, Amount.Part part, int count, Factor factor) {
  /// A constant, optionally divided by a weight and multiplied by a share.
  record Factor(BigFraction constant, @Nullable Role perWeightOf, @Nullable Role shareOf) {
    static final Factor ONE = of(BigFraction.ONE);

    static Factor of(BigFraction constant) {
      return new Factor(constant, null, null);
    }

    /// Returns the product. A second weight or share is a syntax error at `location`.
    Factor multiply(Factor other, Token location) {
      if (perWeightOf != null && other.perWeightOf != null) {
        throw location.createError("a term is divided by one weight at most; remove one");
      }
      if (shareOf != null && other.shareOf != null) {
        throw location.createError("a term is multiplied by one share at most; remove one");
      }
      return new Factor(
          constant.multiply(other.constant),
          perWeightOf == null ? other.perWeightOf : perWeightOf,
          shareOf == null ? other.shareOf : shareOf);
    }
  }

  TermPattern multiply(Factor other, Token location) {
    return new TermPattern(goods, part, count, factor.multiply(other, location));
  }

  boolean usesRole(Role role) {
    return goods.usesRole(role) || factor.perWeightOf == role || factor.shareOf == role;
  }

  Amount.Term instantiate(TreeShape tree, int envier, int rival) {
    return new Amount.Term(
        goods.instantiate(tree, envier, rival),
        part,
        count,
        factor.constant,
        resolveNode(factor.perWeightOf, tree, envier, rival),
        resolveNode(factor.shareOf, tree, envier, rival));
  }

  private static OptionalInt resolveNode(
      @Nullable Role role, TreeShape tree, int envier, int rival) {
    return role == null
        ? OptionalInt.empty()
        : OptionalInt.of(role.resolveNode(tree, envier, rival));
  }
}
