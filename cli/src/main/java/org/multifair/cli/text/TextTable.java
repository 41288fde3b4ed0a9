package org.multifair.cli.text;

import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;
import org.jline.utils.WCWidth;

/// Prints rows of text in left-aligned columns.
public final class TextTable {
  private static final int MAX_COLUMN_WIDTH = 48;

  private TextTable() {}

  public static void print(PrintWriter out, List<List<String>> rows) {
    int[] widths = new int[rows.getFirst().size()];
    for (List<String> row : rows) {
      Arrays.setAll(
          widths,
          column ->
              Math.max(
                  widths[column], Math.min(MAX_COLUMN_WIDTH, getDisplayWidth(row.get(column)))));
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        line.append(row.get(column))
            .append(" ".repeat(2 + Math.max(0, widths[column] - getDisplayWidth(row.get(column)))));
      }
      out.println(line.toString().stripTrailing());
    }
  }

  /// Returns the terminal columns that `text` occupies: two for 北, none for a combining accent.
  private static int getDisplayWidth(String text) {
    return text.codePoints().map(codePoint -> Math.max(0, WCWidth.wcwidth(codePoint))).sum();
  }
}
