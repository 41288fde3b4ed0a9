package org.multifair.cli.commands;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.Decision;
import org.multifair.solver.Objective;
import org.multifair.solver.Solver;

/// The explanation of why no complete allocation satisfies the limits.
///
/// @param reason empty if the search for it timed out
/// @param hasPartialAllocation whether a partial allocation is known to satisfy the limits
record Infeasibility(Optional<String> reason, boolean hasPartialAllocation)
    implements SolveSection {
  private static final Duration PARTIAL_SEARCH_TIMEOUT = Duration.ofSeconds(1);

  /// Decides whether a partial allocation satisfies the limits: the empty one does if no limit has
  /// a lower bound, and otherwise a short search runs. Chores cannot be left unallocated.
  static Infeasibility compute(Solver solver, Instance instance, Optional<String> reason) {
    return new Infeasibility(
        reason,
        !TextFormatter.isChores(instance)
            && (instance.limits().stream().allMatch(limit -> limit.atLeast() == 0)
                || solver
                        .withTimeLimit(PARTIAL_SEARCH_TIMEOUT)
                        .maximize(
                            instance,
                            Conditions.parse("any"),
                            BigFraction.ONE,
                            Objective.WELFARE,
                            true)
                        .decision()
                    instanceof Decision.Exists));
  }

  private record Json(
      @JsonProperty("infeasible") boolean isInfeasible,
      @JsonProperty("reason") Optional<String> reason) {}

  @Override
  public boolean isConclusive() {
    return true;
  }

  @Override
  public Record toJson() {
    return new Json(true, reason);
  }

  @Override
  public List<String> formatLines() {
    List<String> lines = new ArrayList<>();
    reason.ifPresent(text -> lines.add("The reason: " + TextFormatter.escape(text) + "."));
    if (hasPartialAllocation) {
      lines.add("To leave goods at the root, use 'multifair solve --maximize welfare --partial'.");
    }
    return lines;
  }
}
