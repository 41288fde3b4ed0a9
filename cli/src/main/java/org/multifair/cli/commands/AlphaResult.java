package org.multifair.cli.commands;

import static org.multifair.cli.text.TextFormatter.formatAttribution;
import static org.multifair.cli.text.TextFormatter.formatExactAlpha;
import static org.multifair.cli.text.TextFormatter.formatSeconds;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.text.ComparisonResult;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Condition;
import org.multifair.solver.Optimum;

/// The result of `alpha`.
record AlphaResult(Optimum optimum, Condition condition, boolean isUncapped, Duration elapsedTime)
    implements InstanceResult {
  private record Json(
      @JsonProperty("status") String status,
      @JsonProperty("alpha") Optional<Alpha> alpha,
      @JsonProperty("upperBound") Optional<Alpha> upperBound,
      @JsonProperty("allocation") Optional<Allocation> allocation,
      @JsonProperty("engine") @Nullable String engine,
      @JsonProperty("seconds") Duration time,
      @JsonProperty("confirmedBy") @Nullable String confirmedBy,
      @JsonProperty("reason") @Nullable String reason) {}

  @Override
  public ExitCode getExitCode() {
    return switch (optimum) {
      case Optimum.Optimal _ -> ExitCode.SUCCESS;
      case Optimum.Bounded _ -> ExitCode.INCONCLUSIVE;
    };
  }

  @Override
  public Record toJson() {
    Optional<Allocation> best = getShownAllocation();
    Optional<Alpha> alpha = best.map(_ -> optimum.alpha());
    Optional<Alpha> upperBound = Optional.of(optimum.upperBound());
    return switch (optimum) {
      case Optimum.Optimal(_, _, String engine, Optional<String> confirmedBy) ->
          new Json(
              "optimal",
              alpha,
              upperBound,
              best,
              engine,
              elapsedTime,
              confirmedBy.orElse(null),
              null);
      case Optimum.Bounded(_, _, _, String reason, String engine) ->
          new Json("bounded", alpha, upperBound, best, engine, elapsedTime, null, reason);
    };
  }

  @Override
  public List<String> formatVerdict(boolean showAll) {
    List<String> titles =
        ComparisonResult.getPartsWithAlpha(condition).stream().map(Condition::title).toList();
    String paretoClause =
        condition.needsParetoOptimality() ? ", among Pareto-optimal allocations," : "";
    String prefix =
        "The best α "
            + (titles.isEmpty() ? "" : "for " + String.join(" and ", titles) + paretoClause + " ")
            + "is ";
    return switch (optimum) {
      case Optimum.Optimal _ when titles.isEmpty() ->
          List.of("Pareto optimality has no α. This allocation is Pareto optimal:");
      case Optimum.Optimal(Alpha alpha, _, String engine, Optional<String> confirmedBy) ->
          List.of(
              prefix
                  + (!isUncapped && alpha.isFair()
                      ? "at least 1: a fair allocation exists."
                      : formatExactAlpha(alpha) + "."),
              "Solved by " + formatAttribution(engine, confirmedBy, elapsedTime) + ".");
      case Optimum.Bounded(Alpha alpha, Alpha upperBound, Allocation best, String reason, _) ->
          List.of(
              best.isComplete()
                  ? "%sat least %s and at most %s."
                      .formatted(prefix, formatExactAlpha(alpha), formatExactAlpha(upperBound))
                  : prefix + "unknown: no allocation that qualifies was found.",
              "After " + formatSeconds(elapsedTime) + ", " + reason + ".");
    };
  }

  /// Omits the partial allocation that a cancelled search may hold, whose α is meaningless.
  @Override
  public Optional<Allocation> getShownAllocation() {
    return Optional.of(optimum.allocation()).filter(Allocation::isComplete);
  }

  /// The result if no complete allocation satisfies the limits.
  record Infeasible(Infeasibility infeasibility, Duration elapsedTime) implements InstanceResult {
    @Override
    public ExitCode getExitCode() {
      return ExitCode.SUCCESS;
    }

    @Override
    public Record toJson() {
      String reason = infeasibility.reason().orElse(null);
      return new Json(
          "infeasible",
          Optional.empty(),
          Optional.empty(),
          Optional.empty(),
          null,
          elapsedTime,
          null,
          reason);
    }

    @Override
    public List<String> formatVerdict(boolean showAll) {
      String headline =
          "Infeasible: no complete allocation satisfies the limits, so there is no α.";
      return Stream.concat(Stream.of(headline), infeasibility.formatLines().stream()).toList();
    }

    @Override
    public Optional<Allocation> getShownAllocation() {
      return Optional.empty();
    }
  }
}
