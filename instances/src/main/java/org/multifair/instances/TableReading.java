package org.multifair.instances;

import java.util.List;
import org.multifair.instances.options.ReaderOptions;

/// How the rows and columns of a table were interpreted.
///
/// @param summary one line, in which long lists are abbreviated
/// @param details a line for each role, such as `Weights: column "FTE"`
/// @param options the options that reproduce this reading without any inference
/// @param skippedRows the numbers, from 1, of the rows with content that were not read
/// @param skippedColumns the titles of the columns that were not read; for an untitled column, its
///   position from 1
public record TableReading(
    String summary,
    List<String> details,
    ReaderOptions options,
    List<Long> skippedRows,
    List<String> skippedColumns) {
  public TableReading {
    details = List.copyOf(details);
    skippedRows = List.copyOf(skippedRows);
    skippedColumns = List.copyOf(skippedColumns);
  }
}
