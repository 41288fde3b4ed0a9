package org.multifair.cli.report;

import java.util.List;
import java.util.Optional;
import org.multifair.cli.report.pictures.InstanceView;

/// The content of a web page about one answer.
///
/// @param source the instance's file or name; may be empty
/// @param verdict lines of plain text, of which the first is the headline
/// @param view empty if there is only a verdict
/// @param readingLines plain text on how a table was read; empty for other input
public record Report(
    String source, List<String> verdict, Optional<InstanceView> view, List<String> readingLines) {
  public Report(String source, List<String> verdict, Optional<InstanceView> view) {
    this(source, verdict, view, List.of());
  }
}
