package org.multifair.solver.internal.branchandcut.rules;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Limit;
import org.multifair.solver.internal.certificate.Premise;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.KindTable;

/// The constraint that the goods of `kinds` at `holder`, weighted by `credits`, total at most
/// `amount` if `upper`, and otherwise at least `amount`.
///
/// @param endOwner the exclusive end of the holder's owners, or one less to omit unallocated goods
@SuppressWarnings("ArrayRecordComponent")
public record CountConstraint(
    int holder,
    int endOwner,
    int[] kinds,
    int[] credits,
    boolean upper,
    long amount,
    Premise premise) {

  /// Returns the constraint of the up or the down side of `branch`.
  public static CountConstraint of(Step.Branch branch, boolean up, CountVariables variables) {
    return of(new Step.Bound(branch.count(), !up, branch.atMost() + (up ? 1 : 0)), variables);
  }

  public static CountConstraint of(Step.Bound bound, CountVariables variables) {
    Step.GoodCount count = bound.count();
    int holder = variables.getHolder(count.node());
    int[] kinds =
        count.isSize() ? IntStream.range(0, variables.kindCount).toArray() : count.kinds();
    int[] ones = new int[kinds.length];
    Arrays.fill(ones, 1);
    Premise premise = new Premise.CountBound(count, bound.upper());
    return new CountConstraint(
        holder, variables.endOwner[holder], kinds, ones, bound.upper(), bound.amount(), premise);
  }

  /// Returns the constraint of `side` at `node`, one of its limit's nodes.
  static CountConstraint of(KindTable.LimitSide side, int node, CountVariables variables) {
    int end = variables.tree.leafIndex(node) + variables.tree.leafCount(node);
    Premise premise = new Premise.LimitBound(node, side.limit(), side.upper());
    return new CountConstraint(
        variables.getHolder(node),
        end,
        side.kinds(),
        side.credits(),
        side.upper(),
        side.amount(),
        premise);
  }

  /// Returns the instance's limits, except those that [VariableBounds] already enforces.
  public static List<CountConstraint> ofLimits(CountVariables variables) {
    List<CountConstraint> constraints = new ArrayList<>();
    for (KindTable.LimitSide side : variables.kinds.getLimitSides()) {
      boolean isSingleKind = side.kinds().length == 1;
      if (!isSingleKind || side.limit().node() != Limit.EACH_LEAF) {
        Arrays.stream(side.limit().nodes(variables.tree))
            .forEach(node -> constraints.add(of(side, node, variables)));
      }
    }
    return constraints;
  }

  /// Returns the constraint that must hold before adding `totalChange`, for this one to hold after.
  CountConstraint shiftBy(long totalChange) {
    return new CountConstraint(
        holder, endOwner, kinds, credits, upper, amount - totalChange, premise);
  }

  /// Returns the amount by which `point` violates this constraint; not positive if it does not.
  public double computeViolation(CountVariables variables, double[] point) {
    double total = 0;
    for (int i = 0; i < kinds.length; i++) {
      total += credits[i] * point[variables.indexOf(holder, kinds[i])];
      if (endOwner < variables.endOwner[holder]) {
        total -= credits[i] * point[variables.indexOf(endOwner, kinds[i])];
      }
    }
    return upper ? total - (double) amount : (double) amount - total;
  }

  /// Returns whether every allocation within `bounds` violates this constraint.
  public boolean isViolatedIn(VariableBounds bounds) {
    return upper ? boundTotal(bounds, false) > amount : boundTotal(bounds, true) < amount;
  }

  /// Returns whether every allocation within `bounds` satisfies this constraint.
  boolean isEntailedBy(VariableBounds bounds) {
    return upper ? boundTotal(bounds, true) <= amount : boundTotal(bounds, false) >= amount;
  }

  /// Returns an upper bound on the weighted total if `fromAbove`, and otherwise a lower bound.
  private long boundTotal(VariableBounds bounds, boolean fromAbove) {
    CountVariables variables = bounds.variables;
    long total = 0;
    for (int i = 0; i < kinds.length; i++) {
      long goodCount =
          (fromAbove ? bounds.upper : bounds.lower)[variables.indexOf(holder, kinds[i])];
      if (endOwner < variables.endOwner[holder]) {
        goodCount -=
            (fromAbove ? bounds.lower : bounds.upper)[variables.indexOf(endOwner, kinds[i])];
      }
      total += credits[i] * goodCount;
    }
    return total;
  }

  /// Returns this constraint as a cut on the owners' counts, scaled by a power of two.
  public Cut toCut(CountVariables variables) {
    long maxTotal = 0;
    for (int i = 0; i < kinds.length; i++) {
      maxTotal += (long) credits[i] * variables.kinds.getCopies(kinds[i]);
    }
    long largest = Math.max(Math.max(maxTotal, amount), variables.instance.itemCount());
    int exponent = Cut.MAX_BITS - BigInteger.valueOf(largest).bitLength();
    long unit = upper ? -(1L << exponent) : 1L << exponent;
    long[] row = new long[variables.kindCount];
    for (int i = 0; i < kinds.length; i++) {
      row[kinds[i]] = unit * credits[i];
    }
    long[] @Nullable [] rows = new long[variables.ownerCount][];
    Arrays.fill(rows, variables.firstOwner[holder], endOwner, row);
    return new Cut(rows, unit * amount, premise, exponent, null);
  }
}
