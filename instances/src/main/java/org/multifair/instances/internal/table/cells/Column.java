package org.multifair.instances.internal.table.cells;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.support.MessageFormatter;

/// One column of a table: its title, and statistics of its cells.
public final class Column {
  private final int index;
  private final String titleText;
  private final Title title;

  private final Map<String, Integer> wordCounts = new LinkedHashMap<>();
  private long numberCount;
  private long textCount;
  private long conflictCount;
  private int notationEvidence;
  private boolean areAllIntegers = true;
  private String firstText = "";
  private long firstTextRow;
  private String firstNumber = "";
  private long firstNumberRow;
  private boolean isRowCounter = true;

  Column(int index, String titleText, Title title) {
    this.index = index;
    this.titleText = titleText;
    this.title = title;
  }

  /// Adds this column's cell of `row` to the statistics.
  void addRow(Row row) {
    String cell = row.getCell(index);
    boolean isInteger = Numbers.isDigits(cell);
    int validMarks = isInteger ? CellNumbers.EITHER : CellNumbers.getValidMarks(cell);
    if (validMarks != 0) {
      notationEvidence |= CellNumbers.getEvidence(cell, validMarks);
      areAllIntegers &= isInteger;
      if (numberCount == 0) {
        firstNumber = cell;
        firstNumberRow = row.number();
      }
      isRowCounter =
          isRowCounter
              && cell.equals(Long.toString(numberCount + (firstNumber.equals("0") ? 0 : 1)));
      numberCount++;
      return;
    }
    isRowCounter = false;
    Integer wordCount = wordCounts.get(cell);
    if (cell.isEmpty() || (wordCount == null && CellWords.isMissing(cell))) {
      return;
    }
    if (wordCount == null && CellWords.isConflict(cell)) {
      conflictCount++;
      return;
    }
    wordCounts.put(cell, wordCount == null ? 1 : wordCount + 1);
    if (textCount++ == 0) {
      firstText = cell;
      firstTextRow = row.number();
    }
  }

  public int getIndex() {
    return index;
  }

  /// Returns the title as written; empty if there is none.
  public String getTitleText() {
    return titleText;
  }

  public Title getTitle() {
    return title;
  }

  public String getCell(Row row) {
    return row.getCell(index);
  }

  public boolean hasCategory(HeaderCategory... categories) {
    return title.hasCategory(categories);
  }

  public boolean hasPersonTitle() {
    return hasCategory(HeaderCategory.AGENT, HeaderCategory.GIVEN_NAME, HeaderCategory.FAMILY_NAME);
  }

  /// Returns the frequency of each text that is no number, conflict or missing-value marker.
  public Map<String, Integer> getWordCounts() {
    return Collections.unmodifiableMap(wordCounts);
  }

  public long getNumberCount() {
    return numberCount;
  }

  public long getTextCount() {
    return textCount;
  }

  public String getFirstText() {
    return firstText;
  }

  public long getFirstTextRow() {
    return firstTextRow;
  }

  public String getFirstNumber() {
    return firstNumber;
  }

  public long getFirstNumberRow() {
    return firstNumberRow;
  }

  int getNotationEvidence() {
    return notationEvidence;
  }

  /// Returns whether it has neither a title nor content.
  public boolean isPadding() {
    return titleText.isEmpty() && isBlank();
  }

  /// Returns whether some text occurs in several rows.
  public boolean hasRepeatedText() {
    return wordCounts.size() < textCount;
  }

  public boolean isBlank() {
    return numberCount + textCount + conflictCount == 0;
  }

  public boolean isText() {
    return textCount > 0 && numberCount == 0;
  }

  public boolean isNumeric() {
    return numberCount > 0 && textCount == 0;
  }

  public boolean hasConflicts() {
    return conflictCount > 0;
  }

  /// Returns whether some number has a character other than a digit.
  public boolean hasFractions() {
    return !areAllIntegers;
  }

  public boolean isInteger() {
    return isNumeric() && areAllIntegers;
  }

  /// Returns whether it reads 0, 1, 2, ... or 1, 2, 3, ... all the way down.
  public boolean isRowCounter() {
    return isRowCounter;
  }

  /// Returns whether the column has text, and all of it passes `test`.
  public boolean allWordsMatch(Predicate<String> test) {
    return textCount > 0 && wordCounts.keySet().stream().allMatch(test);
  }

  public boolean containsDates() {
    return isText() && firstText.length() > 3 && allWordsMatch(Times::isDateOrTime);
  }

  /// Returns whether some time has nonzero seconds, which no two agents share on purpose.
  public boolean containsTimestamps() {
    return wordCounts.keySet().stream().anyMatch(Times::hasSeconds);
  }

  public boolean containsEmails() {
    return isText()
        && allWordsMatch(word ->
            word.indexOf('@') > 0
                && word.indexOf(' ') < 0
                && word.lastIndexOf('.') > word.indexOf('@'));
  }

  public String formatLocation(long row) {
    return "row "
        + row
        + ", column "
        + (index + 1)
        + (titleText.isEmpty() ? "" : " (" + getDisplayName() + ")");
  }

  /// Returns the quoted title, or the position from 1 if there is none.
  public String getDisplayName() {
    return titleText.isEmpty() ? Integer.toString(index + 1) : MessageFormatter.quote(titleText);
  }
}
