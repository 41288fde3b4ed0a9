package org.multifair.cli.commands;

import java.util.List;

/// A part of the result of `solve` that depends on an option or on the decision.
interface SolveSection {
  /// Returns false if a timeout or a signal ended the search for this part.
  boolean isConclusive();

  Record toJson();

  List<String> formatLines();
}
