package org.multifair.solver.internal.branchandcut.lp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.multifair.solver.internal.branchandcut.rules.Cut;
import org.multifair.solver.internal.branchandcut.rules.LagrangianBound;
import org.multifair.solver.internal.branchandcut.rules.VariableBounds;

/// The bounded-variable dual simplex method on a dense [Tableau]; a pivot costs O(rows · columns).
public record DualSimplex(Tableau tableau, VariableBounds bounds) {
  private static final double MIN_PIVOT = 1e-6;
  private static final double COST_TOLERANCE = 1e-11;

  /// A smaller violation that no pivot can repair is treated as rounding error.
  private static final double MAX_DRIFT = 1e-8;

  /// The reason why a run stopped.
  public enum Status {
    OPTIMAL,
    BELOW_CUTOFF,
    INFEASIBLE,
    UNFINISHED
  }

  /// A cut and its Lagrange multiplier, relative to the unnormalized cut.
  record Dual(Cut cut, double multiplier) {}

  /// Pivots until the point is feasible or the objective is below `cutoff`, up to `maxPivots`.
  Status run(double cutoff, int maxPivots) {
    for (int pivotCount = 0; tableau.objective >= cutoff; pivotCount++) {
      int row = selectLeavingRow();
      if (row < 0 || pivotCount == maxPivots) {
        return row < 0 ? Status.OPTIMAL : Status.UNFINISHED;
      }
      double violation = tableau.getViolation(row, bounds);
      int sign = violation > 0 ? 1 : -1;
      int column = selectEnteringColumn(tableau.rows[row], sign);
      if (column >= 0) {
        pivot(row, column, violation);
      } else if (Math.abs(violation) < MAX_DRIFT) {
        tableau.values[row] += violation;
      } else {
        tableau.infeasibleRow = row;
        tableau.infeasibleSign = sign;
        return Status.INFEASIBLE;
      }
    }
    return Status.BELOW_CUTOFF;
  }

  /// Returns the violated row with the steepest edge, or -1.
  private int selectLeavingRow() {
    int leaving = -1;
    double steepest = 0;
    for (int row = 0; row < tableau.rowCount; row++) {
      double violation = tableau.getViolation(row, bounds);
      if (violation * violation > steepest) {
        double slope = violation * violation / (1 + tableau.getSquaredNorm(tableau.rows[row]));
        if (slope > steepest) {
          steepest = slope;
          leaving = row;
        }
      }
    }
    return leaving;
  }

  /// Applies Harris's ratio test: returns the largest pivot among the near-minimal ratios, or -1.
  private int selectEnteringColumn(double[] row, int sign) {
    double[] reducedCosts = tableau.reducedCosts;
    double maxRatio = Double.MAX_VALUE;
    for (int column = 0; column < tableau.columnCount; column++) {
      double rate = sign * row[column];
      if (reducedCosts[column] + COST_TOLERANCE < maxRatio * rate && rate > MIN_PIVOT) {
        maxRatio = (Math.max(0, reducedCosts[column]) + COST_TOLERANCE) / rate;
      }
    }
    int entering = -1;
    double largest = MIN_PIVOT;
    for (int column = 0; column < tableau.columnCount; column++) {
      double rate = sign * row[column];
      if (reducedCosts[column] <= maxRatio * rate && rate > largest) {
        largest = rate;
        entering = column;
      }
    }
    return entering;
  }

