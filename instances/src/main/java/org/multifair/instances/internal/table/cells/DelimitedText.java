package org.multifair.instances.internal.table.cells;

import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;

/// Splits CSV and its relatives into rows, without the blank ones and the comments.
final class DelimitedText {
  private static final int SAMPLE_CHARS = 1 << 20;
  private static final int MAX_CELLS = SizeLimit.ITEMS.max + 2 * SizeLimit.DEPTH.max;

  private final Source source;
  private final char delimiter;
  private final boolean hasSepLine;
  private final boolean startsQuoted;

  DelimitedText(Source source) throws IOException {
    this.source = source;
    String sample = source.readHead(SAMPLE_CHARS);
    Matcher declaration = Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?\\R").matcher(sample);
    hasSepLine = declaration.lookingAt();
    startsQuoted = sample.startsWith("\"");
    Character declaredDelimiter = source.getOptions().getCharacter(ReaderOption.DELIMITER);
    if (declaredDelimiter != null) {
      delimiter = declaredDelimiter;
    } else {
      delimiter = hasSepLine ? declaration.group(1).charAt(0) : DelimiterDetector.detect(sample);
    }
  }

  boolean startsWithQuote() {
    return startsQuoted;
  }

  char getDelimiter() {
    return delimiter;
  }

  /// Passes each row to `visitor` until it returns false.
  void forEachRow(Predicate<Row> visitor) {
    CSVFormat format =
        CSVFormat.RFC4180
            .builder()
            .setDelimiter(delimiter)
            .setIgnoreSurroundingSpaces(delimiter != DelimiterDetector.SPACES)
            .get();
    long rowNumber = 0;
    boolean skipNext = hasSepLine;
    try (LimitingReader reader = new LimitingReader(source.openText());
        CSVParser parser = format.parse(reader)) {
      for (CSVRecord csvRecord : parser) {
        rowNumber++;
        Row row = new Row(rowNumber, trimCells(csvRecord), reader.takeIndent(csvRecord));
        if (row.getWidth() > 0 && !isComment(row)) {
          if (!skipNext && !visitor.test(row)) {
            return;
          }
          skipNext = false;
        }
      }
    } catch (UncheckedIOException e) {
      if (e.getCause() instanceof CSVException) {
        throw source.createError(
            "row " + (rowNumber + 1),
            MessageFormatter.getErrorMessage(e).contains("EOF")
                ? "unterminated quote"
                : "text follows a closing quote; inside quotes, write a quote twice");
      }
      throw e;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean isComment(Row row) {
    if (delimiter == '|'
        && row.getNonBlankCells().stream().allMatch(cell -> cell.matches(":?-{3,}:?"))) {
      // The rule under a Markdown table's header.
      return true;
    }
    return delimiter == DelimiterDetector.SPACES
        ? row.getCell(0).startsWith("#")
        : row.cells().size() == 1 && row.getCell(0).startsWith("#");
  }

  private List<String> trimCells(CSVRecord csvRecord) {
    List<String> cells = new ArrayList<>(csvRecord.size());
    for (String value : csvRecord.values()) {
      String cell = Sheet.trim(value);
      if (!cell.isEmpty() || delimiter != DelimiterDetector.SPACES) {
        cells.add(cell);
      }
    }
    return cells;
  }

  /// Rejects an oversized row or cell before the parser buffers it, and records each line's
  /// indentation. If white space is the delimiter, it turns tabs into spaces.
  private final class LimitingReader extends FilterReader {
    private int cellCount;
    private int cellLength;
    private char previous;
    private long position;

    /// Where the line starts, while it has had nothing but white space; otherwise -1.
    private long lineStart;

    /// The parser drops the white space that starts a line, so it is counted here, by position.
    private final Map<Long, Integer> indents = new HashMap<>();

    LimitingReader(Reader text) {
      super(text);
    }

    int takeIndent(CSVRecord csvRecord) {
      Integer outside = indents.isEmpty() ? null : indents.remove(csvRecord.getCharacterPosition());
      return outside != null ? outside : Sheet.measureIndent(csvRecord.get(0));
    }

    private void updateIndent(char next) {
      position++;
      if (next == '\n' || next == '\r') {
        lineStart = position;
      } else if (lineStart >= 0 && Character.isWhitespace(next) && next != delimiter) {
        indents.merge(lineStart, 1, Integer::sum);
      } else {
        lineStart = -1;
      }
    }

    @Override
    public int read(char[] buffer, int offset, int maxLength) throws IOException {
      int count = super.read(buffer, offset, maxLength);
      for (int index = offset; index < offset + count; index++) {
        if (buffer[index] == '\t' && delimiter == DelimiterDetector.SPACES) {
          buffer[index] = DelimiterDetector.SPACES;
        }
        char next = buffer[index];
        updateIndent(next);
        cellLength = next == delimiter || next == '\n' || next == '\r' ? 0 : cellLength + 1;
        if (cellLength > SizeLimit.CHARACTERS.max) {
          throw source.createError("", "a cell is " + SizeLimit.CHARACTERS.formatViolation());
        }
        if (next == '\n' || next == '\r') {
          cellCount = 0;
        } else if (next == delimiter && (next != DelimiterDetector.SPACES || previous != next)) {
          cellCount++;
          if (cellCount > 2 * MAX_CELLS) {
            throw source.createError("", "a row is " + SizeLimit.ITEMS.formatViolation());
          }
        }
        previous = next;
      }
      return count;
    }
  }
}
