package org.multifair.instances.internal.table.inference;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.Scores;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.options.ReaderOptions.Rows;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.InputException;

/// Infers whether rating columns hold utilities or ranks, and requires a score for each word.
final class CellKinds {

  private static final int MAX_LISTED_WORDS = 12;
  private static final int MAX_LISTED_LENGTH = 200;

  private static final Pattern CHORE_WORD = Pattern.compile("\\b(costs?|chores?)\\b");

  private CellKinds() {}

  /// Returns `layout` with the kind of its rating cells set; throws if a word has no score.
  static TableLayout infer(TableLayout layout) {
    if (layout.getCellKind() == Cells.CHOICES && layout.getRowKind() == Rows.AGENTS) {
      return layout;
    }
    Table table = layout.getTable();
    Set<String> words = new LinkedHashSet<>();
    layout
        .getColumns(Role.RATINGS)
        .forEach(column -> words.addAll(column.getWordCounts().keySet()));
    boolean areOrdinals =
        !words.isEmpty()
            && !table.getSource().getScores().hasWordScores()
            && words.stream().allMatch(word -> CellWords.parseRank(word) > 0);
    if (areOrdinals
        && (layout.getCellKind() == null
            ? !table.getOptions().has(ReaderOption.PLAIN)
            : layout.getCellKind() != Cells.UTILITIES)) {
      return layout.withCells(Cells.RANKS);
    }
    layout.getColumns(Role.RATINGS).forEach(column -> requireScores(layout, column, words));
    if (layout.getCellKind() != null) {
      return layout;
    }
    boolean hasRanks = words.isEmpty() && table.allowsInference() && areRanks(layout);
    return layout.withCells(hasRanks ? Cells.RANKS : Cells.UTILITIES);
  }

  private static void requireScores(TableLayout layout, Column column, Set<String> allWords) {
    Table table = layout.getTable();
    Scores scores = table.getSource().getScores();
    for (String word : column.getWordCounts().keySet()) {
      if (scores.findWordScore(word).isPresent()) {
        continue;
      }
      if (column.getNumberCount() > column.getTextCount() && !scores.hasWordScores()) {
        throw table.createError(
            column.formatLocation(column.getFirstTextRow()), formatNonNumericMessage(column));
      }
      throw createScoreError(layout, column, word, allWords);
    }
  }

  static String formatNonNumericMessage(Column column) {
    return MessageFormatter.quote(column.getFirstText())
        + " is not a number, but the column holds numbers; correct the cell (a blank is 0)";
  }

  /// Returns the error for a `word` without a score. It proposes scores only if the words' order is
  /// known, since users paste them.
  static InputException createScoreError(
      TableLayout layout, Column column, String word, Set<String> words) {
    boolean isListable =
        words.size() <= MAX_LISTED_WORDS && String.join("", words).length() <= MAX_LISTED_LENGTH;
    List<ReaderOptions> repairs = new ArrayList<>();
    if (isListable
        && ((words.size() == 1 && word.length() == 1)
            || words.stream().allMatch(CellWords::isOnScale))
        && !layout.getTable().getOptions().has(ReaderOption.CHORES)) {
      List<String> ordered =
          words.stream().sorted(Comparator.comparingInt(CellWords::getScaleIndex)).toList();
      int minScore = ordered.size() == 1 ? 1 : 0;
      repairs.add(
          ReaderOptions.of(
              ReaderOption.SCORES,
              IntStream.range(0, ordered.size())
                  .mapToObj(index -> ordered.get(index) + "=" + (minScore + index))
                  .collect(Collectors.joining(","))));
    } else if (layout.getRowKind() == Rows.AGENTS
        && mayBeChoices(layout.getColumns(Role.RATINGS), words)) {
      repairs.add(ReaderOptions.of(ReaderOption.CELLS, "choices"));
    }
    String example =
        isListable
            ? MessageFormatter.quoteShellArgument(String.join("=?,", words) + "=?")
            : "good=2,fair=1";
    return layout
        .getTable()
        .createError(
            "column " + column.getDisplayName(),
            MessageFormatter.quote(word)
                + " has no score; give each word a number with --scores "
                + example,
            repairs);
  }

  /// Returns whether `words` may name items, in several columns or in one column of lists.
  private static boolean mayBeChoices(List<Column> columns, Set<String> words) {
    return !columns.isEmpty()
        && columns.stream().allMatch(column -> column.getTextCount() > 0 || column.isBlank())
        && words.stream().noneMatch(word -> CellWords.parseAnswer(word) >= 0 && word.length() > 1)
        && (columns.size() > 1
            || words.stream().anyMatch(word -> word.contains(",") || word.contains(";")));
  }

