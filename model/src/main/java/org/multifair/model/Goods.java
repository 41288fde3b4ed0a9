package org.multifair.model;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;

/// A set of goods in an allocation, with a value for each. An [Amount] is built from these.
public sealed interface Goods {
  /// Returns the node whose bundle has the goods. The root's includes the unallocated ones.
  int holder();

  /// Returns the bundle of `node`, each good valued at its owner's utility, or 0 if unallocated.
  static Received receivedBy(int node) {
    return new Received(node);
  }

  /// Returns the bundle of `holder`, each good valued at the `estimate` of node `judge`.
  static Estimated estimated(Estimator estimate, int judge, int holder) {
    return new Estimated(estimate, judge, holder, OptionalInt.empty());
  }

  /// See [#receivedBy].
  record Received(int holder) implements Goods {}

  /// See [#estimated].
  ///
  /// @param except a node below the holder, whose bundle is left out
  record Estimated(Estimator estimate, int judge, int holder, OptionalInt except) implements Goods {
    /// Returns these goods without the bundle of `node`, which must be a descendant of the holder.
    public Estimated outside(int node) {
      return new Estimated(estimate, judge, holder, OptionalInt.of(node));
    }
  }

  /// The maximum, over all partitions, of the minimum value per weight of a part. For chores it is
  /// the minimax share: the minimum of the maximum. It counts as one good. Engines take it on the
  /// `due` side for goods, and on the `own` side for chores. Computing it can take exponential
  /// time.
  ///
  /// @param with a sibling of the holder, if the union of their bundles is partitioned between
  ///   them; otherwise the holder's bundle is partitioned among its children. Limits do not apply.
  record MaximinShare(Estimator estimate, int judge, int holder, OptionalInt with)
      implements Goods {
    /// Returns the nodes whose bundles are partitioned.
    public IntStream holders() {
      return IntStream.concat(IntStream.of(holder), with.stream());
    }

    /// Returns the nodes that each receive one part.
    public IntStream sharers(TreeShape tree) {
      return with.isPresent() ? holders() : Arrays.stream(tree.children(holder));
    }
  }

  /// Returns the value of all the goods.
  default Amount total() {
    return withoutHighest(0);
  }

  /// Returns the value of the `count` highest goods, or of all if there are fewer.
  default Amount highest(int count) {
    return toAmount(Amount.Part.HIGHEST, count);
  }

  /// Returns the value of the `count` lowest goods, or of all if there are fewer.
  default Amount lowest(int count) {
    return toAmount(Amount.Part.LOWEST, count);
  }

  /// Returns the value of all but the `count` highest goods.
  default Amount withoutHighest(int count) {
    return toAmount(Amount.Part.WITHOUT_HIGHEST, count);
  }

  /// Returns the value of all but the `count` lowest goods, which may have value 0.
  default Amount withoutLowest(int count) {
    return toAmount(Amount.Part.WITHOUT_LOWEST, count);
  }

  private Amount toAmount(Amount.Part part, int count) {
    OptionalInt none = OptionalInt.empty();
    return new Amount(List.of(new Amount.Term(this, part, count, BigFraction.ONE, none, none)));
  }
}
