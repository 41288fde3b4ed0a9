package org.multifair.instances.internal.table.cells;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/// Detects a table's delimiter from its first lines.
final class DelimiterDetector {
  /// Represents any run of white space.
  static final char SPACES = ' ';

  /// The result of splitting the sample lines by one delimiter.
  private record SplitStatistics(int numberCount, int splitLineCount, int paddedLineCount) {}

  private DelimiterDetector() {}

  static char detect(String sample) {
    List<String> lines =
        (sample.contains("\"") ? maskQuotedCells(sample) : sample)
            .lines()
            .filter(line -> !line.isBlank() && !line.startsWith("# "))
            .limit(30)
            .toList();
    boolean hasCommaOrSemicolon =
        lines.stream().anyMatch(line -> line.contains(",") || line.contains(";"));
    // Spliddit's files mix tabs and spaces.
    if (!hasCommaOrSemicolon && !lines.isEmpty() && lines.get(0).matches(" *\\d+[ \t] *\\d+ *")) {
      return SPACES;
    }
    SplitStatistics commas = measureSplit(lines, ',');
    // Decimal commas inflate the comma's count, so other delimiters that yield numbers take
    // priority.
    for (char candidate : new char[] {'\t', ';', '|'}) {
      if (sample.indexOf(candidate) >= 0) {
        SplitStatistics found = measureSplit(lines, candidate);
        boolean isBetter =
            found.numberCount() > 0
                ? 2 * found.numberCount() >= commas.numberCount()
                : commas.numberCount() == 0 && found.splitLineCount() > commas.splitLineCount();
        // Commas that the header lacks separate the elements of a list in one cell.
        isBetter |= found.splitLineCount() == lines.size() && !lines.getFirst().contains(",");
        if (isBetter && 2 * found.paddedLineCount() < found.splitLineCount()) {
          return candidate;
        }
      }
    }
    boolean isSpaceSeparated =
        2 * commas.splitLineCount() < lines.size()
            && commas.numberCount() == 0
            && measureSplit(lines, SPACES).numberCount() > 0;
    return isSpaceSeparated ? SPACES : ',';
  }

  private static SplitStatistics measureSplit(List<String> lines, char delimiter) {
    int numberCount = 0;
    int splitLineCount = 0;
    int paddedLineCount = 0;
    for (String line : lines) {
      List<String> cells =
          Stream.of(line.split(Pattern.quote(String.valueOf(delimiter)), -1))
              .map(Sheet::trim)
              .toList();
      if (cells.size() > 1) {
        splitLineCount++;
        numberCount += (int) cells.stream().filter(CellNumbers::isNumber).count();
        // A tab after a comma only pads.
        paddedLineCount += cells.get(0).endsWith(",") || cells.get(0).endsWith(";") ? 1 : 0;
      }
    }
    return new SplitStatistics(numberCount, splitLineCount, paddedLineCount);
  }

  /// Replaces each quoted cell by one character, so that delimiters inside quotes do not count.
  private static String maskQuotedCells(String sample) {
    StringBuilder masked = new StringBuilder();
    for (int index = 0; index < sample.length(); index++) {
      boolean opensQuote =
          sample.charAt(index) == '"'
              && (index == 0 || ",;|\t \r\n".indexOf(sample.charAt(index - 1)) >= 0);
      int closeIndex = opensQuote ? sample.indexOf('"', index + 1) : -1;
      while (closeIndex >= 0 && sample.startsWith("\"\"", closeIndex)) {
        closeIndex = sample.indexOf('"', closeIndex + 2);
      }
      if (closeIndex < 0) {
        masked.append(sample.charAt(index));
      } else {
        masked.append(
            CellNumbers.isNumber(sample.substring(index + 1, closeIndex).strip()) ? '0' : 'x');
        index = closeIndex;
      }
    }
    return masked.toString();
  }
}
