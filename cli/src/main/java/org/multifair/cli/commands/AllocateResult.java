package org.multifair.cli.commands;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Algorithm;
import org.multifair.algorithms.Mwrr;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.text.AlphaTable;
import org.multifair.cli.text.Assessment;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Condition;
import org.multifair.model.Instance;

/// The result of `allocate`.
///
/// @param trace MWRR's picks; null without `--trace`
record AllocateResult(
    Algorithm algorithm, Assessment assessment, @Nullable List<Mwrr.Pick> trace, boolean timedOut)
    implements InstanceResult {
  private record Json(
      @JsonProperty("algorithm") Algorithm algorithm,
      @JsonProperty("allocation") Allocation allocation,
      @JsonProperty("alpha") Map<Condition, Alpha> alphas,
      @JsonUnwrapped @Nullable NoticeJson notice,
      @JsonUnwrapped @Nullable ParetoJson pareto,
      @JsonProperty("trace") @Nullable List<PickJson> trace) {}

  private record NoticeJson(
      @JsonProperty("complete") boolean isComplete, @JsonProperty("notice") String text) {}

  private record ParetoJson(@JsonProperty("paretoOptimal") Optional<Boolean> isOptimal) {}

  private record PickJson(@JsonProperty("leaf") String leaf, @JsonProperty("item") String item) {}

  @Override
  public ExitCode getExitCode() {
    return timedOut ? ExitCode.INCONCLUSIVE : ExitCode.SUCCESS;
  }

  @Override
  public Record toJson() {
    Allocation allocation = assessment.allocation();
    Instance instance = allocation.instance();
    Function<Mwrr.Pick, PickJson> toPickJson =
        pick ->
            new PickJson(
                instance.hierarchy().label(pick.leaf()), instance.items().get(pick.item()));
    return new Json(
        algorithm,
        allocation,
        AlphaTable.computeAlphas(allocation, assessment.condition()),
        formatNotice().map(text -> new NoticeJson(allocation.isComplete(), text)).orElse(null),
        assessment.condition().needsParetoOptimality()
            ? new ParetoJson(assessment.isParetoOptimal())
            : null,
        trace == null ? null : trace.stream().map(toPickJson).toList());
  }

  /// Describes the effect of the instance's limits on the algorithm; empty without limits.
  private Optional<String> formatNotice() {
    Allocation allocation = assessment.allocation();
    if (allocation.instance().limits().isEmpty()) {
      return Optional.empty();
    }
    String guarantee =
        algorithm == Algorithm.MWRR
            ? "Under limits MWRR's guarantee of M[pess]-WEF1 is gone. "
            : "";
    String outcome =
        Assessment.formatUnallocated(allocation)
            .map(unallocated ->
                "It ends with "
                    + unallocated
                    + "; 'multifair solve' tells whether all can be given out.")
            .orElse(
                assessment.brokenLimits().isEmpty()
                    ? "It keeps the limits, and no item is left at the root."
                    : "It breaks a lower limit; 'multifair solve' tells whether any allocation keeps them all.");
    return Optional.of(guarantee + outcome);
  }

  @Override
  public List<String> formatVerdict(boolean showAll) {
    String headline =
        "The allocation from " + algorithm + " is " + assessment.formatFairness(true) + ".";
    return Stream.concat(Stream.of(headline), formatNotice().stream()).toList();
  }

  @Override
  public Optional<Allocation> getShownAllocation() {
    return Optional.of(assessment.allocation());
  }

  @Override
  public void printDetails(PrintWriter out, boolean showAll) {
    Instance instance = assessment.allocation().instance();
    AlphaTable.print(out, assessment.allocation(), assessment.condition());
    for (int index = 0; trace != null && index < trace.size(); index++) {
      Mwrr.Pick pick = trace.get(index);
      out.println(
          "%sPick %s: %s takes %s, with %s %s."
              .formatted(
                  index == 0 ? "\n" : "",
                  index + 1,
                  TextFormatter.formatNode(instance.hierarchy(), pick.leaf()),
                  TextFormatter.escape(instance.items().get(pick.item())),
                  TextFormatter.getUtilityNoun(instance),
                  TextFormatter.formatNumber(instance.utilities(pick.leaf()).get(pick.item()))));
    }
  }
}