  /// Exchanges the basic variable of `row`, which must change by `violation`, with that of
  /// `column`.
  private void pivot(int row, int column, double violation) {
    Tableau lp = tableau;
    double[] pivotRow = lp.rows[row];
    double rate = pivotRow[column];
    int leaving = lp.basic[row];
    int direction = violation > 0 ? 1 : -1;
    lp.reducedCosts[column] = Math.max(0, lp.reducedCosts[column]);
    lp.moveNonbasic(column, violation / rate);
    if (leaving != Tableau.SLACK) {
      lp.nonbasicValues[leaving] =
          leaving == lp.marginVariable ? lp.values[row] : Math.rint(lp.values[row]);
    }
    // Rewrite the pivot row to express the entering variable.
    scaleRow(pivotRow, -1 / rate);
    pivotRow[column] = direction / rate;
    int updatedRows = 0;
    for (int other = 0; other < lp.rowCount; other++) {
      updatedRows +=
          other == row
              ? 0
              : eliminateColumn(lp.rows[other], pivotRow, column, Tableau.ZERO_TOLERANCE);
    }
    eliminateColumn(lp.reducedCosts, pivotRow, column, 0);
    if (lp.directions[column] < 0) {
      scaleRow(pivotRow, -1);
    }
    Cut leavingCut = lp.basicCuts[row];
    double startValue =
        lp.nonbasic[column] == Tableau.SLACK ? 0 : lp.nonbasicValues[lp.nonbasic[column]];
    lp.values[row] = startValue + lp.directions[column] * violation / rate;
    lp.basic[row] = lp.nonbasic[column];
    lp.basicCuts[row] = lp.nonbasicCuts[column];
    lp.nonbasic[column] = leaving;
    lp.nonbasicCuts[column] = leavingCut;
    lp.directions[column] = direction;
    if (leaving != Tableau.SLACK && leaving != lp.marginVariable && bounds.isFixed(leaving)) {
      lp.removeColumn(column);
    }
    bounds.variables.meter.addWork(
        (updatedRows + 20L) * (lp.columnCount + 30L) + 20L * lp.rowCount);
  }

  private void scaleRow(double[] row, double factor) {
    for (int column = 0, width = tableau.columnCount; column < width; column++) {
      row[column] *= factor;
    }
  }

  /// Eliminates `column` from `row` by `pivotRow`. Returns 1 if that took a row operation, or 0.
  private int eliminateColumn(double[] row, double[] pivotRow, int column, double tolerance) {
    double factor = row[column];
    row[column] = 0;
    if (Math.abs(factor) <= tolerance) {
      return 0;
    }
    tableau.addMultiple(row, pivotRow, factor);
    return 1;
  }

  /// Applies iterative refinement to the Farkas ray of an infeasible run: in the exact `sum`, the
  /// basic columns of one kind should have equal coefficients.
  void refineMultipliers(LagrangianBound sum) {
    double[] multipliers = tableau.rows[tableau.infeasibleRow];
    for (int column = 0; column < tableau.columnCount; column++) {
      multipliers[column] =
          tableau.infeasibleSign * multipliers[column] < 0 ? multipliers[column] : 0;
    }
    int[] firstColumns = new int[bounds.variables.kindCount];
    Arrays.fill(firstColumns, -1);
    for (int row = 0; row < tableau.rowCount; row++) {
      int variable = tableau.basic[row];
      if (row != tableau.infeasibleRow
          && variable != Tableau.SLACK
          && variable != tableau.marginVariable
          && bounds.upper[variable] > 0) {
        int kindIndex = bounds.variables.kindOf(variable);
        firstColumns[kindIndex] = firstColumns[kindIndex] < 0 ? variable : firstColumns[kindIndex];
        tableau.addMultiple(
            multipliers,
            tableau.rows[row],
            tableau.infeasibleSign * sum.subtractCoefficients(variable, firstColumns[kindIndex]));
      }
    }
  }

  /// Returns the cuts with positive multipliers: the dual solution, or a Farkas ray if infeasible.
  static List<Dual> getDuals(Tableau tableau, Status status) {
    boolean infeasible = status == Status.INFEASIBLE;
    double[] multipliers = infeasible ? tableau.rows[tableau.infeasibleRow] : tableau.reducedCosts;
    int sign = infeasible ? -tableau.infeasibleSign : 1;
    List<Dual> duals = new ArrayList<>();
    for (int column = 0; column < tableau.columnCount; column++) {
      Cut cut = tableau.nonbasicCuts[column];
      if (cut != null && sign * multipliers[column] > 0) {
        duals.add(new Dual(cut, sign * multipliers[column] * cut.scale));
      }
    }
    Cut violated = infeasible ? tableau.basicCuts[tableau.infeasibleRow] : null;
    if (violated != null) {
      duals.add(new Dual(violated, violated.scale));
    }
    return duals;
  }
}
