package org.multifair.algorithms.localsearch;

import static org.multifair.algorithms.localsearch.Exchange.NO_ITEM;

import org.jspecify.annotations.Nullable;
import org.multifair.model.Amount;
import org.multifair.model.Hierarchy;

/// The sum and the extreme values of one `Goods` expression in a [MutableAllocation].
final class GoodsAggregate {
  /// An exchange removes at most two distinct values, and adds at most two.
  private static final int MAX_CHANGED_VALUES = 2;

  final int holder;

  /// The node whose bundle is excluded from the holder's, or -1.
  final int excludedNode;

  /// Per item; null if each good counts at the utility of the leaf that receives it.
  private final double @Nullable [] judgeEstimates;

  private final double[][] utilities;
  private final Hierarchy tree;
  private final MutableAllocation allocation;

  private TopValues highest = new TopValues(0);

  private TopValues negatedLowest = new TopValues(0);
  private double sum;
  private int goodCount;

  /// The values that the exchange under evaluation removes and adds.
  private final TopValues removed = new TopValues(MAX_CHANGED_VALUES);

  private final TopValues added = new TopValues(MAX_CHANGED_VALUES);
  private int goodCountDelta;

  GoodsAggregate(
      int holder,
      int excludedNode,
      double @Nullable [] judgeEstimates,
      double[][] utilities,
      MutableAllocation allocation) {
    this.holder = holder;
    this.excludedNode = excludedNode;
    this.judgeEstimates = judgeEstimates;
    this.utilities = utilities;
    this.allocation = allocation;
    tree = allocation.getInstance().hierarchy();
  }

  boolean isReceived() {
    return judgeEstimates == null;
  }

  /// Retains enough extreme values to evaluate `term` after any exchange.
  void ensureCapacity(Amount.Term term) {
    int capacity =
        Math.min(term.count(), allocation.getInstance().itemCount()) + MAX_CHANGED_VALUES;
    if (term.count() > 0 && term.part().selectsHighest() && capacity > highest.getCapacity()) {
      highest = new TopValues(capacity);
    } else if (term.count() > 0
        && !term.part().selectsHighest()
        && capacity > negatedLowest.getCapacity()) {
      negatedLowest = new TopValues(capacity);
    }
  }

  /// Recomputes the aggregate from scratch, so that rounding errors do not accumulate.
  void recompute() {
    sum = 0;
    goodCount = 0;
    highest.clear();
    negatedLowest.clear();
    for (int position = 0; position < allocation.getItemCount(holder); position++) {
      int itemIndex = allocation.getItem(holder, position);
      if (judgeEstimates != null) {
        addCopies(
            judgeEstimates[itemIndex],
            allocation.getHeldCopyCount(holder, itemIndex)
                - (excludedNode < 0 ? 0 : allocation.getCopyCount(excludedNode, itemIndex)));
      } else if (allocation.getOwnerCount(itemIndex) == 1) {
        addCopies(
            getItemValue(itemIndex, allocation.getOwner(itemIndex, 0)),
            allocation.getHeldCopyCount(holder, itemIndex));
      } else {
        addReceivedCopies(itemIndex);
      }
    }
  }

  private void addReceivedCopies(int itemIndex) {
    int end = allocation.countOwnersBefore(tree.end(holder), itemIndex);
    for (int position = allocation.countOwnersBefore(holder, itemIndex);
        position < end;
        position++) {
      int owner = allocation.getOwner(itemIndex, position);
      addCopies(getItemValue(itemIndex, owner), allocation.getOwnedCopyCount(owner, itemIndex));
    }
  }

  private void addCopies(double value, int copies) {
    if (copies > 0) {
      sum += value * copies;
      goodCount += copies;
      highest.addCopies(value, copies);
      negatedLowest.addCopies(-value, copies);
    }
  }

  private double getItemValue(int itemIndex, int leaf) {
    return judgeEstimates != null
        ? judgeEstimates[itemIndex]
        : tree.isLeaf(leaf) ? utilities[leaf][itemIndex] : 0;
  }

  private boolean includesOwner(int leaf) {
    return tree.contains(holder, leaf) && (excludedNode < 0 || !tree.contains(excludedNode, leaf));
  }

  /// Returns the value of `part` with `count` extreme goods, after `exchange` if that is not null.
  double evaluatePart(Amount.Part part, int count, @Nullable Exchange exchange) {
    removed.clear();
    added.clear();
    goodCountDelta = 0;
    // With `count` 0, the part needs no extreme values.
    int sign = count == 0 ? 0 : part.selectsHighest() ? 1 : -1;
    double total = sum;
    if (exchange != null) {
      total +=
          recordTransfer(
              exchange.item(), exchange.copies(), exchange.giver(), exchange.taker(), sign);
      total +=
          recordTransfer(
              exchange.returnItem(),
              exchange.returnCopies(),
              exchange.taker(),
              exchange.giver(),
              sign);
    }
    int newGoodCount = goodCount + goodCountDelta;
    if (newGoodCount <= count) {
      return part.dropsSelected() || newGoodCount == 0 ? 0 : total;
    }
    double extremeSum =
        count == 0
            ? 0
            : sign
                * (part.selectsHighest() ? highest : negatedLowest)
                    .sumHighest(count, removed, added);
    double value = part.dropsSelected() ? total - extremeSum : extremeSum;
    return value > sum * CostTable.RELATIVE_TOLERANCE ? value : 0;
  }

  /// Records a hypothetical transfer in `removed` and `added`, and returns the change in the sum.
  private double recordTransfer(int itemIndex, int copies, int giver, int taker, int sign) {
    double delta = 0;
    if (itemIndex != NO_ITEM && includesOwner(giver)) {
      delta -= recordCopies(removed, getItemValue(itemIndex, giver), copies, sign);
      goodCountDelta -= copies;
    }
    if (itemIndex != NO_ITEM && includesOwner(taker)) {
      delta += recordCopies(added, getItemValue(itemIndex, taker), copies, sign);
      goodCountDelta += copies;
    }
    return delta;
  }

  /// Adds the copies to `changes` unless `sign` is 0, and returns their total value.
  private static double recordCopies(TopValues changes, double value, int copies, int sign) {
    if (sign != 0) {
      changes.addCopies(sign * value, copies);
    }
    return value * copies;
  }
}
