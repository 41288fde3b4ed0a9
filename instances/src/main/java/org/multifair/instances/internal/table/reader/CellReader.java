package org.multifair.instances.internal.table.reader;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.LeafRow;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.io.RowBuilder;
import org.multifair.instances.internal.io.Scores;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.table.cells.CellNumbers;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.InputException;
import org.multifair.model.Valuation;

/// Turns the cells that rate items into utilities: numbers, words, ranks, gaps and conflicts.
final class CellReader {
  private final Source source;
  private final CellNumbers numbers;
  private final Scores scores;
  private final boolean areRanks;
  private final Map<String, Optional<String>> scoreOfWord = new HashMap<>();
  private final boolean isChores;
  private boolean usesScores;

  CellReader(TableLayout layout) {
    source = layout.getTable().getSource();
    numbers =
        layout
            .getTable()
            .createNumberParser(
                layout.getColumns(Role.RATINGS),
                layout.getColumns(Role.WEIGHTS, Role.GROUP_WEIGHTS));
    scores = source.getScores();
    areRanks = layout.getCellKind() == Cells.RANKS;
    usesScores = areRanks || layout.getCellKind() == Cells.CHOICES;
    isChores = source.getOptions().has(ReaderOption.CHORES);
    if (isChores && usesScores) {
      throw source.createError(
          "--chores",
          "%s state no costs; give each chore a number, or if the cells are costs, pass --cells utilities"
              .formatted(layout.getCellKind()));
    }
  }

  static boolean isBlank(String cell) {
    return cell.isEmpty() || CellWords.isMissing(cell);
  }

  /// Adds `cell` to `builder`; an error is located at `row` and `column`.
  void addCell(RowBuilder builder, String cell, Row row, Column column) {
    try {
      addCell(builder, cell);
    } catch (InputException e) {
      throw e.withSource(source.getName(), column.formatLocation(row.number()));
    }
  }

  private void addCell(RowBuilder row, String cellText) {
    if (!areRanks && !scores.hasWordScores() && Numbers.isDigits(cellText)) {
      row.add(cellText);
      return;
    }
    String cell = cellText;
    if (!cell.isEmpty() && (scores.hasWordScores() || Character.isLetter(cell.charAt(0)))) {
      Optional<String> score =
          areRanks ? Optional.empty() : scoreOfWord.computeIfAbsent(cell, scores::findWordScore);
      if (score.isPresent()) {
        recordWordScore();
        cell = score.get();
        if (!CellWords.isConflict(cell)) {
          row.add(cell);
          return;
        }
      }
    }
    if (cell.isEmpty()) {
      row.addMissing();
    } else if (!areRanks && Character.isDigit(cell.charAt(0))) {
      row.add(numbers.normalize(cell));
    } else if (CellWords.isConflict(cell)) {
      row.addForbidden();
    } else if (CellWords.isMissing(cell)) {
      source.warnOnce(
          "missing",
          () ->
              MessageFormatter.quote(cellText)
                  + " is read as a blank"
                  + (isChores ? "" : ", which has utility 0"));
      row.addMissing();
    } else if (areRanks && !CellNumbers.isNumber(cell) && CellWords.parseRank(cell) > 0) {
      row.add(BigFraction.of(CellWords.parseRank(cell)));
    } else {
      if (areRanks && cell.equals("0")) {
        source.warnOnce("rank 0", () -> "ranks count from 1, so a 0 is read as unranked");
      }
      row.add(numbers.normalize(cell));
    }
  }

  /// Records that a word was scored, and warns if the default scores were used; chores have none.
  private void recordWordScore() {
    usesScores = true;
    if (isChores && !scores.hasWordScores()) {
      throw new InputException(
          "yes, maybe and no state no costs; give each a cost, as in --scores yes=1,maybe=2,no=5");
    }
    if (!source.getOptions().has(ReaderOption.SCORES)) {
      source.warnOnce(
          "words",
          () ->
              "yes is read as 2, maybe as 1 and no as 0; for other scores, pass a list such as --scores 3,1,0");
    }
  }

  /// Scores the complete `row` if its cells are ranks; otherwise returns it unchanged.
  LeafRow toUtilities(LeafRow row) {
    if (!areRanks) {
      return row;
    }
    Valuation rankRow = row.utilities();
    Map<BigInteger, List<Integer>> byRank = new TreeMap<>();
    for (int item = 0; item < rankRow.size(); item++) {
      if (rankRow.numerator(item).signum() > 0) {
        byRank.computeIfAbsent(rankRow.numerator(item), rank -> new ArrayList<>()).add(item);
      }
    }
    List<int[]> groups =
        byRank.values().stream()
            .map(tied -> tied.stream().mapToInt(Integer::intValue).toArray())
            .toList();
    return new LeafRow(
        scores.scoreBallot(groups, rankRow.size(), 0), row.forbidden(), row.missing());
  }

  BigFraction parseWeight(String cell) {
    return Numbers.parseWeight(numbers.normalize(cell));
  }

  int parseCount(String cell) {
    return Numbers.parseCount(numbers.normalize(cell));
  }

  /// Warns if `--scores` was given but never applied. Call after the last cell.
  void warnOfUnusedScores() {
    if (source.getOptions().has(ReaderOption.SCORES) && !usesScores) {
      source.warn(
          "--scores is ignored: the cells are read as utilities; if they are ranks, pass --cells ranks");
    }
  }
}
