package org.multifair.cli.commands.console;

import java.util.List;
import org.multifair.instances.TableReading;

/// A message beside a command's output. A terminal prints it; the Python package gets its fields.
public sealed interface Diagnostic
    permits Diagnostic.Note, Diagnostic.Warning, Diagnostic.Reading, Failure {
  /// Returns the lines to print on standard error, which may hold unprintable characters.
  List<String> toLines();

  /// Information about the run, such as the files that it wrote.
  record Note(String message) implements Diagnostic {
    @Override
    public List<String> toLines() {
      return List.of(message);
    }
  }

  /// How the table in `source` was read.
  record Reading(String source, TableReading reading) implements Diagnostic {
    @Override
    public List<String> toLines() {
      return List.of(source + ": read as a table: " + reading.summary());
    }
  }

  /// A warning about an input that the reader has accepted.
  record Warning(String message) implements Diagnostic {
    @Override
    public List<String> toLines() {
      return List.of(message);
    }
  }
}
