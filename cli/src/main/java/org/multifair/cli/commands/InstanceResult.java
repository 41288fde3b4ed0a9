package org.multifair.cli.commands;

import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.model.Allocation;

/// The result of a command on one instance. Its methods only render it, and start no search.
interface InstanceResult {
  ExitCode getExitCode();

  /// Returns the command's own keys of the JSON line.
  Record toJson();

  /// Returns the text above the allocation, which also heads a report. An element may span lines.
  ///
  /// @param showAll whether to print long lists in full
  List<String> formatVerdict(boolean showAll);

  /// Returns the allocation to draw below the verdict.
  Optional<Allocation> getShownAllocation();

  /// Prints the text that follows the allocation of [#getShownAllocation].
  default void printDetails(PrintWriter out, boolean showAll) {}
}
