package org.multifair.cli.commands;

import static org.multifair.cli.text.TextFormatter.formatAttribution;
import static org.multifair.cli.text.TextFormatter.formatSeconds;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.text.Assessment;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Notion;
import org.multifair.solver.Decision;

/// The result of `solve`.
///
/// @param elapsedTime the duration of the searches, excluding those for `shown` and the certificate
record SolveResult(
    SolveRequest request,
    Decision decision,
    List<SolveSection> sections,
    Duration elapsedTime,
    ShownAllocation shown)
    implements InstanceResult {

  /// The allocation to print below the verdict, and its caption. Without a caption, the allocation
  /// is the answer itself.
  record ShownAllocation(Optional<Allocation> allocation, Optional<String> caption) {
    static final ShownAllocation NONE = new ShownAllocation(Optional.empty(), Optional.empty());

    static ShownAllocation of(Allocation allocation, @Nullable String caption) {
      return new ShownAllocation(Optional.of(allocation), Optional.ofNullable(caption));
    }
  }

  private record Json(
      @JsonProperty("status") String status,
      @JsonProperty("allocation") Optional<Allocation> allocation,
      @JsonUnwrapped Record details,
      @JsonUnwrapped List<Record> sections,
      @JsonProperty("target") BigFraction alpha,
      @JsonProperty("engine") String engine,
      @JsonProperty("seconds") Duration time) {}

  private record ExistsJson(@JsonProperty("complete") @Nullable Boolean isComplete) {}

  private record NoneJson(@JsonProperty("confirmedBy") @Nullable String confirmedBy) {}

  private record UnknownJson(
      @JsonProperty("bestAlpha") Optional<Alpha> bestAlpha,
      @JsonProperty("reason") String reason) {}

  @Override
  public ExitCode getExitCode() {
    boolean isConclusive =
        !(decision instanceof Decision.Unknown)
            && sections.stream().allMatch(SolveSection::isConclusive);
    return isConclusive ? ExitCode.SUCCESS : ExitCode.INCONCLUSIVE;
  }

  @Override
  public Record toJson() {
    return switch (decision) {
      case Decision.Exists(Allocation allocation, _) ->
          toJson(
              "exists",
              Optional.of(allocation),
              new ExistsJson(request.allowsPartial() ? allocation.isComplete() : null));
      case Decision.None none ->
          toJson("none", Optional.empty(), new NoneJson(none.confirmedBy().orElse(null)));
      case Decision.Unknown(Allocation best, String reason, _) -> {
        Optional<Allocation> complete = Optional.of(best).filter(Allocation::isComplete);
        yield toJson(
            "unknown",
            complete,
            new UnknownJson(
                complete.map(found -> Checker.alpha(found, request.condition())), reason));
      }
    };
  }

  private Json toJson(String status, Optional<Allocation> allocation, Record details) {
    return new Json(
        status,
        allocation,
        details,
        sections.stream().map(SolveSection::toJson).toList(),
        request.alpha(),
        decision.engine(),
        elapsedTime);
  }

  @Override
  public List<String> formatVerdict(boolean showAll) {
    List<String> lines = new ArrayList<>(formatDecision());
    sections.forEach(section -> lines.addAll(section.formatLines()));
    shown.caption().ifPresent(lines::add);
    return lines;
  }

  private List<String> formatDecision() {
    String title = request.title();
    String limitsClause = request.formatLimitsClause();
    String noun = request.allowsPartial() ? "allocation" : "complete allocation";
    return switch (decision) {
      case Decision.Unknown(_, String reason, _) ->
          List.of(
              request.condition() instanceof Notion && !request.allowsPartial()
                  ? "Unknown whether a complete " + title + " allocation exists."
                  : "Unknown whether %s %s can be %s."
                      .formatted(request.allowsPartial() ? "an" : "a", noun, title),
              "After " + formatSeconds(elapsedTime) + ", " + reason + ".");
      case Decision.None none ->
          List.of(
              none.isInfeasible()
                  ? "None: no " + noun + " satisfies the limits, fair or not."
                  : "None: no " + noun + limitsClause + " is " + title + ".",
              "Proved by "
                  + formatAttribution(none.engine(), none.confirmedBy(), elapsedTime)
                  + ".");
      case Decision.Exists(Allocation allocation, String engine) -> {
        Optional<String> unallocated = Assessment.formatUnallocated(allocation);
        boolean isOptimal =
            sections.stream()
                .anyMatch(section -> section instanceof ObjectiveSection && section.isConclusive());
        yield List.of(
            "Exists: this %sallocation%s is %s%s."
                .formatted(
                    unallocated.isEmpty() ? "complete " : "",
                    limitsClause,
                    title,
                    unallocated.map(text -> ", with " + text).orElse("")),
            (isOptimal ? "Solved by " : "Found by ")
                + formatAttribution(engine, Optional.empty(), elapsedTime)
                + ".");
      }
    };
  }

  @Override
  public Optional<Allocation> getShownAllocation() {
    return shown.allocation();
  }
}
