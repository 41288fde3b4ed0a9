package org.multifair.solver.internal.branchandcut.lp;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.multifair.solver.internal.branchandcut.rules.CountVariables;
import org.multifair.solver.internal.branchandcut.rules.VariableBounds;

/// Builds the dual feasible starting basis: no cuts, and each good with its most profitable owner.
final class InitialBasis {
  private InitialBasis() {}

  /// Returns the initial tableau for the objective coefficients `gains`, indexed by column.
  static Tableau createTableau(VariableBounds bounds, double[] gains, boolean withMargin) {
    CountVariables variables = bounds.variables;
    Tableau tableau = new Tableau(variables);
    int freeCount =
        (int)
            Arrays.stream(bounds.getActiveColumns())
                .filter(column -> !bounds.isFixed(column))
                .count();
    tableau.ensureCapacity(variables.kindCount, freeCount + 1);
    for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
      assignKind(tableau, kindIndex, bounds, gains);
    }
    if (withMargin) {
      tableau.addMargin();
    }
    variables.meter.addWork(tableau.getEntryCount() + 50L * freeCount);
    return tableau;
  }

  /// Assigns one kind greedily. The last column used is basic, and the others are at a bound.
  private static void assignKind(
      Tableau tableau, int kindIndex, VariableBounds bounds, double[] gains) {
    CountVariables variables = bounds.variables;
    int remaining = variables.kinds.getCopies(kindIndex);
    for (int owner = 0; owner < variables.ownerCount; owner++) {
      int column = variables.indexOf(owner, kindIndex);
      tableau.nonbasicValues[column] = bounds.lower[column];
      remaining -= bounds.lower[column];
      tableau.objective += gains[column] * bounds.lower[column];
    }
    int[] ranked =
        IntStream.range(0, variables.ownerCount)
            .map(owner -> variables.indexOf(owner, kindIndex))
            .filter(column -> !bounds.isFixed(column))
            .boxed()
            .sorted(Comparator.comparingDouble(column -> -gains[column]))
            .mapToInt(Integer::intValue)
            .toArray();
    int last = -1;
    while (last + 1 < ranked.length && (last < 0 || remaining > 0)) {
      int column = ranked[++last];
      int assigned = Math.min(remaining, bounds.upper[column] - bounds.lower[column]);
      tableau.nonbasicValues[column] += assigned;
      tableau.objective += gains[column] * assigned;
      remaining -= assigned;
    }
    if (last >= 0) {
      double[] row =
          tableau.addRow(
              ranked[last], null, tableau.nonbasicValues[ranked[last]], tableau.nonbasic.length);
      for (int rank = 0; rank < ranked.length; rank++) {
        if (rank != last) {
          row[tableau.columnCount] = rank < last ? 1 : -1;
          tableau.addNonbasic(
              ranked[rank],
              rank < last ? -1 : 1,
              Math.abs(gains[ranked[rank]] - gains[ranked[last]]));
        }
      }
    }
  }
}
