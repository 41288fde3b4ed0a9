package org.multifair.instances.internal.table.cells;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Fractions;
import org.multifair.model.InputException;

/// The cells of one sheet that have content, as the sheet shows them.
final class Worksheet {
  private static final Pattern ADDRESS = Pattern.compile("([A-Za-z]+)(\\d{1,9})");
  private static final int ALPHABET_SIZE = 26;

  /// Like an error value, this is rejected as a number, but may be skipped with its column.
  private static final String NO_RESULT = "(no result in ";

  private final Source source;
  private final String name;
  private final List<String> strings;
  private final CellStyles styles;

  /// Whether the workbook asks to be computed when opened. XlsxWriter then stores 0 for results.
  private final boolean needsRecalculation;

  private final NavigableMap<Long, StoredRow> rows = new TreeMap<>();
  private final BitSet hiddenColumns = new BitSet();
  private final SortedSet<Long> hiddenRows = new TreeSet<>();
  private final BitSet mergedDown = new BitSet();

  /// For each column, the last row of an array formula that has no result.
  private final Map<Integer, Long> lastUncomputedRows = new HashMap<>();

  private boolean summariesBelow = true;
  private boolean hasOutline;
  private long row;
  private int column;
  private int outlineLevel;
  private boolean isRowHidden;
  private int width;
  private long cellCount;
  private long characterCount;

  Worksheet(
      Source source,
      String name,
      List<String> strings,
      CellStyles styles,
      boolean needsRecalculation) {
    this.name = name;
    this.needsRecalculation = needsRecalculation;
    this.source = source;
    this.strings = strings;
    this.styles = styles;
  }

  /// Returns whether `cell` stands for a formula without a stored result.
  static boolean lacksResult(String cell) {
    return cell.startsWith(NO_RESULT);
  }

  String getName() {
    return name;
  }

  List<Row> getRows() {
    return rows.values().stream().flatMap(stored -> stored.toRow(width).stream()).toList();
  }

  /// Returns whether some cell of this column spans several rows.
  boolean isMergedDown(int index) {
    return mergedDown.get(index);
  }

  boolean isHiddenColumn(int index) {
    return hiddenColumns.get(index);
  }

  boolean hasSummariesBelow() {
    return hasOutline && summariesBelow;
  }

  /// Returns the numbers of the hidden rows that have content.
  SortedSet<Long> getHiddenRows() {
    return hiddenRows;
  }

  /// Processes one XML element of the sheet's part.
  void visitElement(String element, XMLStreamReader xml) throws XMLStreamException {
    switch (element) {
      case "col" -> {
        if (Archive.isAttributeTrue(xml, "hidden")) {
          int last = Math.min(Archive.getIntAttribute(xml, "max", 1), SizeLimit.COLUMNS.max);
          hiddenColumns.set(Archive.getIntAttribute(xml, "min", 1) - 1, last);
        }
      }
      case "row" -> {
        int declaredRow = Archive.getIntAttribute(xml, "r", 0);
        row = declaredRow > 0 ? declaredRow : row + 1;
        column = -1;
        outlineLevel = Archive.getIntAttribute(xml, "outlineLevel", 0);
        hasOutline |= outlineLevel > 0;
        // The members of a collapsed group are hidden too.
        isRowHidden = Archive.isAttributeTrue(xml, "hidden") && outlineLevel == 0;
      }
      case "outlinePr" ->
          summariesBelow = !Archive.getAttribute(xml, "summaryBelow").matches("0|false");
      case "c" -> readCell(xml);
      case "mergeCell" -> expandMergedCell(Archive.getAttribute(xml, "ref").split(":", -1));
      default -> {}
    }
  }

  private void readCell(XMLStreamReader xml) throws XMLStreamException {
    String address = Archive.getAttribute(xml, "r");
    column = address.isEmpty() ? column + 1 : parseColumnIndex(address);
    String type = Archive.getAttribute(xml, "t");
    int style = Archive.getIntAttribute(xml, "s", 0);
    StoredText stored = StoredText.read(xml, type.equals("inlineStr"));
    boolean isUncomputed = lacksResult(stored, type);
    try {
      SizeLimit.CHARACTERS.check(stored.text().length());
      String text =
          isUncomputed
              ? NO_RESULT + formatLocation() + ")"
              : formatCell(type, stored.text(), style);
      SizeLimit.CHARACTERS.check(text.length());
      if (!text.isBlank()) {
        SizeLimit.COLUMNS.check(column + 1L);
        int indent = outlineLevel + styles.getIndent(style);
        StoredRow storedRow =
            rows.computeIfAbsent(row, rowNumber -> new StoredRow(rowNumber, indent));
        if (!storedRow.getCell(column).isEmpty()) {
          throw new InputException("the cell is stored twice");
        }
        setCell(storedRow, column, text);
        if (isRowHidden) {
          hiddenRows.add(row);
        }
      }
    } catch (InputException e) {
      throw e.withSource(source.getName(), formatLocation());
    }
  }

