package org.multifair.instances.internal.table.inference;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/// Finds the rows, or the columns, that are a statistic of all others or of the adjacent group.
final class SummarySearch {
  /// A pattern that random utilities show more often than this is a coincidence.
  static final double SIGNIFICANCE = 1e-3;

  /// Less evidence suffices for a row that stands where a subtotal would.
  private static final double SUBTOTAL_SIGNIFICANCE = 2e-2;

  /// A statistic of the whole table is sought among this many first and last series.
  private static final int MARGIN = 12;

  /// Bounds the work for each series; a larger group's subtotal is recognized by its name alone.
  private static final int MAX_GROUP_SIZE = 1_000;

  private static final int MAX_GROUP_HEIGHT = 4;

  /// A series that equals `statistic` of others.
  ///
  /// @param isConfirmed whether its name says so too
  /// @param isSignificant whether chance does not explain it
  record Match(Statistic statistic, boolean isConfirmed, boolean isSignificant) {}

  private final List<Series> all;
  private final Map<Series, Match> matches;

  /// The series visited so far that have no match.
  private final List<Series> unmatched = new ArrayList<>();

  /// The size of `unmatched` at the last match.
  private int runStart;

  private int namedCount;

  private SummarySearch(List<Series> all, Map<Series, Match> matches) {
    this.all = new ArrayList<>(all);
    this.all.removeIf(matches::containsKey);
    this.matches = matches;
  }

  /// Returns the matches that are confirmed or significant.
  static Map<Series, Match> findMatches(List<Series> all) {
    Map<Series, Match> matches = new LinkedHashMap<>();
    // A summary follows its operands or precedes them. A grand total below subtotals that precede
    // their groups matches only once those are removed.
    for (List<Series> order : List.of(all, all.reversed(), all)) {
      new SummarySearch(order, matches).scan();
    }
    // Max and Min are people, unless another statistic accompanies them.
    if (matches.entrySet().stream()
        .noneMatch(entry -> entry.getValue().isConfirmed() && !entry.getKey().mayBePerson())) {
      boolean hasSeveral = matches.size() > 1;
      matches.replaceAll(
          (_, match) -> new Match(match.statistic(), false, match.isSignificant() || hasSeveral));
      matches.values().removeIf(match -> !match.isSignificant());
    }
    return matches;
  }

  private void scan() {
    for (int index = 0; index < all.size(); index++) {
      Series series = all.get(index);
      // An inner series has many more chances to match than the last one.
      double threshold = index == all.size() - 1 ? SIGNIFICANCE : SIGNIFICANCE / all.size();
      Optional<Match> match =
          collectOperandSets(index).stream()
              .flatMap(operands ->
                  findMatch(
                      series,
                      operands,
                      isAboveGroup(series, operands) ? SUBTOTAL_SIGNIFICANCE : threshold)
                      .stream())
              .findFirst();
      if (match.isPresent()) {
        matches.put(series, match.get());
        runStart = unmatched.size();
      } else {
        unmatched.add(series);
      }
    }
  }

  /// Returns whether `series` leaves blank a level that its neighbour in `operands` fills.
  private static boolean isAboveGroup(Series series, List<Series> operands) {
    return !operands.isEmpty() && operands.getLast().group.getDepth() > series.group.getDepth();
  }

  /// Returns the sets of series that the one at `index` could summarize.
  private List<List<Series>> collectOperandSets(int index) {
    Series series = all.get(index);
    List<Series> following = all.subList(index + 1, all.size());
    boolean isNamed = series.namedStatistic != null;
    List<List<Series>> sets = new ArrayList<>();
    if (following.size() < MARGIN) {
      sets.add(unmatched);
    }
    if (series.namedStatistic == Statistic.SUM && namedCount++ < MARGIN) {
      // Sorting a sheet moves its total in among the other rows.
      sets.add(
          Stream.concat(unmatched.stream(), following.stream())
              .filter(other -> other.namedStatistic != Statistic.SUM)
              .toList());
    }
    boolean endsGroup = following.isEmpty() || !following.getFirst().group.equals(series.group);
    if (!unmatched.isEmpty() && (isNamed || endsGroup)) {
      unmatched
          .getLast()
          .group
          .streamAncestors()
          .limit(MAX_GROUP_HEIGHT)
          .forEach(group ->
              sets.add(
                  getTrailingRun(
                      0,
                      other ->
                          other
                              .group
                              .streamAncestors()
                              .limit(MAX_GROUP_HEIGHT)
                              .anyMatch(group::equals))));
    }
    if (isNamed && !series.mayBePerson()) {
      sets.add(getTrailingRun(runStart, _ -> true));
    }
    return sets;
  }

  /// Returns the last unmatched series that pass `test`, from `minIndex` on.
  private List<Series> getTrailingRun(int minIndex, Predicate<Series> test) {
    int start = unmatched.size();
    while (start > Math.max(minIndex, unmatched.size() - MAX_GROUP_SIZE)
        && test.test(unmatched.get(start - 1))) {
      start--;
    }
    return unmatched.subList(start, unmatched.size());
  }

  private static Optional<Match> findMatch(Series series, List<Series> operands, double threshold) {
    for (Statistic statistic : Statistic.values()) {
      boolean isNamed = statistic == series.namedStatistic;
      // A group of one has a subtotal, but two numbers have no useful median or deviation.
      int minOperands =
          isNamed
              ? statistic == Statistic.SUM ? 1 : 2
              : statistic == Statistic.SUM || statistic == Statistic.MEAN ? 2 : 3;
      boolean isApplicable = isNamed || series.namedStatistic == null || series.mayBePerson();
      if (isApplicable && operands.size() >= minOperands) {
        double probability = series.estimateMatchProbability(statistic, operands);
        // Nobody computes an unlabelled median or extreme as readily as a sum or a mean.
        boolean isSignificant =
            probability < (minOperands > 2 ? threshold * SIGNIFICANCE : threshold)
                && series.streamNumbers().filter(value -> value != 0).count() > 1;
        if (isSignificant || (isNamed && !Double.isNaN(probability))) {
          return Optional.of(new Match(statistic, isNamed, isSignificant));
        }
      }
    }
    return Optional.empty();
  }
}
