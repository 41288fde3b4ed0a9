package org.multifair.instances.internal.table.inference;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.multifair.instances.internal.table.cells.CellNumbers;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOptions.Rows;

/// One agent's numbers, for deciding whether they are ranks.
final class Ballot {
  private static final int MAX_SAMPLE_SIZE = 200;

  /// The assumed share of respondents who fill in a ranking correctly.
  private static final double VALID_SHARE = 0.9;

  /// The numbers other than 0, in ascending order.
  private final double[] ranks;

  private final long zeroCount;
  private final boolean hasBlank;

  /// Takes the agent's cells, with NaN for a blank.
  private Ballot(double[] cells) {
    ranks = Arrays.stream(cells).filter(cell -> Math.abs(cell) > 0).sorted().toArray();
    zeroCount = Arrays.stream(cells).filter(cell -> cell == 0).count();
    hasBlank = ranks.length + zeroCount < cells.length;
  }

  /// Returns the ballots of the first agents, without those that have no number but 0.
  static List<Ballot> sampleBallots(TableLayout layout, List<Column> columns) {
    CellNumbers numbers = layout.getTable().createNumberParser(columns, List.of());
    Level agentNames = new Level(layout.getColumns(Role.LEVELS));
    int sampleSize =
        Math.min(
            MAX_SAMPLE_SIZE,
            RowChecks.getSampleLength(
                layout.getRowKind() == Rows.ITEMS
                    ? layout.getTable().getRowCount()
                    : columns.size()));
    List<Column> sampled =
        layout.getRowKind() == Rows.ITEMS ? columns.stream().limit(sampleSize).toList() : columns;
    Map<Object, DoubleStream.Builder> cellsByAgent = new HashMap<>();
    layout.forEach(row -> {
      for (Column column : sampled) {
        Object agent =
            switch (layout.getRowKind()) {
              case AGENTS -> row.number();
              case ITEMS -> column.getIndex();
              case PAIRS -> agentNames.getName(row);
            };
        if (cellsByAgent.size() == sampleSize && !cellsByAgent.containsKey(agent)) {
          return;
        }
        cellsByAgent
            .computeIfAbsent(agent, _ -> DoubleStream.builder())
            .add(numbers.parseApproximately(column.getCell(row)));
      }
    });
    return cellsByAgent.values().stream()
        .map(cells -> new Ballot(cells.build().toArray()))
        .filter(ballot -> ballot.ranks.length > 0)
        .toList();
  }

  /// Returns whether every number is between 1 and `itemCount`.
  boolean isWithin(long itemCount) {
    return zeroCount == 0 && ranks[0] >= 1 && getMax() <= itemCount;
  }

  /// Returns whether it is a ranking from 1, with ties written as 1,2,2,3 or as 1,2,2,4.
  boolean isRanking() {
    return ranks[0] == 1
        && !isBorda()
        && (matchesRankSequence(index -> ranks[index - 1] + 1)
            || matchesRankSequence(index -> index + 1));
  }

  /// Returns whether each number equals the one before it, or `nextRank` of its index.
  private boolean matchesRankSequence(IntToDoubleFunction nextRank) {
    return IntStream.range(1, ranks.length)
        .allMatch(index ->
            ranks[index] == ranks[index - 1] || ranks[index] == nextRank.applyAsDouble(index));
  }

  /// Returns whether it has each of 0 to m - 1 once, as Borda scores do.
  boolean isBorda() {
    return zeroCount == 1 && !hasBlank && isStrict();
  }

  private boolean isStrict() {
    return IntStream.range(0, ranks.length).allMatch(index -> ranks[index] == index + 1);
  }

  private double getMax() {
    return ranks[ranks.length - 1];
  }

  /// Returns whether `ballots` are rankings beyond chance, or have a shape that rankings typically
  /// have: strict orders of three items or more, or orders that leave items blank and use no 0.
  static boolean mayBeRanks(List<Ballot> ballots) {
    boolean areStrict =
        ballots.stream().allMatch(ballot -> ballot.isStrict() && ballot.ranks.length > 2);
    boolean arePartial =
        ballots.stream().allMatch(ballot -> ballot.zeroCount == 0)
            && ballots.stream().anyMatch(ballot -> ballot.hasBlank)
            && ballots.stream().anyMatch(ballot -> ballot.getMax() > 2);
    return areSignificantRanks(ballots, SummarySearch.SIGNIFICANCE)
        || (ballots.size() > 1
            && ballots.stream().allMatch(Ballot::isRanking)
            && (areStrict || arePartial));
  }

  /// Applies a stricter [#mayBeRanks] to one of several subsets of the columns, where ties fit by
  /// chance too often.
  static boolean mayBeRanksInSubset(List<Ballot> ballots) {
    boolean areStrict = ballots.stream().allMatch(Ballot::isStrict);
    return areSignificantRanks(ballots, Math.pow(SummarySearch.SIGNIFICANCE, areStrict ? 1 : 2));
  }

  /// Runs a likelihood-ratio test of mostly valid rankings against utilities that are uniform
  /// between 1 and the largest number.
  private static boolean areSignificantRanks(List<Ballot> ballots, double significance) {
    double scale = ballots.stream().mapToDouble(Ballot::getMax).max().orElse(1);
    double logRatio =
        ballots.stream()
            .mapToDouble(ballot ->
                ballot.isRanking()
                    ? Math.log(VALID_SHARE) - ballot.estimateLogProbability(scale)
                    : Math.log(1 - VALID_SHARE))
            .sum();
    return ballots.size() > 1 && logRatio > -Math.log(significance);
  }

  /// Estimates the log probability that uniform utilities from 1 to `scale` form such a ranking.
  private double estimateLogProbability(double scale) {
    if (isStrict()) {
      return Arrays.stream(ranks).map(rank -> Math.log(rank / scale)).sum();
    }
    // Each of its distinct ranks must occur.
    return Arrays.stream(ranks).distinct().count()
        * Math.log(1 - Math.pow(1 - 1 / scale, ranks.length));
  }
}
