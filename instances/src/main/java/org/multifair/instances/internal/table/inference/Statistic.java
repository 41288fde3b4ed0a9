package org.multifair.instances.internal.table.inference;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.multifair.instances.internal.io.WordLists;
import org.multifair.instances.support.MessageFormatter;

/// A summary statistic that a spreadsheet may have below a column or beside a row.
enum Statistic {
  SUM("sum"),
  MEAN("mean"),
  MEDIAN("median"),
  MINIMUM("minimum"),
  MAXIMUM("maximum"),
  DEVIATION("deviation");

  private static final Map<String, Statistic> BY_WORD = new HashMap<>();

  /// The key of its names in `words.properties`.
  private final String key;

  Statistic(String key) {
    this.key = key;
  }

  static {
    for (Statistic statistic : values()) {
      WordLists.getList(statistic.key).forEach(word -> BY_WORD.put(word, statistic));
    }
  }

  /// Returns the statistic that a `name` such as "Max", "North Total" or "Total North" denotes.
  static Optional<Statistic> findByName(String name) {
    if (name.startsWith("'")) {
      return Optional.empty();
    }
    String words = MessageFormatter.normalizeWords(name);
    int space = words.indexOf(' ');
    if (space < 0) {
      return Optional.ofNullable(BY_WORD.get(words));
    }
    return Stream.of(words.substring(0, space), words.substring(words.lastIndexOf(' ') + 1))
        .flatMap(word -> Stream.ofNullable(BY_WORD.get(word)))
        // Beside another word, Max and Min are more likely people.
        .filter(statistic -> statistic != MINIMUM && statistic != MAXIMUM)
        .findFirst();
  }

  /// Computes the statistic of the non-empty `numbers`; the deviation is the sample standard
  /// deviation.
  double compute(double[] numbers) {
    double sum = 0;
    double min = numbers[0];
    double max = numbers[0];
    for (double number : numbers) {
      sum += number;
      min = Math.min(min, number);
      max = Math.max(max, number);
    }
    return switch (this) {
      case SUM -> sum;
      case MEAN -> sum / numbers.length;
      case MINIMUM -> min;
      case MAXIMUM -> max;
      case MEDIAN -> computeMedian(numbers);
      case DEVIATION -> computeDeviation(numbers, sum / numbers.length);
    };
  }

  private static double computeMedian(double[] numbers) {
    double[] sorted = numbers.clone();
    Arrays.sort(sorted);
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  private static double computeDeviation(double[] numbers, double mean) {
    double squares = 0;
    for (double number : numbers) {
      squares += (number - mean) * (number - mean);
    }
    return Math.sqrt(squares / (numbers.length - 1));
  }

  String getDisplayName() {
    return this == SUM ? "total" : key;
  }
}
