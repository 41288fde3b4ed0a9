package org.multifair.instances.internal.table.cells;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;

/// Converts between columns and the selectors (title, position or range) that name them in options.
public final class ColumnSelector {
  private static final Pattern RANGE = Pattern.compile("(\\d{1,9})(?:-|\\.\\.|:)(\\d{0,9})");

  private final Source source;
  private final List<Column> allColumns;
  private final Map<String, Column> byTitle = new HashMap<>();
  private final Map<String, Column> byLowerCaseName = new HashMap<>();

  ColumnSelector(Source source, List<Column> allColumns) {
    this.source = source;
    this.allColumns = allColumns;
    for (Column column : allColumns) {
      byTitle.putIfAbsent(column.getTitleText(), column);
      byLowerCaseName.putIfAbsent(
          TextCells.unescapeName(column.getTitleText()).toLowerCase(Locale.ROOT), column);
    }
  }

  /// Returns the distinct columns that `selectors` name; `option` is the flag to cite in an error.
  public List<Column> selectAll(List<String> selectors, String option) {
    return selectors.stream()
        .flatMap(selector -> select(selector.strip(), option).stream())
        .distinct()
        .toList();
  }

  public Column selectOne(String selector, String option) {
    List<Column> found = select(selector.strip(), option);
    if (found.size() != 1) {
      throw source.createError(
          option, "expected one column, but was " + MessageFormatter.quote(selector));
    }
    return found.get(0);
  }

  private List<Column> select(String selector, String option) {
    Optional<Column> withTitle = findByTitle(selector);
    Optional<Column> atPosition = findByPosition(selector);
    if (withTitle.isPresent() && atPosition.isPresent() && !withTitle.equals(atPosition)) {
      throw source.createError(
          option,
          "%s is the title of column %d and the position of column %s; pass %4$s title:%5$s for the first, or %4$s position:%5$s for the second"
              .formatted(
                  MessageFormatter.quote(selector),
                  withTitle.get().getIndex() + 1,
                  atPosition.get().getDisplayName(),
                  option,
                  selector));
    }
    Optional<Column> found =
        withTitle.or(() -> atPosition).or(() -> findByPrefixedSelector(selector));
    if (found.isPresent()) {
      return List.of(found.get());
    }
    Matcher range = RANGE.matcher(selector);
    String[] ends = selector.split("\\.\\.", -1);
    if (range.matches()) {
      String last = range.group(2).isEmpty() ? Integer.toString(allColumns.size()) : range.group(2);
      return selectRange(findByPosition(range.group(1)), findByPosition(last), selector, option);
    }
    if (ends.length == 2) {
      return selectRange(findByTitle(ends[0]), findByTitle(ends[1]), selector, option);
    }
    List<String> titles =
        allColumns.stream()
            .map(column ->
                column.getTitleText().isEmpty() ? column.getDisplayName() : column.getTitleText())
            .toList();
    throw source.createError(
        option,
        "no column is called "
            + MessageFormatter.quote(selector)
            + MessageFormatter.formatSuggestion(selector, titles));
  }

  private List<Column> selectRange(
      Optional<Column> first, Optional<Column> last, String range, String option) {
    if (first.isEmpty() || last.isEmpty() || first.get().getIndex() > last.get().getIndex()) {
      throw source.createError(
          option,
          "%s is not a range of the table's %s"
              .formatted(
                  MessageFormatter.quote(range),
                  MessageFormatter.formatCount(allColumns.size(), "column")));
    }
    return allColumns.subList(first.get().getIndex(), last.get().getIndex() + 1);
  }

  private Optional<Column> findByPrefixedSelector(String selector) {
    String rest = selector.substring(selector.indexOf(':') + 1);
    return selector.startsWith("title:")
        ? findByTitle(rest)
        : selector.startsWith("position:") ? findByPosition(rest) : Optional.empty();
  }

  public Optional<Column> findByTitle(String title) {
    return Optional.ofNullable(
        byTitle.getOrDefault(title, byLowerCaseName.get(title.toLowerCase(Locale.ROOT))));
  }

  private Optional<Column> findByPosition(String position) {
    int index =
        position.matches("[1-9]\\d{0,8}") ? Integer.parseInt(position) - 1 : allColumns.size();
    return index < allColumns.size() ? Optional.of(allColumns.get(index)) : Optional.empty();
  }

  /// Returns a selector that names only `column` and needs no shell quoting.
  public String formatSelector(Column column) {
    String text = column.getTitleText();
    if (text.matches("\\p{L}[\\p{L}\\d_-]{0,24}")
        && !text.equals("none")
        && findByTitle(text).equals(Optional.of(column))) {
      return text;
    }
    String position = Integer.toString(column.getIndex() + 1);
    return findByTitle(position).isEmpty() ? position : "position:" + position;
  }

  /// Returns the `--ignore` that skips `columns`.
  public ReaderOptions toIgnoreOptions(List<Column> columns) {
    return ReaderOptions.of(ReaderOption.IGNORE, formatSelectors(columns));
  }

  /// Returns comma-separated selectors for `columns`, with a range for each run of three or more.
  public String formatSelectors(List<Column> columns) {
    StringJoiner list = new StringJoiner(",");
    for (int index = 0; index < columns.size(); ) {
      int first = columns.get(index).getIndex();
      int runLength = 1;
      while (index + runLength < columns.size()
          && columns.get(index + runLength).getIndex() == first + runLength) {
        runLength++;
      }
      String range = (first + 1) + "-" + (first + runLength);
      boolean isRange = runLength > 2 && findByTitle(range).isEmpty();
      list.add(isRange ? range : formatSelector(columns.get(index)));
      index += isRange ? runLength : 1;
    }
    return list.toString();
  }
}
