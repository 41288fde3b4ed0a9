package org.multifair.solver.internal.branchandcut.rules;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.multifair.model.Hierarchy;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.KindTable;

/// The domain of a subproblem: a lower and an upper bound on each of the [CountVariables].
public final class VariableBounds {
  public final CountVariables variables;
  public final int[] lower;
  public final int[] upper;

  /// The branching constraints on sums of several kinds, which bound no single variable.
  public final List<CountConstraint> jointConstraints = new ArrayList<>();

  private boolean empty;

  /// Creates the root bounds, which admit every allocation within the limits.
  public VariableBounds(CountVariables variables) {
    this.variables = variables;
    lower = new int[variables.getVariableCount()];
    upper = new int[variables.getVariableCount()];
    for (int kindIndex = 0; kindIndex <= variables.kindCount; kindIndex++) {
      int total =
          kindIndex < variables.kindCount
              ? variables.kinds.getCopies(kindIndex)
              : variables.instance.itemCount();
      for (int holder = 0; holder < variables.holderCount; holder++) {
        upper[variables.indexOf(holder, kindIndex)] = total;
      }
      lower[variables.indexOf(variables.root, kindIndex)] = total;
    }
    for (KindTable.LimitSide side : variables.kinds.getLimitSides()) {
      for (int node : side.limit().nodes(variables.tree)) {
        // The root's counts include the unallocated goods, to which no limit applies.
        if (side.kinds().length > 0 && (node != Hierarchy.ROOT || !variables.isPartial)) {
          applyLimit(variables.getHolder(node), side);
        }
      }
    }
    IntStream.rangeClosed(0, variables.kindCount).forEach(this::propagateSums);
  }

  public VariableBounds(VariableBounds other) {
    variables = other.variables;
    lower = other.lower.clone();
    upper = other.upper.clone();
    jointConstraints.addAll(other.jointConstraints);
    empty = other.empty;
  }

  /// Tightens the bounds of `holder` that `side` implies for single variables.
  private void applyLimit(int holder, KindTable.LimitSide side) {
    int[] kinds = side.kinds();
    for (int index = 0; side.upper() && index < kinds.length; index++) {
      tightenBound(
          variables.indexOf(holder, kinds[index]), true, side.amount() / side.credits()[index]);
    }
    if (!side.upper() && kinds.length == 1) {
      tightenBound(variables.indexOf(holder, kinds[0]), false, side.getGoodCountBound());
    }
    if (!side.upper() || kinds.length == variables.kindCount) {
      tightenBound(variables.sizeIndexOf(holder), side.upper(), side.getGoodCountBound());
    }
  }

  /// Returns whether the bounds contradict each other. The propagators require that they do not.
  public boolean isEmpty() {
    return empty;
  }

  public boolean isFixed(int variable) {
    return lower[variable] == upper[variable];
  }

  /// Returns the branch on `variable`, which includes each twin of its node with equal bounds.
  public Step.Branch createBranch(int variable, int atMost) {
    Step.GoodCount count = variables.toGoodCount(variable);
    List<Integer> twins = new ArrayList<>();
    for (int twin : variables.findTwins(count.node())) {
      if (haveSameBounds(count.node(), twin)) {
        twins.add(twin);
      }
    }
    return new Step.Branch(count, atMost, twins);
  }

  /// Returns whether the two subtrees have equal bounds, and no joint constraint.
  private boolean haveSameBounds(int node, int twin) {
    for (int offset = 0; node + offset < variables.tree.end(node); offset++) {
      int first = variables.getHolder(node + offset);
      int second = variables.getHolder(twin + offset);
      if (!haveSameRow(lower, first, second)
          || !haveSameRow(upper, first, second)
          || jointConstraints.stream()
              .anyMatch(joint -> joint.holder() == first || joint.holder() == second)) {
        return false;
      }
    }
    return true;
  }

