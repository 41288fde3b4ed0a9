package org.multifair.solver.internal.branchandcut.lp;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.multifair.solver.internal.branchandcut.rules.CountConstraint;
import org.multifair.solver.internal.branchandcut.rules.CountVariables;
import org.multifair.solver.internal.branchandcut.rules.Cut;
import org.multifair.solver.internal.branchandcut.rules.VariableBounds;
import org.multifair.solver.internal.certificate.Step;

/// The LP of one subproblem, as a dense floating-point tableau for [DualSimplex]. It only guides
/// the search; no verdict depends on it.
///
/// A general LP solver takes about a millisecond to reoptimize. This tableau drops fixed columns
/// and slack cuts, so deep in the search, where most subproblems are, a pivot takes about a
/// microsecond.
///
/// Its variables are the owners' counts, a slack per cut, and the margin. A row expresses one basic
/// variable in terms of the distances of the nonbasic variables from their bounds.
public final class Tableau {
  static final double MAX_MARGIN = 0.25;

  /// The margin's upper bound starts low, since an excessive one leads to nearly singular bases.
  private static final double INITIAL_MARGIN = MAX_MARGIN / 256;

  static final double ZERO_TOLERANCE = 1e-13;
  static final int SLACK = -1;

  /// A cut is kept while its slack is below this fraction of its largest coefficient.
  private static final double MAX_KEPT_SLACK = 0.1;

  private final CountVariables variables;

  final int marginVariable;

  /// By variable, its value while it is nonbasic. Slacks have no entry.
  final double[] nonbasicValues;

  int rowCount;
  double[][] rows = new double[0][];
  double[] values = new double[0];
  int[] basic = new int[0];
  @Nullable Cut[] basicCuts = new Cut[0];

  int columnCount;
  int[] nonbasic = new int[0];
  @Nullable Cut[] nonbasicCuts = new Cut[0];

  /// By nonbasic variable, +1 at its lower bound and -1 at its upper bound.
  int[] directions = new int[0];

  double[] reducedCosts = new double[0];
  double objective;
  private double minMargin;
  private double maxMargin = INITIAL_MARGIN;

  /// After an infeasible run, the row that no pivot could repair, and the sign of its violation.
  int infeasibleRow;

  int infeasibleSign;

  /// Creates an empty tableau.
  public Tableau(CountVariables variables) {
    this.variables = variables;
    marginVariable = variables.getColumnEnd();
    nonbasicValues = new double[marginVariable + 1];
  }

  /// Adds the margin variable at its upper bound, with the objective coefficient 1.
  void addMargin() {
    nonbasicValues[marginVariable] = maxMargin;
    objective += maxMargin;
    addNonbasic(marginVariable, -1, 1);
  }

  /// Appends a column for `variable`; `direction` is as in `directions`.
  void addNonbasic(int variable, int direction, double reducedCost) {
    nonbasic[columnCount] = variable;
    directions[columnCount] = direction;
    reducedCosts[columnCount++] = reducedCost;
  }

  /// Appends a basic `variable`, or the slack of `cut`, and returns its row of `length` zeros.
  double[] addRow(int variable, @Nullable Cut cut, double value, int length) {
    ensureCapacity(rowCount + 1, length);
    if (rows[rowCount] == null || rows[rowCount].length < length) {
      rows[rowCount] = new double[length];
    } else {
      Arrays.fill(rows[rowCount], 0, length, 0);
    }
    basic[rowCount] = variable;
    basicCuts[rowCount] = cut;
    values[rowCount] = value;
    return rows[rowCount++];
  }

  /// Allocates at least `minRows` rows and `length` columns. Growing the columns clears them.
  void ensureCapacity(int minRows, int length) {
    if (rows.length < minRows) {
      rows = Arrays.copyOf(rows, minRows + 16);
      values = Arrays.copyOf(values, rows.length);
      basic = Arrays.copyOf(basic, rows.length);
      basicCuts = Arrays.copyOf(basicCuts, rows.length);
    }
    if (nonbasic.length < length) {
      nonbasic = new int[length];
      nonbasicCuts = new Cut[length];
      directions = new int[length];
      reducedCosts = new double[length];
    }
  }

