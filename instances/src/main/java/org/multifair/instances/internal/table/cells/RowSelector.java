package org.multifair.instances.internal.table.cells;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.multifair.instances.internal.table.cells.Sheet.Row;

/// Converts between rows and the selectors that name them in options: a number, a range such as 7-9
/// or 7-, or a cell's text.
public final class RowSelector {
  private static final Pattern RANGE = Pattern.compile("(\\d{1,9})(?:(?:-|\\.\\.|:)(\\d{0,9}))?");

  /// An inclusive range of row numbers.
  record Range(long first, long last) {
    boolean contains(long number) {
      return first <= number && number <= last;
    }
  }

  private RowSelector() {}

  /// Parses those `selectors` that are numbers or ranges, and ignores the others.
  static List<Range> parseRanges(List<String> selectors) {
    List<Range> ranges = new ArrayList<>();
    for (String selector : selectors) {
      Matcher ends = RANGE.matcher(selector.strip());
      if (ends.matches()) {
        String last = ends.group(2) == null ? ends.group(1) : ends.group(2);
        ranges.add(
            new Range(
                Long.parseLong(ends.group(1)),
                last.isEmpty() ? Long.MAX_VALUE : Long.parseLong(last)));
      }
    }
    return ranges;
  }

  public static boolean isName(String selector) {
    return !RANGE.matcher(selector.strip()).matches();
  }

  public static boolean matches(String selector, Row row) {
    return isName(selector)
        ? hasCell(selector, row)
        : parseRanges(List.of(selector)).get(0).contains(row.number());
  }

  public static boolean hasCell(String selector, Row row) {
    String name = selector.strip();
    return row.getNonBlankCells().stream()
        .anyMatch(cell -> TextCells.unescapeName(cell).equalsIgnoreCase(name));
  }

  /// Formats ascending row numbers as an option's value, such as 2,7-9.
  public static String formatSelectors(Collection<Long> ascending) {
    List<Long> numbers = List.copyOf(ascending);
    StringJoiner list = new StringJoiner(",");
    int start = 0;
    for (int index = 0; index < numbers.size(); index++) {
      if (index + 1 == numbers.size() || numbers.get(index + 1) != numbers.get(index) + 1) {
        list.add((start < index ? numbers.get(start) + "-" : "") + numbers.get(index));
        start = index + 1;
      }
    }
    return list.toString();
  }
}
