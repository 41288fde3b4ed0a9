package org.multifair.instances.internal.table.inference;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.instances.internal.io.WordLists;
import org.multifair.instances.internal.table.cells.CellNumbers;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.Title;
import org.multifair.instances.internal.table.inference.SummarySearch.Match;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.NodePath;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.options.ReaderOptions.Rows;
import org.multifair.instances.support.MessageFormatter;

/// Skips the columns whose title and arithmetic both make them summaries, and records an ambiguity
/// for each other column of numbers that may hold no utilities.
final class ColumnChecks {
  /// A column is out of scale if its median exceeds every other number this many times.
  private static final int MAX_SCALE_RATIO = 50;

  /// More suspect columns than this are kept or skipped together, to bound the combinations.
  private static final int MAX_SEPARATE_SUSPECTS = 3;

  /// The fewest rows for which ascending order is significant: 1/7! is below 0.001.
  private static final int MIN_ASCENDING_ROWS = 7;

  private static final Pattern IDENTIFIER_TITLE =
      Pattern.compile(
          "(.* )?(id|no|number|name|agent|leaf|node|level ?\\d*|player|student|voter|person)");
  private static final Pattern CAPACITY_TITLE =
      Pattern.compile("(max|min)(imum)? .+|maximum|(.* )?(limit|load)");
  private static final Set<String> WEIGHT_TITLES = Set.copyOf(WordLists.getList("perhaps_weight"));

  /// Why a column is suspect, and the roles that it may have other than holding utilities or none.
  private record Suspect(String reason, Set<ReaderOptions> roles) {}

  private final TableLayout layout;
  private final Table table;
  private final Map<Column, Series> samples = new LinkedHashMap<>();
  private final Map<Column, Suspect> suspects = new LinkedHashMap<>();

  private ColumnChecks(TableLayout layout) {
    this.layout = layout;
    table = layout.getTable();
    List<Column> columns = layout.getColumns(Role.RATINGS);
    CellNumbers numbers = table.createNumberParser(columns, List.of());
    List<Row> rows = layout.getFirstRows(RowChecks.getSampleLength(columns.size()));
    NodePath root = NodePath.createRoot();
    for (Column column : columns) {
      double[] values =
          rows.stream()
              .mapToDouble(row -> numbers.parseApproximately(column.getCell(row)))
              .toArray();
      samples.put(column, new Series(column.getIndex(), column.getTitleText(), root, values));
    }
  }

  private static boolean isApplicable(TableLayout layout) {
    return layout.getTable().allowsInference()
        && !layout.isFixed(Role.RATINGS)
        && layout.getCellKind() != Cells.CHOICES
        && layout.getFirstColumn(Role.RATINGS) != null
        && !layout
            .getTable()
            .getOptions()
            .getList(ReaderOption.IGNORE)
            .contains(ReaderOptions.NONE);
  }

  /// Returns `layout` without its summary columns, and records ambiguities for suspect ones.
  static TableLayout checkColumns(TableLayout layout) {
    if (!isApplicable(layout)) {
      return layout;
    }
    ColumnChecks checks = new ColumnChecks(layout);
    List<Column> summaries = checks.removeSummaries();
    checks.samples.keySet().forEach(checks::checkTitle);
    checks.checkIndexes();
    checks.checkScale();
    checks.recordAmbiguities(summaries);
    return layout.with(Role.RATINGS, List.copyOf(checks.samples.keySet()));
  }

  /// Checks a bare matrix, in which any magnitudes are plausible, for an index column only.
  static void checkMatrix(TableLayout layout) {
    if (isApplicable(layout)) {
      ColumnChecks checks = new ColumnChecks(layout);
      checks.checkIndexes();
      checks.recordAmbiguities(List.of());
    }
  }

  private List<Column> removeSummaries() {
    Map<Series, Match> matches = SummarySearch.findMatches(List.copyOf(samples.values()));
    List<Column> summaries = new ArrayList<>();
    samples.forEach((column, series) -> {
      Match match = matches.get(series);
      if (match != null && match.isConfirmed()) {
        summaries.add(column);
      } else if (match != null || RowChecks.isNamedAsSummary(series, false)) {
        addSuspect(column, RowChecks.describeMatch(match), List.of());
      }
    });
    summaries.forEach(samples::remove);
    return summaries;
  }

