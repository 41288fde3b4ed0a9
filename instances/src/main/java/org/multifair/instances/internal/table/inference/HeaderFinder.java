package org.multifair.instances.internal.table.inference;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.table.cells.CellNumbers;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Header;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Sheet;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.Title;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;

/// Finds where a table starts, below any titles, and what its header suggests.
final class HeaderFinder {
  private static final int MAX_SEARCHED_ROWS = 12;

  private HeaderFinder() {}

  static Header findHeader(Sheet sheet) {
    Source source = sheet.getSource();
    ReaderOptions options = source.getOptions();
    Integer headerOption = options.getInteger(ReaderOption.HEADER);
    int headerRow = headerOption == null ? 0 : headerOption;
    List<Row> rows =
        sheet.getFirstRows(
            MAX_SEARCHED_ROWS, headerRow > 0 ? headerRow : findRowBelowLevels(options));
    if (rows.isEmpty() || (headerRow > 0 && rows.get(0).number() != headerRow)) {
      throw source.createError(
          "", headerRow > 0 ? "row " + headerRow + " is blank" : "the table is empty");
    }
    while (headerRow == 0
        && !options.has(ReaderOption.PLAIN)
        && isCaption(rows.get(0), rows.subList(1, rows.size()))) {
      rows = rows.subList(1, rows.size());
    }
    Row first = rows.get(0);
    if (headerOption == null
        ? !options.has(ReaderOption.PLAIN) && isAllNumbers(first)
        : headerRow == 0) {
      return Header.createAbsent(first);
    }
    List<Row> below = rows.subList(1, rows.size());
    if (lacksCorner(first, below, sheet)) {

      first =
          new Row(first.number(), Stream.concat(Stream.of(""), first.cells().stream()).toList());
    }
    int extraRowCount = options.has(ReaderOption.PLAIN) ? 0 : countExtraHeaderRows(first, below);

    long firstDataRow = (extraRowCount == 0 ? first : below.get(extraRowCount - 1)).number() + 1;
    int width = measureWidth(first, sheet.getFirstRows(1, firstDataRow));
    if (options.has(ReaderOption.PLAIN)) {
      return new Header(
          first,
          true,
          firstDataRow,
          Collections.nCopies(width, Title.UNCLASSIFIED),
          Header.Origin.UNKNOWN);
    }
    List<Title> titles = classifyTitles(first, extraRowCount == 0 ? first : below.get(0), width);
    boolean isSurvey =
        extraRowCount > 0
            || titles.stream().anyMatch(title -> title.hasCategory(HeaderCategory.RESPONSE));
    return new Header(first, true, firstDataRow, titles, detectOrigin(first, isSurvey));
  }

  /// Returns the column count. A merged title leaves blanks in `header` over a second row of
  /// titles.
  private static int measureWidth(Row header, List<Row> next) {
    return next.stream()
        .filter(row -> row.getWidth() <= header.cells().size() && isTextRow(row, 0))
        .mapToInt(Row::getWidth)
        .reduce(header.getWidth(), Math::max);
  }

  /// Classifies each title, using the text in `questions` for a survey's title such as Q1.
  private static List<Title> classifyTitles(Row header, Row questions, int width) {
    List<Title> titles = new ArrayList<>();
    for (int index = 0; index < width; index++) {
      Title title = Title.of(header.getCell(index));
      boolean usesQuestion =
          title.hasCategory(HeaderCategory.NONE)
              && !questions.getCell(index).equals(header.getCell(index));
      titles.add(usesQuestion ? Title.of(questions.getCell(index)) : title);
    }
    return List.copyOf(titles);
  }

  private static Header.Origin detectOrigin(Row header, boolean isSurvey) {
    int levelCount = 0;
    while (header.getCell(levelCount).equals("level" + (levelCount + 1))) {
      levelCount++;
    }
    boolean hasCapacity = header.getCell(levelCount).equals("capacity");
    if (levelCount > 0
        && header.getCell(hasCapacity ? levelCount + 1 : levelCount).equals("weight")) {
      return hasCapacity ? Header.Origin.CONVERT_WITH_LIMITS : Header.Origin.CONVERT;
    }
    return isSurvey ? Header.Origin.SURVEY : Header.Origin.UNKNOWN;
  }

