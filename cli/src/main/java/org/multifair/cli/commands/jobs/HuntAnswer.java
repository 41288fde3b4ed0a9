package org.multifair.cli.commands.jobs;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Algorithm;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.options.ReportOption;
import org.multifair.cli.report.Report;
import org.multifair.cli.report.pictures.InstanceView;
import org.multifair.cli.report.pictures.TreePrinter;
import org.multifair.cli.text.JsonLine;
import org.multifair.cli.text.TextFormatter;
import org.multifair.cli.text.TextTable;
import org.multifair.instances.InstanceWriter;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Instance;
import org.multifair.search.hunt.Find;
import org.multifair.search.hunt.Hunt;
import org.multifair.search.hunt.HuntJob;
import org.multifair.search.hunt.HuntResult;
import org.multifair.search.hunt.Scope;
import org.multifair.search.proof.ProofLog;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;

/// A hunt's result, which renders itself as text, JSON and a report.
///
/// @param shownAllocation the unfair allocation of a counterexample; for the target `existence`,
///   the one with the best α found, if it was requested
record HuntAnswer(
    HuntJob job, Hunt hunt, HuntResult result, ProofLog log, Optional<Allocation> shownAllocation) {
  private static final Duration BEST_ALPHA_TIMEOUT = Duration.ofSeconds(1);

  /// Computes the allocation to show for `result`. For the target `existence` that takes a search,
  /// which runs only if `needsShownAllocation`.
  static HuntAnswer compute(
      HuntJob job, HuntResult result, ProofLog log, boolean needsShownAllocation) {
    Hunt hunt = job.settings();
    Optional<Allocation> shownAllocation = Optional.empty();
    if (result instanceof HuntResult.Found found) {
      Instance instance = found.find().instance();
      if (hunt.target() != Hunt.Target.EXISTENCE) {
        shownAllocation = job.findUnfairAllocation(instance);
      } else if (needsShownAllocation) {
        Solver solver = Solver.using(Engine.AUTO).withTimeLimit(BEST_ALPHA_TIMEOUT);
        shownAllocation = Optional.of(solver.bestAlpha(instance, hunt.condition()).allocation());
      }
    }
    return new HuntAnswer(job, hunt, result, log, shownAllocation);
  }

  ProofReport createProofReport() {
    return new ProofReport(log, hunt.proofOptions().confirms(), result instanceof HuntResult.None);
  }

  ExitCode getExitCode() {
    boolean isConclusive =
        switch (result) {
          case HuntResult.Found found -> found.finished();
          case HuntResult.None _ -> true;
          case HuntResult.Unknown _ -> false;
        };
    return isConclusive && log.unconfirmed().isEmpty() ? ExitCode.SUCCESS : ExitCode.INCONCLUSIVE;
  }

  private boolean isChores() {
    return hunt.scope().direction() == Direction.CHORES;
  }

  private boolean isExistenceTarget() {
    return hunt.target() == Hunt.Target.EXISTENCE;
  }

  /// Returns the counterexample, if there is one, with a description of the property it violates.
  Optional<Instance> getCounterexample() {
    return result instanceof HuntResult.Found found
        ? Optional.of(
            found
                .find()
                .instance()
                .withDescription(
                    "An instance "
                        + formatViolation()
                        + "; "
                        + formatAlphaClause(found.find())
                        + "."))
        : Optional.empty();
  }

  private String formatScope(Scope scope) {
    boolean requiresFairAllocation = hunt.target() == Hunt.Target.MWRR_WHILE_FAIR_EXISTS;
    return scope.describe()
        + (hunt.rangesOverOwnRows() ? "; any own row at each internal node" : "")
        + (requiresFairAllocation ? "; only instances that have a fair allocation" : "");
  }

  private String formatAlgorithmName() {
    String name = getAlgorithmId();
    return name.endsWith("mwrr") ? name.toUpperCase(Locale.ROOT) : name;
  }

  /// Returns the id of the algorithm under test. That of a callback is stored in the job's kind.
  private String getAlgorithmId() {
    return job.kind().equals(HuntJob.KIND)
        ? hunt.algorithm()
        : job.kind().substring((HuntJob.KIND + " against ").length());
  }

  /// Returns the algorithm whose guarantee proves a "none" without a search, if there is one.
  private Optional<Algorithm> findGuaranteedAlgorithm() {
    return hunt.findGuaranteedAlgorithm().filter(_ -> result instanceof HuntResult.None);
  }

  private static List<String> formatTheoremCitation(Algorithm algorithm) {
    return List.of(
        "Proved by a theorem, without a search: %s guarantees it on every instance of the scope."
            .formatted(algorithm),
        "'multifair theorems %s' states it, and docs/results.md has the proof."
            .formatted(algorithm == Algorithm.WRR_OWN ? "own-wef1" : algorithm));
  }

  /// Returns the phrase that follows "an instance", as in "with no `M[agno]-WEF1` allocation".
  private String formatViolation() {
    String title = hunt.condition().title();
    return switch (hunt.target()) {
      case EXISTENCE -> "with no " + title + " allocation";
      case IMPLICATION ->
          "with an allocation that is "
              + Objects.requireNonNull(hunt.given()).title()
              + " but not "
              + title;
      case MWRR -> "on which " + formatAlgorithmName() + " is not " + title;
      case MWRR_WHILE_FAIR_EXISTS ->
          "on which " + formatAlgorithmName() + " is not " + title + " although some allocation is";
    };
  }

  /// Returns the clause that states the α of `counterexample`.
  private String formatAlphaClause(Find counterexample) {
    String subject = hunt.given() == null ? formatAlgorithmName() : "that allocation";
    if (!isExistenceTarget()
        && counterexample.alpha().equals(Alpha.ZERO)
        && !Checker.alpha(shownAllocation.orElseThrow(), hunt.condition()).equals(Alpha.ZERO)) {
      return subject
          + (hunt.given() == null ? "'s allocation" : "")
          + " is not Pareto optimal, which counts as α = 0";
    }
    return (isExistenceTarget() ? "the best α is " : subject + " reaches α = ")
        + TextFormatter.formatExactAlpha(counterexample.alpha());
  }

  /// Returns the condition of `--given`, if there is one, and that of `--notion`.
  private List<Condition> getConditions() {
    return Stream.concat(Stream.ofNullable(hunt.given()), Stream.of(hunt.condition())).toList();
  }

  /// The keys that state the hunt's claim, which a certificate's index repeats.
  private record ClaimJson(
      @JsonProperty("status") String status,
      @JsonProperty("target") String target,
      @JsonProperty("notion") Condition notion,
      @JsonProperty("definitions") @Nullable Map<String, String> definitions,
      @JsonProperty("chores") @Nullable Boolean isChores,
      @JsonProperty("fairExists") boolean requiresFairAllocation,
      @JsonProperty("scope") String scope) {}

  private record Json(
      @JsonUnwrapped Record claim,
      @JsonProperty("instance") Optional<Instance> instance,
      @JsonProperty("alpha") Optional<Alpha> alpha,
      @JsonUnwrapped @Nullable Record details,
      @JsonUnwrapped @Nullable SubjectJson subject,
      @JsonUnwrapped Record proof,
      @JsonProperty("theorem") @Nullable Algorithm theorem,
      @JsonProperty("units") long unitCount,
      @JsonProperty("unitsSettled") long decidedUnitCount) {}

  private record FoundJson(
      @JsonProperty("smallest") boolean isSmallest,
      @JsonProperty("engines") List<String> engines,
      @JsonProperty("smallestConfirmedBy") @Nullable String confirmedBy,
      @JsonProperty("lowerBound") @Nullable Alpha lowerBound,
      @JsonProperty("bySize") @Nullable List<SizeJson> bySize) {}

  private record SizeJson(
      @JsonProperty("leaves") int leafCount,
      @JsonProperty("items") int itemCount,
      @JsonProperty("alpha") Alpha alpha,
      @JsonProperty("instance") Instance instance) {
    static SizeJson from(Find counterexample) {
      Instance instance = counterexample.instance();
      return new SizeJson(
          instance.hierarchy().leafCount(), instance.itemCount(), counterexample.alpha(), instance);
    }
  }

  private record UnknownJson(@JsonProperty("cleared") List<String> clearedScopes) {}

  private record SubjectJson(
      @JsonProperty("algorithm") @Nullable String algorithm,
      @JsonProperty("given") @Nullable Condition given,
      @JsonProperty("allocation") Optional<Allocation> allocation) {}

  Record toClaimJson() {
    return new ClaimJson(
        switch (result) {
          case HuntResult.Found _ -> "found";
          case HuntResult.None _ -> "none";
          case HuntResult.Unknown _ -> "unknown";
        },
        switch (hunt.target()) {
          case EXISTENCE -> "existence";
          case IMPLICATION -> "implication";
          case MWRR, MWRR_WHILE_FAIR_EXISTS -> "mwrr";
        },
        hunt.condition(),
        JsonLine.collectDefinitions(getConditions()),
        isChores() ? true : null,
        hunt.target() == Hunt.Target.MWRR_WHILE_FAIR_EXISTS,
        formatScope(hunt.scope()));
  }

  Record toJson(long unitCount, long decidedUnitCount) {
    Record details =
        switch (result) {
          case HuntResult.Found found ->
              new FoundJson(
                  found.smallest(),
                  found.find().engines(),
                  found.smallest() && createProofReport().areProvedPartsConfirmed()
                      ? ProofReport.toSolverId(ProofLog.SECOND_SOLVER)
                      : null,
                  found.lowerBound().orElse(null),
                  hunt.worst()
                      ? listWorstBySize(found.find()).stream().map(SizeJson::from).toList()
                      : null);
          case HuntResult.Unknown unknown ->
              new UnknownJson(unknown.cleared().stream().map(this::formatScope).toList());
          case HuntResult.None _ -> null;
        };
    return new Json(
        toClaimJson(),
        getCounterexample(),
        result instanceof HuntResult.Found found
            ? Optional.of(found.find().alpha())
            : Optional.empty(),
        details,
        isExistenceTarget()
            ? null
            : new SubjectJson(
                hunt.given() == null ? getAlgorithmId() : null, hunt.given(), shownAllocation),
        createProofReport().toJson(),
        findGuaranteedAlgorithm().orElse(null),
        unitCount,
        decidedUnitCount);
  }

  /// Returns the counterexample with the minimum α of each size, ending with `worst` itself.
  private static List<Find> listWorstBySize(Find worst) {
    return Stream.concat(worst.smaller().stream(), Stream.of(worst)).toList();
  }

  private static void printWorstBySize(PrintWriter out, Find worst) {
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("leaves", "items", "lowest α found")));
    for (Find counterexample : listWorstBySize(worst)) {
      Instance instance = counterexample.instance();
      rows.add(
          List.of(
              String.valueOf(instance.hierarchy().leafCount()),
              String.valueOf(instance.itemCount()),
              TextFormatter.formatExactAlpha(counterexample.alpha())));
    }
    out.println();
    TextTable.print(out, rows);
  }

  /// Returns the headline of a "none". It names the trees, since a node with one child can matter.
  private String formatNoneHeadline() {
    String claim =
        isExistenceTarget()
            ? "every instance in the scope has an allocation that is " + hunt.condition().title()
            : "the scope has no instance " + formatViolation();
    return "None: "
        + claim
        + (hunt.scope().tree() == null
            ? " (on trees in which no node has exactly one child)."
            : ".");
  }

  private List<String> formatVerdict() {
    List<String> lines = new ArrayList<>();
    switch (result) {
      case HuntResult.Found found -> {
        Find counterexample = found.find();
        lines.add("Found: an instance " + formatViolation() + ".");
        lines.add(
            "It has %s leaves and %s, and %s."
                .formatted(
                    counterexample.instance().hierarchy().leafCount(),
                    TextFormatter.formatCount(
                        counterexample.instance().itemCount(), isChores() ? "chore" : "item"),
                    formatAlphaClause(counterexample)));
        if (!counterexample.engines().isEmpty()) {
          lines.add(
              "Proved by "
                  + TextFormatter.formatEngine(counterexample.engines().get(0))
                  + ", confirmed by "
                  + TextFormatter.formatEngine(counterexample.engines().get(1))
                  + ".");
        }
        if (found.smallest()) {
          lines.add(
              "It is the smallest: the scope has none with fewer leaves, nor with as many and fewer items."
                  + (createProofReport().areProvedPartsConfirmed()
                      ? " " + ProofLog.SECOND_SOLVER + " confirms the arithmetic of that proof."
                      : ""));
        }
        found
            .lowerBound()
            .ifPresent(bound ->
                lines.add(
                    "Nothing in the scope has an α below "
                        + TextFormatter.formatExactAlpha(bound)
                        + "."));
        if (!found.finished()) {
          lines.add("The hunt has not finished; there may be worse.");
        } else if (hunt.worst() && found.lowerBound().isEmpty()) {
          lines.add(
              "There may be worse: only the exact method, on a small scope, proves a lower bound.");
        }
      }
      case HuntResult.Unknown unknown -> {
        lines.add(
            "Unknown: the hunt found no instance "
                + formatViolation()
                + ", but has not proved that there is none.");
        unknown
            .cleared()
            .forEach(scope ->
                lines.add(
                    "Proved to have none: " + TextFormatter.escape(formatScope(scope)) + "."));
      }
      case HuntResult.None _ -> lines.add(formatNoneHeadline());
    }
    lines.addAll(
        findGuaranteedAlgorithm()
            .map(HuntAnswer::formatTheoremCitation)
            .orElseGet(createProofReport()::formatLines));
    lines.add("Scope: " + TextFormatter.escape(formatScope(hunt.scope())) + ".");
    getConditions().forEach(condition -> lines.addAll(TextFormatter.formatDefinitions(condition)));
    return lines;
  }

  void printText(PrintWriter out) {
    formatVerdict().forEach(out::println);
    if (result instanceof HuntResult.Found found && !found.find().smaller().isEmpty()) {
      printWorstBySize(out, found.find());
    }
    getCounterexample()
        .ifPresent(instance -> {
          out.println();
          out.println(InstanceWriter.toJson(instance).strip());
          TreePrinter.printWithTightestPair(
              out, shownAllocation.orElseThrow(), hunt.condition(), false);
        });
  }

  ExitCode writeReport(ReportOption report, Console console) {
    Function<Instance, InstanceView> createView =
        instance ->
            InstanceView.evaluateAllocation(instance, shownAllocation, hunt.condition(), false);
    return report.writeReport(
        console, () -> new Report("", formatVerdict(), getCounterexample().map(createView)));
  }
}