  /// Overwrites this tableau with `other`, and returns it.
  public Tableau copyFrom(Tableau other) {
    rowCount = other.rowCount;
    columnCount = other.columnCount;
    objective = other.objective;
    minMargin = other.minMargin;
    maxMargin = other.maxMargin;
    ensureCapacity(rowCount, columnCount);
    for (int row = 0; row < rowCount; row++) {
      if (rows[row] == null || rows[row].length < columnCount) {
        rows[row] = Arrays.copyOf(other.rows[row], columnCount);
      } else {
        System.arraycopy(other.rows[row], 0, rows[row], 0, columnCount);
      }
    }
    System.arraycopy(other.values, 0, values, 0, rowCount);
    System.arraycopy(other.basic, 0, basic, 0, rowCount);
    System.arraycopy(other.basicCuts, 0, basicCuts, 0, rowCount);
    System.arraycopy(other.nonbasic, 0, nonbasic, 0, columnCount);
    System.arraycopy(other.nonbasicCuts, 0, nonbasicCuts, 0, columnCount);
    System.arraycopy(other.directions, 0, directions, 0, columnCount);
    System.arraycopy(other.reducedCosts, 0, reducedCosts, 0, columnCount);
    System.arraycopy(other.nonbasicValues, 0, nonbasicValues, 0, nonbasicValues.length);
    variables.meter.addWork(getEntryCount() + 4L * variables.getVariableCount());
    return this;
  }

  public double getObjective() {
    return objective;
  }

  public long getEntryCount() {
    return (long) rowCount * columnCount;
  }

  /// Writes the owners' counts into `point`, and returns the margin.
  double readSolution(double[] point) {
    System.arraycopy(nonbasicValues, 0, point, 0, marginVariable);
    double margin = nonbasicValues[marginVariable];
    for (int row = 0; row < rowCount; row++) {
      if (basic[row] == marginVariable) {
        margin = values[row];
      } else if (basic[row] != SLACK) {
        point[basic[row]] = values[row];
      }
    }
    return margin;
  }

  /// Adds one side of `branch` as a cut, unless the bounds of the columns already enforce it.
  public void addBranch(Step.Branch branch, boolean up) {
    int[] kinds = branch.count().kinds();
    boolean isEnforced =
        kinds.length == 1
            && (variables.getHolder(branch.count().node()) < variables.ownerCount
                || variables.kinds.getCopies(kinds[0]) == 1);
    if (!isEnforced) {
      addCut(CountConstraint.of(branch, up, variables).toCut(variables));
    }
  }

  /// Adds `cut` as a row whose slack is basic, and negative if the current point violates the cut.
  public void addCut(Cut cut) {
    double[] sum = addRow(SLACK, cut, 0, columnCount);
    double value = -(double) cut.bound * cut.scale;
    for (int row = 0; row < rowCount - 1; row++) {
      double factor = getCoefficient(cut, basic[row]);
      if (factor != 0) {
        value += factor * (values[row] - nonbasicValues[basic[row]]);
        addMultiple(sum, rows[row], factor);
      }
    }
    for (int column = 0; column < columnCount; column++) {
      sum[column] += directions[column] * getCoefficient(cut, nonbasic[column]);
    }
    for (int variable = 0; variable <= marginVariable; variable++) {
      if (nonbasicValues[variable] != 0) {
        value += nonbasicValues[variable] * getCoefficient(cut, variable);
      }
    }
    values[rowCount - 1] = value;
    variables.meter.addWork(getEntryCount() / 2 + 12L * marginVariable);
  }

  /// Returns the normalized coefficient in `cut` of `variable`, which may be the margin or a slack.
  private double getCoefficient(Cut cut, int variable) {
    if (variable == SLACK) {
      return 0;
    }
    if (variable == marginVariable) {
      return -cut.marginFactor * cut.scale;
    }
    int owner = variables.holderOf(variable);
    return cut.scale * (double) cut.getCoefficient(owner, variable - variables.indexOf(owner, 0));
  }

  /// Adds `factor` times the row `source` to the row `target`.
  void addMultiple(double[] target, double[] source, double factor) {
    for (int column = 0; column < columnCount; column++) {
      target[column] += factor * source[column];
    }
  }

  /// Returns the cuts with a positive dual value.
  Cut[] getBindingCuts() {
    Cut[] binding = new Cut[columnCount];
    int size = 0;
    for (int column = 0; column < columnCount; column++) {
      Cut cut = nonbasicCuts[column];
      if (cut != null && reducedCosts[column] > CountVariables.TOLERANCE) {
        binding[size++] = cut;
      }
    }
    return Arrays.copyOf(binding, size);
  }

  /// Relaxes the binding `cut` by more than its margin term can require.
  void relaxCut(Cut cut) {
    for (int column = 0; column < columnCount; column++) {
      if (cut.equals(nonbasicCuts[column])) {
        moveNonbasic(column, -(1 + 2 * MAX_MARGIN * cut.marginFactor * cut.scale));
      }
    }
  }

