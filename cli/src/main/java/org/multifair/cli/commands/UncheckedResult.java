package org.multifair.cli.commands;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Algorithm;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.report.pictures.TreePrinter;
import org.multifair.cli.text.Assessment;
import org.multifair.model.Allocation;

/// The result of `allocate` or `check` if the search for a maximin share timed out.
///
/// @param algorithm the source of `allocation`; null for `check`
record UncheckedResult(Allocation allocation, @Nullable Algorithm algorithm)
    implements InstanceResult {
  private record AllocateJson(
      @JsonProperty("algorithm") Algorithm algorithm,
      @JsonProperty("allocation") Allocation allocation,
      @JsonProperty("reason") String reason) {}

  private record CheckJson(
      @JsonProperty("fair") Optional<Boolean> isFair,
      @JsonProperty("complete") boolean isComplete,
      @JsonProperty("reason") String reason) {}

  @Override
  public ExitCode getExitCode() {
    return ExitCode.INCONCLUSIVE;
  }

  @Override
  public Record toJson() {
    return algorithm == null
        ? new CheckJson(Optional.empty(), allocation.isComplete(), Assessment.SHARE_TIMEOUT_MESSAGE)
        : new AllocateJson(algorithm, allocation, Assessment.SHARE_TIMEOUT_MESSAGE);
  }

  @Override
  public List<String> formatVerdict(boolean showAll) {
    return List.of(
        "Unknown whether the allocation is fair: " + Assessment.SHARE_TIMEOUT_MESSAGE + ".");
  }

  /// Returns nothing, because drawing an allocation needs its α.
  @Override
  public Optional<Allocation> getShownAllocation() {
    return Optional.empty();
  }

  @Override
  public void printDetails(PrintWriter out, boolean showAll) {
    out.println();
    TreePrinter.printAllocation(out, allocation, showAll);
  }
}
