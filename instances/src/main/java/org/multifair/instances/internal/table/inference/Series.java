package org.multifair.instances.internal.table.inference;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.table.layout.NodePath;

/// The numbers of one row or column, with NaN for any other cell.
final class Series {
  /// The relative error of adding as many doubles as a table has rows.
  private static final double RELATIVE_ERROR = 1e-10;

  /// A row's number, or a column's index.
  final long id;

  final String name;

  /// The group that contains it; a root for a column or a top-level row.
  final NodePath group;

  final double[] values;

  /// The statistic that its name denotes, if any.
  final @Nullable Statistic namedStatistic;

  Series(long id, String name, NodePath group, double[] values) {
    this.id = id;
    this.name = name;
    this.group = group;
    this.values = values;
    namedStatistic = Statistic.findByName(name).orElse(null);
  }

  /// Returns whether its name is Max or Min, which may also name a person.
  boolean mayBePerson() {
    return name.equalsIgnoreCase("max") || name.equalsIgnoreCase("min");
  }

  DoubleStream streamNumbers() {
    return Arrays.stream(values).filter(Double::isFinite);
  }

  /// Compares this series with `statistic` of `others`, up to rounding.
  ///
  /// @return NaN if they differ; otherwise the estimated probability of such a match among
  ///   independent uniform utilities
  double estimateMatchProbability(Statistic statistic, List<Series> others) {
    double probability = 1;
    for (int index = 0; index < values.length; index++) {
      double[] operands = collectOperands(index, others);
      double value = Double.isFinite(values[index]) ? values[index] : 0;
      double unit =
          Math.pow(10, -Math.max(0, BigDecimal.valueOf(value).stripTrailingZeros().scale()));
      boolean mayBeRounded =
          unit < 1 || (statistic == namedStatistic && statistic == Statistic.MEAN);
      double tolerance = RELATIVE_ERROR * Math.abs(value) + (mayBeRounded ? unit / 2 : 0);
      double expected = operands.length == 0 ? 0 : statistic.compute(operands);
      if (!(Math.abs(value - expected) <= tolerance)) {
        return Double.NaN;
      }
      probability *= estimateCellProbability(statistic, value, operands, unit);
    }
    return others.stream().anyMatch(other -> Arrays.equals(other.values, values)) ? 1 : probability;
  }

  /// Models each number as uniform on the multiples of `unit` up to the largest of them.
  private static double estimateCellProbability(
      Statistic statistic, double value, double[] operands, double unit) {
    double steps = Math.max(0, Arrays.stream(operands).reduce(value, Math::max)) / unit;
    double probability = 1 / (steps + 1);
    for (int count = 1; statistic == Statistic.SUM && count <= operands.length; count++) {
      probability *= (steps + count) / (count * (steps + 1));
    }
    // Real utilities are skewed: a value that most others have is likely.
    long equalCount = Arrays.stream(operands).filter(operand -> operand == value).count();
    return Math.max(probability, equalCount / (operands.length + 1.0));
  }

  /// Skips blanks, as a spreadsheet's functions do.
  private static double[] collectOperands(int index, List<Series> all) {
    return all.stream()
        .mapToDouble(series -> series.values[index])
        .filter(Double::isFinite)
        .toArray();
  }
}
