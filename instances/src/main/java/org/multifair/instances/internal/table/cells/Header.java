package org.multifair.instances.internal.table.cells;

import java.util.Collections;
import java.util.List;
import org.multifair.instances.internal.table.cells.Sheet.Row;

/// Where a table starts, and what its titles suggest.
///
/// @param row the header, or the first row of a table that has none
/// @param firstDataRow the number of the first row that may hold data
/// @param titles one for each column
public record Header(
    Row row, boolean isPresent, long firstDataRow, List<Title> titles, Origin origin) {
  /// The tool that writes such a header.
  public enum Origin {
    UNKNOWN,
    SURVEY,
    /// `convert`, for an instance without copies or limits.
    CONVERT,
    CONVERT_WITH_LIMITS
  }

  public static Header createAbsent(Row first) {
    List<Title> titles = Collections.nCopies(first.cells().size(), Title.UNCLASSIFIED);
    return new Header(first, false, first.number(), titles, Origin.UNKNOWN);
  }

  /// Returns the column's title as written; empty if there is none.
  public String getTitleText(int column) {
    return isPresent ? row.getCell(column) : "";
  }
}