  private void checkTitle(Column column) {
    boolean isItem = layout.getRowKind() == Rows.AGENTS;
    String words = column.getTitle().words();
    if (table.getSheet().isHiddenColumn(column.getIndex())) {
      addSuspect(column, "is hidden", List.of());
    }
    if (!column.isNumeric()) {
      return;
    }
    if (!column.hasFractions()
        && !layout.isFixed(isItem ? Role.CAPACITIES : Role.COPIES)
        && isLikeCapacity(column, isItem)) {
      String handle = table.getSelector().formatSelector(column);
      addSuspect(
          column,
          "has a title like a capacity's",
          List.of(
              isItem
                  ? ReaderOptions.of(ReaderOption.CAPACITY_FROM, handle)
                  : ReaderOptions.of(ReaderOption.ROWS, "items")
                      .with(ReaderOption.COPIES_FROM, handle)));
    }
    if (isItem
        && !layout.isFixed(Role.WEIGHTS)
        && (WEIGHT_TITLES.contains(words) || isBetweenLevels(column))) {
      addSuspect(column, "may hold weights", listWeightRoles(column));
    }
    if (isItem && (column.hasCategory(HeaderCategory.PERSONAL) || isOutsideGrid(column))) {
      addSuspect(column, "may describe the agents", List.of());
    }
  }

  /// Returns whether the title suggests a capacity. If the columns are agents, "Max Roy" is a
  /// person.
  private static boolean isLikeCapacity(Column column, boolean isItem) {
    String words = column.getTitle().words();
    return (CAPACITY_TITLE.matcher(words).matches()
            && (isItem || !column.getTitleText().matches("\\p{Lu}\\p{Ll}+ \\p{Lu}.*")))
        || (isItem && column.getTitleText().matches("(?i)(.+_)?max|.+_cap"))
        || Stream.of(words.split(" "))
            .anyMatch(word ->
                !CountsFinder.mayBeName(word)
                    && Title.of(word).hasCategory(HeaderCategory.CAPACITY, HeaderCategory.COPIES));
  }

  /// Returns whether `column` follows a level, precedes the next, and is constant in each group.
  private boolean isBetweenLevels(Column column) {
    List<Level> levels = layout.getLevels();
    return IntStream.range(1, levels.size())
        .anyMatch(next ->
            levels.get(next - 1).getFirstColumn().getIndex() == column.getIndex() - 1
                && levels.get(next).getFirstColumn().getIndex() == column.getIndex() + 1
                && table.dependsOn(column, Level.listColumns(levels.subList(0, next))));
  }

  /// Returns whether the other items form a form's grid question, and `column` is another question.
  private boolean isOutsideGrid(Column column) {
    Predicate<Column> isInGrid =
        other -> other.getTitleText().endsWith("]") || other.getTitleText().matches("Q\\d+_\\d+");
    return MetadataFinder.isForm(layout)
        && !isInGrid.test(column)
        && samples.keySet().stream().filter(isInGrid).limit(2).count() > 1;
  }

  /// Finds columns that number or group the rows.
  private void checkIndexes() {
    if (layout.getRowKind() != Rows.AGENTS
        || (layout.isFixed(Role.LEVELS) && layout.getLevels().isEmpty())) {
      return;
    }
    Column first = layout.getColumns(Role.RATINGS).getFirst();
    double maxValue =
        samples.values().stream().flatMapToDouble(Series::streamNumbers).max().orElse(0);
    samples.forEach((column, series) -> {
      double[] values = series.values;
      boolean isLeading = column.equals(first);
      boolean mayNameRows = isLeading && layout.getLevels().isEmpty();
      if (!column.isNumeric() || series.streamNumbers().anyMatch(value -> value % 1 != 0)) {
        return;
      }
      boolean isCounter =
          values.length > 2
              && IntStream.range(0, values.length)
                  .allMatch(row -> values[row] == row + (values[0] == 0 ? 0 : 1));
      // Where nothing else names the rows, an index is expected, so less evidence is needed.
      double probability =
          Math.pow(maxValue + 1, -values.length) * (mayNameRows ? 0.1 : samples.size());
      boolean isAscending =
          mayNameRows
              && values.length >= MIN_ASCENDING_ROWS
              && IntStream.range(1, values.length).allMatch(row -> values[row] > values[row - 1]);
      if ((isCounter && probability < SummarySearch.SIGNIFICANCE) || isAscending) {
        addSuspect(column, "may number the rows", mayNameRows ? listLevelRoles(column) : List.of());
      } else if (isLeading
          && !layout.isFixed(Role.LEVELS)
          && (IDENTIFIER_TITLE.matcher(column.getTitle().words()).matches()
              || column.hasCategory(HeaderCategory.GROUP))) {
        addSuspect(column, "may name the agents or their groups", listLevelRoles(column));
      }
    });
  }

