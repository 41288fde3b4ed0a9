package org.multifair.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/// Prints timings as they arrive: a row per instance, and a column per method.
final class TimingTable {
  private final int columnCount;
  private final int timeLimitSeconds;
  private final List<List<Measurement>> rows = new ArrayList<>();

  /// One run: whether it solved the problem, its result as text, and its wall-clock time.
  record Measurement(boolean solved, String result, double seconds) {
    @Override
    public String toString() {
      return String.format(Locale.ROOT, "%s %.3f", result, seconds);
    }
  }

  TimingTable(List<String> columnNames, int timeLimitSeconds) {
    columnCount = columnNames.size();
    this.timeLimitSeconds = timeLimitSeconds;
    printRow("", columnNames.stream());
  }

  void addRow(String instanceName, List<Measurement> row) {
    rows.add(row);
    printRow(instanceName, row.stream().map(Measurement::toString));
  }

  /// Returns the measurement of an optimization from `startNanos` to now, capped at the time limit.
  Measurement createMeasurement(boolean optimal, double value, long startNanos) {
    double seconds = Math.min(timeLimitSeconds, (System.nanoTime() - startNanos) / 1e9);
    String result = String.format(Locale.ROOT, "%.7g %s", value, optimal ? "optimal" : "unproved");
    return new Measurement(optimal, result, seconds);
  }

  void printSummary() {
    printRow("solved", IntStream.range(0, columnCount).mapToObj(this::formatSolvedCount));
    printRow(
        "geometric mean, seconds",
        IntStream.range(0, columnCount).mapToObj(this::formatGeometricMean));
  }

  private String formatSolvedCount(int columnIndex) {
    return rows.stream().filter(row -> row.get(columnIndex).solved()).count()
        + " of "
        + rows.size();
  }

  private String formatGeometricMean(int columnIndex) {
    double logSum =
        rows.stream().mapToDouble(row -> Math.log(row.get(columnIndex).seconds())).sum();
    return String.format(Locale.ROOT, "%.4f", Math.exp(logSum / rows.size()));
  }

  private static void printRow(String label, Stream<String> cells) {
    System.out.printf("%-38s", label);
    cells.forEach(cell -> System.out.printf("%-29s ", cell));
    System.out.println();
  }
}
