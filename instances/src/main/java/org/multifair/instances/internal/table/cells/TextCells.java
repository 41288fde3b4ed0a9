package org.multifair.instances.internal.table.cells;

import java.util.regex.Pattern;
import org.multifair.instances.support.CsvEscaper;

/// Escapes names that a table would otherwise read as a formula, a number or a keyword.
public final class TextCells {
  private static final Pattern TOTAL = Pattern.compile("(?i)(grand )?(totals?|sum):?");

  private TextCells() {}

  /// Returns the CSV cell for `name`, with a leading apostrophe if the name is reserved.
  public static String escapeName(String name) {
    return CsvEscaper.quote(isReserved(name) ? "'" + name : name);
  }

  /// Returns the name in `cell`. An apostrophe that escapes nothing stays, as in 's-Hertogenbosch.
  public static String unescapeName(String cell) {
    return cell.startsWith("'") && isReserved(cell) ? cell.substring(1) : cell;
  }

  public static boolean isWeight(String cell) {
    return cell.equalsIgnoreCase("weight");
  }

  public static boolean isTotal(String cell) {
    return cell.length() < 13 && TOTAL.matcher(cell).matches();
  }

  private static boolean isReserved(String text) {
    String bare = text.replaceFirst("^'+", "");
    return CsvEscaper.isFormula(bare)
        || isWeight(bare)
        || isTotal(bare)
        || CellNumbers.isNumber(bare);
  }
}