  private void checkScale() {
    Function<Column, Double> getMax =
        column -> Objects.requireNonNull(samples.get(column)).streamNumbers().max().orElse(0);
    List<Column> byMax =
        samples.keySet().stream()
            .filter(column -> column.getNumberCount() > 0)
            .sorted(Comparator.comparing(getMax).reversed())
            .toList();
    // An identifier and a population may both be out of scale, but most columns are items.
    for (int count = 1; count <= Math.min(MAX_SEPARATE_SUSPECTS, (byMax.size() - 1) / 2); count++) {
      double restMax = getMax.apply(byMax.get(count));
      Predicate<Column> isOutOfScale =
          column -> {
            double[] values = Objects.requireNonNull(samples.get(column)).streamNumbers().toArray();
            return restMax > 0
                && values.length > 1
                && Statistic.MEDIAN.compute(values) > MAX_SCALE_RATIO * restMax;
          };
      if (byMax.subList(0, count).stream().allMatch(isOutOfScale)) {
        for (Column column : byMax.subList(0, count)) {
          List<ReaderOptions> roles = new ArrayList<>(listWeightRoles(column));
          roles.addAll(layout.getLevels().isEmpty() ? listLevelRoles(column) : List.of());
          addSuspect(column, "is out of scale with the others", roles);
        }
      }
    }
  }

  private List<ReaderOptions> listLevelRoles(Column column) {
    return layout.getRowKind() != Rows.AGENTS
        ? List.of()
        : List.of(
            Level.toOptions(table, LevelsFinder.insertLevels(layout.getLevels(), List.of(column))));
  }

  /// Offers `column` as the weights of the highest level in whose groups it is constant.
  private List<ReaderOptions> listWeightRoles(Column column) {
    List<Level> levels = layout.getLevels();
    int lastLevel = Math.max(0, levels.size() - 1);
    int level = 0;
    while (level < lastLevel
        && !table.dependsOn(column, Level.listColumns(levels.subList(0, level + 1)))) {
      level++;
    }
    Map<Integer, Column> byLevel = new HashMap<>(layout.getGroupWeights());
    layout.getColumns(Role.WEIGHTS).forEach(weights -> byLevel.put(lastLevel, weights));
    return layout.getRowKind() == Rows.AGENTS && byLevel.put(level, column) == null
        ? List.of(Level.toWeightOptions(table, byLevel, lastLevel + 1))
        : List.of();
  }

  private void addSuspect(Column column, String reason, List<ReaderOptions> roles) {
    suspects
        .computeIfAbsent(column, _ -> new Suspect(reason, new LinkedHashSet<>()))
        .roles()
        .addAll(roles);
  }

  private void recordAmbiguities(List<Column> summaries) {
    ReaderOptions none = ReaderOptions.of(ReaderOption.IGNORE, ReaderOptions.NONE);
    ReaderOptions keep =
        summaries.isEmpty() ? none : none.withAll(table.getSelector().toIgnoreOptions(summaries));
    if (suspects.size() > MAX_SEPARATE_SUSPECTS) {
      List<Column> columns = List.copyOf(suspects.keySet());
      String titles =
          MessageFormatter.joinFirstFew(columns.stream().map(Column::getDisplayName).toList());
      table.addAmbiguity(
          "columns " + titles + " may hold no utilities",
          List.of(keep, table.getSelector().toIgnoreOptions(columns)));
      return;
    }
    suspects.forEach((column, suspect) -> {
      var alternatives =
          new ArrayList<>(List.of(keep, table.getSelector().toIgnoreOptions(List.of(column))));
      alternatives.addAll(suspect.roles());
      table.addAmbiguity(
          "column " + column.getDisplayName() + " " + suspect.reason(), alternatives);
    });
  }
}
