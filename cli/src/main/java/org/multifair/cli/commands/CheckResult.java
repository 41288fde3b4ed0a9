package org.multifair.cli.commands;

import static org.multifair.cli.text.TextFormatter.formatList;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.report.pictures.TreePrinter;
import org.multifair.cli.text.AlphaTable;
import org.multifair.cli.text.Assessment;
import org.multifair.cli.text.ComparisonResult;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Envy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;

/// The result of `check`.
record CheckResult(Assessment assessment, List<ComparisonResult> violations)
    implements InstanceResult {
  private record Json(
      @JsonProperty("fair") Optional<Boolean> isFair,
      @JsonProperty("complete") boolean isComplete,
      @JsonProperty("alpha") Map<Condition, Alpha> alphas,
      @JsonProperty("violations") List<ViolationJson> violations,
      @JsonProperty("leavesEf1") boolean isLeavesEf1,
      @JsonProperty("leavesEfx") boolean isLeavesEfx,
      @JsonProperty("brokenLimits") @Nullable List<LimitJson> brokenLimits,
      @JsonUnwrapped @Nullable ParetoJson pareto) {}

  private record ParetoJson(
      @JsonProperty("paretoOptimal") Optional<Boolean> isOptimal,
      @JsonProperty("dominatedBy") Optional<Allocation> dominatedBy) {}

  private record ViolationJson(
      @JsonProperty("envier") String envier,
      @JsonProperty("rival") String rival,
      @JsonProperty("own") BigFraction own,
      @JsonProperty("envied") BigFraction envied,
      @JsonProperty("dropped") Optional<String> droppedItem,
      @JsonProperty("alpha") Alpha alpha,
      @JsonProperty("notion") @Nullable Condition notion) {}

  private record LimitJson(
      @JsonProperty("node") String node,
      @JsonProperty("items") Optional<Set<String>> items,
      @JsonProperty("atMost") Optional<Integer> atMost,
      @JsonProperty("held") long held,
      @JsonProperty("atLeast") @Nullable Integer atLeast,
      @JsonProperty("credits") @Nullable Map<String, Integer> credits) {}

  @Override
  public ExitCode getExitCode() {
    return assessment
        .isAccepted()
        .map(isFair -> isFair ? ExitCode.SUCCESS : ExitCode.CHECK_FAILED)
        .orElse(ExitCode.INCONCLUSIVE);
  }

  @Override
  public Record toJson() {
    Allocation allocation = assessment.allocation();
    return new Json(
        assessment.isAccepted(),
        allocation.isComplete(),
        AlphaTable.computeAlphas(allocation, assessment.condition()),
        violations.stream().map(CheckResult::toViolationJson).toList(),
        Checker.isFairAmongLeaves(allocation, Relaxation.WEF1),
        Checker.isFairAmongLeaves(allocation, Relaxation.WEFX),
        allocation.instance().limits().isEmpty()
            ? null
            : assessment.brokenLimits().stream().map(this::toLimitJson).toList(),
        assessment.condition().needsParetoOptimality()
            ? new ParetoJson(assessment.isParetoOptimal(), assessment.dominating())
            : null);
  }

  private static ViolationJson toViolationJson(ComparisonResult violation) {
    Instance instance = violation.allocation().instance();
    Envy envy = violation.envy();
    return new ViolationJson(
        instance.hierarchy().label(envy.envier()),
        instance.hierarchy().label(envy.rival()),
        envy.own(),
        envy.envied(),
        envy.dropped().stream().mapToObj(instance.items()::get).findFirst(),
        envy.alpha(),
        violation.condition() instanceof Notion ? null : violation.part());
  }

  private LimitJson toLimitJson(Limit limit) {
    Allocation allocation = assessment.allocation();
    return new LimitJson(
        allocation.instance().hierarchy().label(limit.node()),
        Optional.ofNullable(limit.items()),
        Optional.of(limit.atMost()).filter(atMost -> atMost < Integer.MAX_VALUE),
        limit.computeLoad(allocation, limit.node()),
        limit.atLeast() > 0 ? limit.atLeast() : null,
        limit.credits().isEmpty() ? null : limit.credits());
  }

  @Override
  public List<String> formatVerdict(boolean showAll) {
    List<String> lines = new ArrayList<>(assessment.formatLines(showAll));
    lines.addAll(
        formatList(violations, Assessment.getMaxListLines(showAll), ComparisonResult::format));
    lines.addAll(assessment.formatParetoGains(showAll));
    return lines;
  }

  @Override
  public Optional<Allocation> getShownAllocation() {
    return Optional.of(assessment.allocation());
  }

  @Override
  public void printDetails(PrintWriter out, boolean showAll) {
    Allocation allocation = assessment.allocation();
    if (assessment.dominating().isPresent()) {
      out.println("\nThe allocation that dominates it:\n");
      TreePrinter.printAllocation(out, assessment.dominating().get(), showAll);
    }
    AlphaTable.print(out, allocation, assessment.condition());
    out.println(
        "\nAmong all the leaves, without weights, it is %sEF1 and %sEFX."
            .formatted(
                Checker.isFairAmongLeaves(allocation, Relaxation.WEF1) ? "" : "not ",
                Checker.isFairAmongLeaves(allocation, Relaxation.WEFX) ? "" : "not "));
  }
}
