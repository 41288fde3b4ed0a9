package org.multifair.cli.text;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.AmbiguousInputException;
import org.multifair.instances.TableReading;

/// The JSON of one way to read a table.
///
/// @param skippedRows null, like `skippedColumns`, for a candidate reading of a refused table
public record ReadingJson(
    @JsonProperty("options") List<String> options,
    @JsonProperty("summary") String summary,
    @JsonProperty("skippedRows") @Nullable List<Long> skippedRows,
    @JsonProperty("skippedColumns") @Nullable List<String> skippedColumns) {
  public static ReadingJson from(TableReading reading) {
    return new ReadingJson(
        reading.options().toArguments(),
        reading.summary(),
        reading.skippedRows(),
        reading.skippedColumns());
  }

  /// Returns the candidate readings of an ambiguous input, or null if `error` is of another kind.
  public static @Nullable List<ReadingJson> listCandidates(Throwable error) {
    return error instanceof AmbiguousInputException ambiguous
        ? ambiguous.getReadings().stream()
            .map(reading ->
                new ReadingJson(reading.options().toArguments(), reading.summary(), null, null))
            .toList()
        : null;
  }
}