  private boolean haveSameRow(int[] bounds, int first, int second) {
    return Arrays.equals(
        bounds,
        variables.indexOf(first, 0),
        variables.indexOf(first + 1, 0),
        bounds,
        variables.indexOf(second, 0),
        variables.indexOf(second + 1, 0));
  }

  /// Restricts the bounds to the up or the down side of `branch`.
  public void applyBranch(Step.Branch branch, boolean up) {
    Step.GoodCount count = branch.count();
    if (count.kinds().length > 1) {
      jointConstraints.add(CountConstraint.of(branch, up, variables));
      return;
    }
    int kindIndex = variables.kindOf(variables.indexOf(count));
    tightenBound(variables.indexOf(count), !up, branch.atMost() + (up ? 1 : 0));
    for (int twin : up ? List.<Integer>of() : branch.twins()) {
      tightenBound(variables.indexOf(variables.getHolder(twin), kindIndex), true, branch.atMost());
    }
    propagateSums(kindIndex);
  }

  /// Applies `bounds`, each of which must be on a single variable, and propagates them.
  public void tighten(List<Step.Bound> bounds) {
    BitSet kinds = new BitSet();
    for (Step.Bound bound : bounds) {
      int variable = variables.indexOf(bound.count());
      tightenBound(variable, bound.upper(), bound.amount());
      kinds.set(variables.kindOf(variable));
    }
    for (int kindIndex = kinds.nextSetBit(0);
        kindIndex >= 0;
        kindIndex = kinds.nextSetBit(kindIndex + 1)) {
      propagateSums(kindIndex);
    }
  }

  private void tightenBound(int variable, boolean isUpper, int amount) {
    if (isUpper) {
      upper[variable] = Math.min(upper[variable], amount);
    } else {
      lower[variable] = Math.max(lower[variable], amount);
    }
    empty |= lower[variable] > upper[variable];
  }

  /// Propagates, for one kind, that each holder's count is the sum of its children's counts.
  private void propagateSums(int kindIndex) {
    for (int holder = variables.ownerCount; holder < variables.holderCount && !empty; holder++) {
      long minSum = 0;
      long maxSum = 0;
      for (int child : variables.children[holder]) {
        minSum += lower[variables.indexOf(child, kindIndex)];
        maxSum += upper[variables.indexOf(child, kindIndex)];
      }
      int sumVariable = variables.indexOf(holder, kindIndex);
      empty = minSum > upper[sumVariable] || maxSum < lower[sumVariable];
      lower[sumVariable] = (int) Math.max(lower[sumVariable], minSum);
      upper[sumVariable] = (int) Math.min(upper[sumVariable], maxSum);
    }
    for (int holder = variables.root; holder >= variables.ownerCount && !empty; holder--) {
      long upperSlack = upper[variables.indexOf(holder, kindIndex)];
      long lowerSlack = -lower[variables.indexOf(holder, kindIndex)];
      for (int child : variables.children[holder]) {
        upperSlack -= lower[variables.indexOf(child, kindIndex)];
        lowerSlack += upper[variables.indexOf(child, kindIndex)];
      }
      for (int child : variables.children[holder]) {
        int childVariable = variables.indexOf(child, kindIndex);
        int minSum = lower[childVariable];
        lower[childVariable] = (int) Math.max(minSum, upper[childVariable] - lowerSlack);
        upper[childVariable] = (int) Math.min(upper[childVariable], minSum + upperSlack);
      }
    }
  }

  /// Returns the columns with a positive upper bound, in ascending order.
  public int[] getActiveColumns() {
    int[] active = new int[variables.getColumnEnd()];
    int size = 0;
    for (int owner = 0; owner < variables.ownerCount; owner++) {
      for (int column = variables.indexOf(owner, 0);
          column < variables.sizeIndexOf(owner);
          column++) {
        active[size] = column;
        size += upper[column] > 0 ? 1 : 0;
      }
    }
    return Arrays.copyOf(active, size);
  }
}
