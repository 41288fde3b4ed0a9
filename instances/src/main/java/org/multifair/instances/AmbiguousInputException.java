package org.multifair.instances;

import java.util.List;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.model.InputException;

/// A file that cannot be read until an option selects one of its plausible readings.
public final class AmbiguousInputException extends InputException {
  private static final long serialVersionUID = 1L;

  /// One reading, with which the reader has parsed the whole file.
  ///
  /// @param options the options to add to those already given
  /// @param summary one line that describes the resulting instance
  public record Reading(ReaderOptions options, String summary) {}

  private final transient List<Reading> readings;

  AmbiguousInputException(String source, String location, String reason, List<Reading> readings) {
    super(source, location, reason);
    this.readings = List.copyOf(readings);
  }

  /// Returns at least one reading; no two give the same instance.
  public List<Reading> getReadings() {
    return readings;
  }
}