  /// Raises the margin's lower bound from 0 to `lowerBound`.
  void setMinMargin(double lowerBound) {
    minMargin = lowerBound;
    for (int column = 0; column < columnCount; column++) {
      if (nonbasic[column] == marginVariable && directions[column] > 0) {
        moveNonbasic(column, lowerBound);
        nonbasicValues[marginVariable] = lowerBound;
      }
    }
  }

  /// Quadruples the margin's upper bound if it is reached, and returns whether it did.
  boolean raiseMaxMargin() {
    for (int column = 0; column < columnCount && maxMargin < MAX_MARGIN; column++) {
      if (nonbasic[column] == marginVariable && directions[column] < 0) {
        moveNonbasic(column, -3 * maxMargin);
        maxMargin *= 4;
        nonbasicValues[marginVariable] = maxMargin;
        return true;
      }
    }
    return false;
  }

  /// Moves the nonbasic variable in `column` away from its bound by `distance`.
  void moveNonbasic(int column, double distance) {
    for (int row = 0; row < rowCount; row++) {
      values[row] += distance * rows[row][column];
    }
    objective -= distance * reducedCosts[column];
  }

  /// Moves the nonbasic variables to the tightened `bounds`, and removes the fixed ones.
  public void applyBounds(VariableBounds bounds) {
    for (int column = columnCount - 1; column >= 0; column--) {
      int variable = nonbasic[column];
      if (variable != SLACK && variable != marginVariable) {
        int bound = directions[column] > 0 ? bounds.lower[variable] : bounds.upper[variable];
        if (bound != nonbasicValues[variable]) {
          moveNonbasic(column, directions[column] * (bound - nonbasicValues[variable]));
          nonbasicValues[variable] = bound;
        }
        if (bounds.isFixed(variable)) {
          removeColumn(column);
        }
      }
    }
  }

  /// Removes `column` by moving the last column to its index.
  void removeColumn(int column) {
    columnCount--;
    for (int row = 0; row < rowCount; row++) {
      rows[row][column] = rows[row][columnCount];
    }
    nonbasic[column] = nonbasic[columnCount];
    nonbasicCuts[column] = nonbasicCuts[columnCount];
    directions[column] = directions[columnCount];
    reducedCosts[column] = reducedCosts[columnCount];
    variables.meter.addWork(4L * rowCount);
  }

  /// Removes the rows of slack cuts, and of fixed variables that depend on no column.
  public void removeInactiveRows(VariableBounds bounds) {
    for (int row = rowCount - 1; row >= 0; row--) {
      int variable = basic[row];
      boolean isConstant =
          variable != SLACK
              && variable != marginVariable
              && bounds.isFixed(variable)
              && getViolation(row, bounds) == 0
              && isZero(rows[row]);
      if (isConstant) {
        nonbasicValues[variable] = bounds.lower[variable];
      }
      if (isConstant || (variable == SLACK && values[row] > MAX_KEPT_SLACK)) {
        double[] spare = rows[row];
        rows[row] = rows[--rowCount];
        rows[rowCount] = spare;
        values[row] = values[rowCount];
        basic[row] = basic[rowCount];
        basicCuts[row] = basicCuts[rowCount];
      }
    }
  }

  private boolean isZero(double[] row) {
    for (int column = 0; column < columnCount; column++) {
      if (Math.abs(row[column]) > ZERO_TOLERANCE) {
        return false;
      }
    }
    return true;
  }

  /// Returns the signed change that would bring the basic variable of `row` within its bounds.
  double getViolation(int row, VariableBounds bounds) {
    int variable = basic[row];
    double value = values[row];
    double lower = 0;
    double upper = value;
    if (variable == marginVariable) {
      lower = minMargin;
      upper = maxMargin;
    } else if (variable != SLACK) {
      lower = bounds.lower[variable];
      upper = bounds.upper[variable];
    }
    if (value < lower - CountVariables.TOLERANCE) {
      return lower - value;
    }
    return value > upper + CountVariables.TOLERANCE ? upper - value : 0;
  }

  double getSquaredNorm(double[] row) {
    // Four independent accumulators allow instruction-level parallelism.
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int column = columnCount;
    for (; column >= 4; column -= 4) {
      first += row[column - 1] * row[column - 1];
      second += row[column - 2] * row[column - 2];
      third += row[column - 3] * row[column - 3];
      fourth += row[column - 4] * row[column - 4];
    }
    for (; column > 0; column--) {
      first += row[column - 1] * row[column - 1];
    }
    variables.meter.addWork(2L * columnCount);
    return first + second + third + fourth;
  }
}
