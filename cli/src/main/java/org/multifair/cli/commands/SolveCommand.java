package org.multifair.cli.commands;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.CertificateOption.Claim;
import org.multifair.cli.commands.SolveResult.ShownAllocation;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.SearchProgressLine;
import org.multifair.cli.commands.options.AlphaOption;
import org.multifair.cli.commands.options.ReportOption;
import org.multifair.cli.commands.options.SolverOptions;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.Certification;
import org.multifair.solver.Decision;
import org.multifair.solver.InfeasibleException;
import org.multifair.solver.Maximum;
import org.multifair.solver.Objective;
import org.multifair.solver.Optimum;
import org.multifair.solver.Solver;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair solve`.
@Command(
    description = "Decide whether a fair allocation exists.",
    footer = {
      "  multifair solve theorem-5 --explain",
      "  multifair solve data.csv --notion opt-wef1"
    })
public final class SolveCommand extends InstanceCommand {
  /// The timeout of the search for the best α, which the text reports after a "none".
  private static final Duration BEST_ALPHA_TIMEOUT = Duration.ofSeconds(2);

  /// The minimum timeout of the search without fairness, which otherwise equals the time used so
  /// far.
  private static final Duration MIN_UNCONSTRAINED_TIMEOUT = Duration.ofSeconds(2);

  @Parameters(arity = "1..*", paramLabel = "FILE", description = FILE_HELP)
  private List<String> files;

  @Mixin private AlphaOption alpha;

  @Option(
      names = "--explain",
      description = "For a 'none', give a minimal set of pairs in conflict.")
  private boolean explainsNone;

  @Option(names = "--count", description = "Count the fair allocations of a small instance.")
  private boolean countsAllocations;

  @Option(
      names = "--maximize",
      paramLabel = "OBJECTIVE",
      description =
          "${COMPLETION-CANDIDATES}. Find the best fair allocation, and the optimum without fairness. For chores, welfare and leximin minimize costs.")
  private @Nullable Objective objective;

  @Option(names = "--partial", description = "With --maximize: goods may be left at the root.")
  private boolean allowsPartial;

  @Mixin private SolverOptions solverOptions;

  @Mixin private ReportOption report;

  @Mixin private CertificateOption certificate;

  @Override
  ReportOption getReportOption() {
    return report;
  }

  @Override
  List<String> getValidatedFiles() {
    return certificate.requireSingleInput(files);
  }

  @Override
  protected ExitCode run() {
    if (allowsPartial && objective == null) {
      throw new InputException(
          "--partial requires --maximize welfare, nash or leximin, because the empty allocation is always fair");
    }
    if (allowsPartial && (countsAllocations || explainsNone)) {
      throw new InputException(
          "--count and --explain apply to complete allocations, and cannot be combined with --partial");
    }
    return super.run();
  }

  @Override
  @Nullable Duration getTimeLimit() {
    return solverOptions.searchOptions.timeLimit;
  }

  /// Decides or maximizes on `instance`, then computes the sections that the options request, the
  /// allocation to show and the certificate.
  @Override
  InstanceResult compute(Instance instance, Supplier<CancellationToken> searchTokenSupplier) {
    long startNanos = System.nanoTime();
    CancellationToken cancellationToken = searchTokenSupplier.get();
    Solver solver = solverOptions.createSolver(cancellationToken);
    var request =
        new SolveRequest(
            instance,
            notionOption.condition,
            alpha.value,
            alpha.formatTitle(notionOption.condition),
            allowsPartial);
    List<SolveSection> sections = new ArrayList<>();
    Decision decision;
    if (objective == null) {
      decision = solver.solve(instance, notionOption.condition, alpha.value);
    } else {
      Maximum maximum = maximizeWithProgress(solver, instance, objective);
      decision = maximum.decision();
      if (decision instanceof Decision.Exists(Allocation best, _)) {
        sections.add(
            new ObjectiveSection(
                maximum, best, searchUnconstrainedMaximum(solver, instance, maximum, startNanos)));
      }
    }
    Claim claim = createCertificateClaim(instance, decision, sections);
    boolean isInfeasible = decision instanceof Decision.None none && none.isInfeasible();
    if (isInfeasible) {
      sections.add(Infeasibility.compute(solver, instance, solver.whyInfeasible(instance)));
    }
    if (countsAllocations) {
      sections.add(CountSection.compute(solver, request, decision));
    }
    if (explainsNone && decision instanceof Decision.None && !isInfeasible) {
      sections.add(
          new ConflictSection(
              request, solver.explain(instance, notionOption.condition, alpha.value)));
    }
    Duration elapsedTime = Duration.ofNanos(System.nanoTime() - startNanos);
    ShownAllocation shown =
        needsShownAllocation() && !isInfeasible
            ? computeShownAllocation(solver, instance, decision)
            : ShownAllocation.NONE;
    var result = new SolveResult(request, decision, sections, elapsedTime, shown);
    return certificate.certify(
        result, claim, solverOptions.searchOptions, cancellationToken, getConsole());
  }

  private Maximum maximizeWithProgress(Solver solver, Instance instance, Objective objective) {
    String label =
        switch (objective) {
          case WELFARE -> TextFormatter.isChores(instance) ? "total cost" : "welfare";
          case NASH -> "Nash welfare";
          case LEXIMIN -> "next " + TextFormatter.getValueNoun(instance) + " per entitlement";
        };
    try (SearchProgressLine progress =
        new SearchProgressLine(getConsole(), label, instance.direction())) {
      return solver
          .withListener(progress)
          .maximize(instance, notionOption.condition, alpha.value, objective, allowsPartial);
    }
  }

  /// Maximizes the objective of `fairMaximum` without the fairness condition. The timeout is the
  /// time since `startNanos`, but at least [#MIN_UNCONSTRAINED_TIMEOUT], so the result may not be
  /// optimal. Returns empty, without a search, if `fairMaximum` is not proved optimal, already has
  /// an unconstrained welfare bound, or is itself unconstrained.
  private Optional<Maximum> searchUnconstrainedMaximum(
      Solver solver, Instance instance, Maximum fairMaximum, long startNanos) {
    Condition unconstrained = Conditions.parse("any");
    if (!fairMaximum.optimal()
        || fairMaximum.unconstrainedWelfare().isPresent()
        || notionOption.condition.equals(unconstrained)) {
      return Optional.empty();
    }
    Duration timeout =
        Duration.ofNanos(
            Math.max(MIN_UNCONSTRAINED_TIMEOUT.toNanos(), System.nanoTime() - startNanos));
    return Optional.of(
        solver
            .withTimeLimit(timeout)
            .maximize(
                instance, unconstrained, alpha.value, fairMaximum.objective(), allowsPartial));
  }

  /// Returns what `--certificate` must prove about `decision`, or why there is no certificate.
  /// Starts no search.
  ///
  /// @param objectiveSections the [ObjectiveSection] if `--maximize` found an allocation; otherwise
  ///   empty
  private Claim createCertificateClaim(
      Instance instance, Decision decision, List<SolveSection> objectiveSections) {
    return switch (decision) {
      case Decision.None _ ->
          new Claim.Provable(
              token -> Certification.ofNone(instance, notionOption.condition, alpha.value, token));
      case Decision.Unknown _ ->
          new Claim.Unprovable("it is unknown whether a fair allocation exists");
      case Decision.Exists _ when objective == null ->
          new Claim.NoCertificateNeeded(
              "the status 'exists' requires no certificate; 'multifair check' verifies the allocation");
      case Decision.Exists _ when objective != Objective.WELFARE ->
          new Claim.Unprovable(
              "--certificate supports only --maximize welfare, but the objective was " + objective);
      case Decision.Exists _ when !objectiveSections.getFirst().isConclusive() ->
          new Claim.Unprovable("the welfare is not proved optimal");
      case Decision.Exists(Allocation best, _) ->
          new Claim.Provable(token ->
              Certification.ofWelfare(
                  best, notionOption.condition, alpha.value, allowsPartial, token));
    };
  }

  /// Returns the allocation to print, with its caption. After a "none", that takes a search of up
  /// to [#BEST_ALPHA_TIMEOUT]. A cancelled search's partial allocation is omitted, because its α is
  /// meaningless.
  private ShownAllocation computeShownAllocation(
      Solver solver, Instance instance, Decision decision) {
    return switch (decision) {
      case Decision.Exists(Allocation allocation, _) -> ShownAllocation.of(allocation, null);
      case Decision.Unknown(Allocation best, _, _) when best.isComplete() ->
          ShownAllocation.of(
              best,
              "The best so far reaches α = "
                  + TextFormatter.formatExactAlpha(Checker.alpha(best, notionOption.condition))
                  + ".");
      case Decision.Unknown _ -> ShownAllocation.NONE;
      case Decision.None _ ->
          searchMaxAlphaAllocation(solver.withTimeLimit(BEST_ALPHA_TIMEOUT), instance);
    };
  }

  /// Searches for the allocation with the maximum α, to show after a "none". The caption says
  /// whether that α is proved optimal. Has no allocation if the limits are infeasible or no
  /// complete one was found in time.
  private ShownAllocation searchMaxAlphaAllocation(Solver solver, Instance instance) {
    Optimum optimum;
    try {
      optimum = solver.bestAlpha(instance, notionOption.condition, Alpha.of(alpha.value));
    } catch (InfeasibleException infeasible) {
      return new ShownAllocation(
          Optional.empty(),
          Optional.of("Indeed, " + TextFormatter.escape(infeasible.getMessage()) + "."));
    }
    String alphaText = TextFormatter.formatExactAlpha(optimum.alpha());
    String paretoClause =
        notionOption.condition.needsParetoOptimality() ? " with Pareto optimality" : "";
    String caption =
        switch (optimum) {
          case Optimum.Optimal _ -> "The optimum" + paretoClause + " is α = " + alphaText + ":";
          case Optimum.Bounded _ ->
              "This one reaches α = " + alphaText + "; 'multifair alpha' looks for the best.";
        };
    return optimum.allocation().isComplete()
        ? ShownAllocation.of(optimum.allocation(), caption)
        : ShownAllocation.NONE;
  }
}