  /// Returns the first row number below the `--levels` rows if the columns are agents, otherwise 0.
  private static long findRowBelowLevels(ReaderOptions options) {
    return options.getRows() != ReaderOptions.Rows.ITEMS
        ? 0
        : options.getList(ReaderOption.LEVELS).stream()
            .filter(row -> row.matches("\\d{1,9}"))
            .mapToLong(row -> Long.parseLong(row) + 1)
            .max()
            .orElse(0);
  }

  /// Returns whether `row` is a caption: one text above wider rows, or a few cells above a fuller
  /// row of text.
  private static boolean isCaption(Row row, List<Row> below) {
    List<String> cells = row.getNonBlankCells();
    if (cells.size() == 1 && !CellNumbers.isNumber(cells.get(0))) {
      // Above a name and one number, a lone text in the second column is that item's name.
      int width = row.getWidth();
      return below.stream().anyMatch(other -> other.getWidth() > width || isTextRow(other, 2));
    }
    for (Row other : below) {
      if (other.getNonBlankCells().size() > Math.max(cells.size(), 2)) {
        return isTextRow(other, 0)
            && other.getNonBlankCells().stream().noneMatch(HeaderFinder::isRating);
      }
    }
    return false;
  }

  private static boolean isRating(String cell) {
    return CellWords.isConflict(cell)
        || CellWords.isMissing(cell)
        || (cell.length() > 1
            && !cell.equalsIgnoreCase("no")
            && !cell.endsWith(".")
            && CellWords.parseAnswer(cell) >= 0);
  }

  private static boolean isTextRow(Row row, int minCells) {
    List<String> cells = row.getNonBlankCells();
    return cells.size() >= minCells && cells.stream().noneMatch(CellNumbers::isNumber);
  }

  static boolean isAllNumbers(Row row) {
    return !row.getCell(0).isEmpty() && areUtilities(row.getNonBlankCells());
  }

  private static boolean areUtilities(List<String> cells) {
    return cells.stream().anyMatch(CellNumbers::isNumber)
        && cells.stream()
            .allMatch(cell ->
                CellNumbers.isNumber(cell)
                    || CellWords.isMissing(cell)
                    || CellWords.isConflict(cell));
  }

  /// Returns whether `header` omits the cell above the row names, as R does.
  private static boolean lacksCorner(Row header, List<Row> below, Sheet sheet) {
    int width = header.cells().size();
    if (below.isEmpty()
        || header.getCell(0).isEmpty()
        || header.getWidth() < width
        || !below.stream()
            .allMatch(row -> row.cells().size() == width + 1 && row.getWidth() > width)) {
      return false;
    }
    // Otherwise the last title is missing, or a decimal comma has split a cell.
    boolean overNumbers = below.stream().anyMatch(row -> CellNumbers.isNumber(row.getCell(1)));
    return !overNumbers
        || ((!sheet.isDelimitedBy(',') || sheet.startsWithQuote())
            && Title.of(header.getCell(0))
                .hasCategory(HeaderCategory.NONE, HeaderCategory.ITEM, HeaderCategory.INDEX));
  }

  /// Counts the rows that Qualtrics adds below `header`: questions, and in newer exports import
  /// keys.
  private static int countExtraHeaderRows(Row header, List<Row> below) {
    for (int index = Math.min(below.size(), 2); index > 0; index--) {
      if (below.get(index - 1).getNonBlankCells().stream()
          .allMatch(cell -> cell.matches("\\{\\s*[\"']ImportId.*"))) {
        return index;
      }
    }
    boolean hasQuestionRow =
        !below.isEmpty()
            && isTextRow(below.get(0), header.getNonBlankCells().size())
            && below.get(0).getNonBlankCells().stream()
                .anyMatch(cell -> Title.of(cell).hasCategory(HeaderCategory.RESPONSE));
    return hasQuestionRow ? 1 : 0;
  }

  /// Rejects a row of titles or units under the header, with one error for the whole row.
  static void rejectSecondHeader(Table table) {
    Row row = table.getSheet().getFirstRows(1, table.getHeader().firstDataRow()).get(0);
    List<Column> numeric =
        table.getColumns().stream().filter(column -> column.getNumberCount() > 0).toList();
    Predicate<Column> titled =
        column ->
            column.getTextCount() == 1
                && column.getFirstTextRow() == row.number()
                && CellWords.parseAnswer(column.getFirstText()) < 0;
    if (numeric.size() > 1
        && table.getHeader().isPresent()
        && !table.getOptions().has(ReaderOption.SCORES)
        && table.getOptions().getCells() == null
        && numeric.stream().allMatch(titled)) {
      String number = Long.toString(row.number());
      throw table.createError(
          row.formatLocation(),
          "this row has text where the others have numbers",
          List.of(
              ReaderOptions.of(ReaderOption.IGNORE_ROWS, number),
              ReaderOptions.of(ReaderOption.HEADER, number)));
    }
  }