  /// Returns whether the current cell belongs to a formula whose result the workbook does not
  /// store.
  private boolean lacksResult(StoredText stored, String type) {
    String range = stored.formulaRange();
    if (needsRecalculation && range != null && range.contains(":") && stored.text().equals("0")) {
      // Only the first cell of an array formula holds the formula.
      String end = range.substring(range.indexOf(':') + 1);
      for (int index = column; index <= parseColumnIndex(end); index++) {
        lastUncomputedRows.put(index, parseRowNumber(end));
      }
    }
    boolean isFormula = range != null || lastUncomputedRows.getOrDefault(column, 0L) >= row;
    // A formula's text may be empty, which then is a blank.
    boolean isEmpty = type.equals("str") ? !stored.hasValue() : stored.text().isEmpty();
    return isFormula && (isEmpty || (needsRecalculation && stored.text().equals("0")));
  }

  private String formatCell(String type, String stored, int style) {
    String value = stored.strip();
    if (value.isEmpty()) {
      return type.equals("e") ? "#VALUE!" : "";
    }
    try {
      return switch (type) {
        case "s" -> strings.get(Integer.parseInt(value));
        case "b" -> Boolean.toString(value.equals("1") || value.equals("true"));
        case "d" -> CellStyles.shortenIsoDate(value);
        case "", "n" -> {
          if (value.length() > 2 * Fractions.MAX_DIGITS) {
            throw new InputException(SizeLimit.CHARACTERS.formatViolation());
          }
          yield styles.formatNumber(value, style);
        }
        default -> stored;
      };
    } catch (NumberFormatException | IndexOutOfBoundsException e) {
      throw new InputException(
          "the stored value %s cannot be read; enter it again"
              .formatted(MessageFormatter.quote(value)),
          e);
    }
  }

  private void setCell(StoredRow target, int index, String text) {
    characterCount += text.length();
    checkLimit(++cellCount, SizeLimit.CELLS);
    checkLimit(characterCount, SizeLimit.SHEET_TEXT);
    target.setCell(index, text);
    width = Math.max(width, index + 1);
  }

  /// Copies a merged cell to all its rows; a rating, unlike a title, also to all its columns.
  private void expandMergedCell(String[] corners) {
    String end = corners[corners.length - 1];
    StoredRow top = rows.get(parseRowNumber(corners[0]));
    int left = parseColumnIndex(corners[0]);
    String text = top == null ? "" : top.getCell(left);
    if (top == null || text.isEmpty()) {
      return;
    }
    boolean isRating =
        text.matches("[-\\d.,E+]+")
            || CellWords.parseAnswer(text) >= 0
            || CellWords.isConflict(text);
    int right = isRating ? Math.min(parseColumnIndex(end), width - 1) : left;
    for (StoredRow covered :
        rows.subMap(top.getNumber(), true, parseRowNumber(end), true).values()) {
      for (int index = left; index <= right; index++) {
        setCell(covered, index, text);
      }
      if (covered.getNumber() > top.getNumber()) {
        mergedDown.set(left);
      }
    }
  }

  /// Checks the size including blank cells, since readers visit those too.
  void checkArea() {
    checkLimit((long) width * rows.size(), SizeLimit.UTILITIES);
  }

  private void checkLimit(long count, SizeLimit limit) {
    if (count > limit.max) {
      throw source.createError("", "the sheet is " + limit.formatViolation());
    }
  }

  private String formatLocation() {
    return column < SizeLimit.COLUMNS.max
        ? "cell " + formatColumnLetters(column) + row
        : "row " + row;
  }

  private static String formatColumnLetters(int index) {
    return (index < ALPHABET_SIZE ? "" : formatColumnLetters(index / ALPHABET_SIZE - 1))
        + (char) ('A' + index % ALPHABET_SIZE);
  }

  /// Returns the column index, from 0, of `address`, saturating at the first index past the limit.
  private static int parseColumnIndex(String address) {
    int number = 0;
    for (char letter : getAddressPart(address, 1).toCharArray()) {
      int digit = Character.toUpperCase(letter) - 'A' + 1;
      number = Math.min(number * ALPHABET_SIZE + digit, SizeLimit.COLUMNS.max + 1);
    }
    return number - 1;
  }

  private static long parseRowNumber(String address) {
    return Long.parseLong(getAddressPart(address, 2));
  }

  private static String getAddressPart(String address, int group) {
    Matcher parts = ADDRESS.matcher(address);
    if (!parts.matches()) {
      throw new InputException(MessageFormatter.quote(address) + " is not a cell address");
    }
    return Objects.requireNonNull(parts.group(group));
  }
}