  /// Returns whether every title speaks of ranks, and every number can be one.
  private static boolean areRanks(TableLayout layout) {
    List<Column> columns = layout.getColumns(Role.RATINGS);
    long itemCount =
        layout.getRowKind() == Rows.PAIRS ? layout.getTable().getRowCount() : columns.size();
    return !columns.isEmpty()
        && columns.stream().allMatch(column -> column.getTitle().mentionsRank())
        && Ballot.sampleBallots(layout, columns).stream()
            .allMatch(ballot -> ballot.isWithin(itemCount));
  }

  /// Records an ambiguity if cells were inferred to be utilities under a title that says costs or
  /// chores.
  static void checkCosts(TableLayout layout) {
    Table table = layout.getTable();
    if (!table.allowsInference()
        || !table.getHeader().isPresent()
        || table.getOptions().hasAny(ReaderOption.CELLS, ReaderOption.CHORES)
        || layout.getCellKind() != Cells.UTILITIES) {
      return;
    }
    Predicate<String> saysCosts =
        text -> CHORE_WORD.matcher(MessageFormatter.normalizeWords(text)).find();
    List<Column> ratings = layout.getColumns(Role.RATINGS);
    Stream<String> titles =
        Stream.concat(
            layout.getColumns(Role.LEVELS, Role.ITEM_NAMES).stream().map(Column::getTitleText),
            table.getSheet().getRowsBefore(table.getHeader().row().number()).stream()
                .flatMap(row -> row.getNonBlankCells().stream()));
    if (ratings.stream().map(Column::getTitleText).allMatch(saysCosts)) {
      titles = Stream.concat(titles, ratings.stream().map(Column::getTitleText));
    }
    titles
        .filter(saysCosts)
        .findFirst()
        .ifPresent(title ->
            table.addAmbiguity(
                "under the title %s, the numbers may be utilities of goods or costs of chores"
                    .formatted(MessageFormatter.quote(title)),
                List.of(
                    ReaderOptions.of(ReaderOption.CELLS, "utilities"),
                    ReaderOptions.of(ReaderOption.CHORES, ""))));
  }

  /// Records an ambiguity if cells that were inferred to be utilities may be ranks.
  static void checkRanks(TableLayout layout) {
    Table table = layout.getTable();
    List<Column> columns = layout.getColumns(Role.RATINGS);
    if (!table.allowsInference()
        || table.getOptions().hasAny(ReaderOption.CELLS, ReaderOption.CHORES)
        || layout.getCellKind() != Cells.UTILITIES
        || columns.isEmpty()
        || columns.stream().anyMatch(column -> column.getTextCount() > 0)) {
      return;
    }
    List<Ballot> ballots = Ballot.sampleBallots(layout, columns);
    List<Column> titled =
        columns.stream().filter(column -> column.getTitle().mentionsRank()).toList();
    if (titled.size() > 1 || titled.size() == columns.size()) {
      addRankAmbiguity(layout, titled);
    } else if (Ballot.mayBeRanks(ballots)
        || (columns.stream().allMatch(column -> column.getTitle().mentionsOrder())
            && ballots.stream().allMatch(Ballot::isRanking))) {
      addRankAmbiguity(layout, columns);
    } else if (layout.getRowKind() == Rows.AGENTS
        && columns.size() > 3
        && !layout.isFixed(Role.RATINGS)
        && table.getHeader().isPresent()
        && !ballots.stream().allMatch(Ballot::isBorda)) {
      // A year or a grade beside the ranks would otherwise hide them.
      int size = columns.size();
      Stream.of(columns.subList(1, size), columns.subList(0, size - 1), columns.subList(2, size))
          .filter(subset -> Ballot.mayBeRanksInSubset(Ballot.sampleBallots(layout, subset)))
          .findFirst()
          .ifPresent(subset -> addRankAmbiguity(layout, subset));
    }
  }

  private static void addRankAmbiguity(TableLayout layout, List<Column> rankColumns) {
    Table table = layout.getTable();
    List<Column> others = new ArrayList<>(layout.getColumns(Role.RATINGS));
    others.removeAll(new HashSet<>(rankColumns));
    ReaderOptions ranks = ReaderOptions.of(ReaderOption.CELLS, "ranks");
    table.addAmbiguity(
        "the numbers may be utilities, or ranks in which 1 is the best",
        List.of(
            ReaderOptions.of(ReaderOption.CELLS, "utilities"),
            others.isEmpty() ? ranks : ranks.withAll(table.getSelector().toIgnoreOptions(others))));
  }
}