  /// Records an ambiguity if the header may be the first agent: its titles are numbers, answers or
  /// choices like those below them, and no other title marks it as a header.
  static void checkHeader(TableLayout layout) {
    Table table = layout.getTable();
    List<Column> items = layout.getColumns(Role.RATINGS);
    if (!table.getHeader().isPresent()
        || table.getOptions().has(ReaderOption.HEADER)
        || !table.allowsInference()) {
      return;
    }
    List<String> titles =
        items.stream().map(Column::getTitleText).filter(title -> !title.isEmpty()).toList();
    boolean isLikeData =
        items.stream().anyMatch(column -> column.getTextCount() > 0)
            ? titles.stream()
                .allMatch(title ->
                    (title.length() > 1 && CellWords.parseAnswer(title) >= 0)
                        || items.stream()
                            .anyMatch(column -> column.getWordCounts().containsKey(title)))
            : areUtilities(titles)
                && titles.stream().allMatch(CellNumbers::isMoney)
                    == items.stream()
                        .allMatch(column -> CellNumbers.isMoney(column.getFirstNumber()));
    boolean isMarked =
        layout.getColumnsWithout(Role.RATINGS).stream().anyMatch(HeaderFinder::hasMeaningfulTitle);
    // A blank corner over names, before ascending numbers, is how pandas and spreadsheets label
    // columns.
    Column corner = table.getColumns().getFirst();
    boolean isLabelled =
        corner.getTitleText().isEmpty()
            && (corner.isText() || corner.isRowCounter())
            && areAscendingIntegers(titles);
    List<Column> named =
        items.stream().filter(column -> !CellNumbers.isNumber(column.getTitleText())).toList();
    if (layout.getLevels().isEmpty()
        && items.size() > 2
        && named.size() == 1
        && !hasMeaningfulTitle(named.getFirst())) {
      // One damaged cell would turn a matrix's first row into a header.
      throw table.createError(
          named.getFirst().formatLocation(table.getHeader().row().number()),
          "this cell is not a number, unlike the rest of its row; correct it, unless the row is the header",
          List.of(
              ReaderOptions.of(
                  ReaderOption.HEADER, Long.toString(table.getHeader().row().number()))));
    }
    if (!titles.isEmpty() && isLikeData && !isMarked && !isLabelled) {
      addHeaderAmbiguity(table.getSource(), table.getHeader().row());
    }
  }

  private static boolean hasMeaningfulTitle(Column column) {
    return !column.hasCategory(HeaderCategory.NONE, HeaderCategory.INDEX)
        || column.getTitle().isKey()
        || column.getTitleText().contains("\\");
  }

  private static boolean areAscendingIntegers(List<String> titles) {
    Comparator<String> byValue =
        Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder());
    return titles.stream().allMatch(Numbers::isDigits)
        && titles.equals(titles.stream().distinct().sorted(byValue).toList());
  }

  static void addHeaderAmbiguity(Source source, Row row) {
    source.addAmbiguity(
        row.formatLocation() + " may name the items, or be the first agent",
        ReaderOptions.listAlternatives(
            ReaderOption.HEADER, Long.toString(row.number()), ReaderOptions.NONE));
  }

  /// Returns whether the presumed header is a data pair like the rows below it.
  static boolean isHeaderAPair(Table table) {
    List<Column> columns = table.getColumns();
    if (!table.getHeader().isPresent()
        || table.getOptions().has(ReaderOption.HEADER)
        || columns.size() < 2
        || columns.size() > 3) {
      return false;
    }
    String last = columns.get(columns.size() - 1).getTitleText();
    boolean endsInRating =
        CellNumbers.isNumber(last) || (last.length() > 1 && CellWords.parseAnswer(last) >= 0);
    return (columns.size() == 3
            && endsInRating
            && !columns.get(0).getTitleText().isEmpty()
            && !columns.get(0).hasCategory(HeaderCategory.AGENT))
        || columns.stream()
            .anyMatch(column -> column.getWordCounts().containsKey(column.getTitleText()));
  }
}
