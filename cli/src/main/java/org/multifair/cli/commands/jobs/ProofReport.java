package org.multifair.cli.commands.jobs;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.NativeLoadFailure;
import org.multifair.search.JobFactory;
import org.multifair.search.proof.ProofLog;

/// Describes which solvers proved and confirmed a result, and which parts remain open.
///
/// @param isConfirmationRequested whether `--confirm` was given
/// @param isComplete whether the whole scope is proved
record ProofReport(ProofLog log, boolean isConfirmationRequested, boolean isComplete) {
  private static final int MAX_LISTED_PARTS = 10;

  static void warnIfZ3Unavailable(Console console) {
    if (!console.isCluster() && !JobFactory.isZ3Available()) {
      console.printNote(
          "Z3's native library cannot load here, so the slower "
              + ProofLog.SECOND_SOLVER
              + " is used instead: "
              + NativeLoadFailure.formatCauseAndAdvice(""));
    }
  }

  private boolean isConfirmed() {
    return isComplete && areProvedPartsConfirmed();
  }

  /// Returns whether the second solver has confirmed every proved part, of which there must be one.
  boolean areProvedPartsConfirmed() {
    return isConfirmationRequested && log.unconfirmed().isEmpty() && !log.provedBy().isEmpty();
  }

  private record Json(
      @JsonProperty("provedBy") @Nullable List<String> provedBy,
      @JsonProperty("confirmedBy") @Nullable String confirmedBy,
      @JsonProperty("open") @Nullable List<String> open,
      @JsonProperty("unconfirmed") @Nullable List<String> unconfirmed) {}

  Record toJson() {
    return new Json(
        isComplete && !log.provedBy().isEmpty()
            ? log.provedBy().stream().map(ProofReport::toSolverId).toList()
            : null,
        isConfirmed() ? toSolverId(ProofLog.SECOND_SOLVER) : null,
        log.open().isEmpty() ? null : log.open(),
        log.unconfirmed().isEmpty() ? null : log.unconfirmed());
  }

  static String toSolverId(String solver) {
    return solver.toLowerCase(Locale.ROOT).replace("-", "");
  }

  List<String> formatLines() {
    List<String> lines = new ArrayList<>();
    if (isComplete) {
      lines.add(
          log.provedBy().isEmpty()
              ? "Proved by exact algebra alone, which left no query for a solver."
              : "Proved by " + String.join(" and ", log.provedBy()) + ".");
    }
    if (isConfirmed()) {
      lines.add(
          "Confirmed by %s, which checks the arithmetic of the formulas, and not the formulas themselves."
              .formatted(ProofLog.SECOND_SOLVER));
    }
    appendParts("Left open: ", log.open(), lines);
    appendParts("Not confirmed by " + ProofLog.SECOND_SOLVER + ": ", log.unconfirmed(), lines);
    return lines;
  }

  private static void appendParts(String prefix, List<String> parts, List<String> lines) {
    parts.stream().limit(MAX_LISTED_PARTS).forEach(part -> lines.add(prefix + part + "."));
    if (parts.size() > MAX_LISTED_PARTS) {
      lines.add(prefix + (parts.size() - MAX_LISTED_PARTS) + " more, which --json lists.");
    }
  }
}
