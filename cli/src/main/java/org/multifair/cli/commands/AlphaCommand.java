package org.multifair.cli.commands;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.CertificateOption.Claim;
import org.multifair.cli.commands.console.SearchProgressLine;
import org.multifair.cli.commands.options.ReportOption;
import org.multifair.cli.commands.options.SolverOptions;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Instance;
import org.multifair.solver.Certification;
import org.multifair.solver.InfeasibleException;
import org.multifair.solver.Optimum;
import org.multifair.solver.Solver;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair alpha`.
@Command(
    description = "Compute the best α: how close to fair a complete allocation can get.",
    footer = "  multifair alpha theorem-5 --notion opt-wef1")
public final class AlphaCommand extends InstanceCommand {
  @Parameters(arity = "1..*", paramLabel = "FILE", description = FILE_HELP)
  private List<String> files;

  @Option(
      names = "--uncapped",
      description = "Continue maximizing above 1, where the allocation is already fair.")
  private boolean uncapped;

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
  @Nullable Duration getTimeLimit() {
    return solverOptions.searchOptions.timeLimit;
  }

  @Override
  InstanceResult compute(Instance instance, Supplier<CancellationToken> searchTokenSupplier) {
    long startNanos = System.nanoTime();
    CancellationToken cancellationToken = searchTokenSupplier.get();
    Condition condition = notionOption.condition;
    InstanceResult result;
    Claim claim;
    try (SearchProgressLine progress = new SearchProgressLine(getConsole(), "α", Direction.GOODS)) {
      Solver solver = solverOptions.createSolver(cancellationToken).withListener(progress);
      Optimum optimum =
          solver.bestAlpha(instance, condition, uncapped ? Alpha.INFINITE : Alpha.ONE);
      result =
          new AlphaResult(
              optimum, condition, uncapped, Duration.ofNanos(System.nanoTime() - startNanos));
      claim = createCertificateClaim(optimum);
    } catch (InfeasibleException infeasible) {
      Duration elapsedTime = Duration.ofNanos(System.nanoTime() - startNanos);
      Solver solver = solverOptions.createSolver(cancellationToken);
      result =
          new AlphaResult.Infeasible(
              Infeasibility.compute(solver, instance, Optional.of(infeasible.getExplanation())),
              elapsedTime);
      // No allocation satisfies the limits, so none reaches even α = 0.
      claim =
          new Claim.Provable(
              token -> Certification.ofNone(instance, condition, BigFraction.ZERO, token));
    }
    return certificate.certify(
        result, claim, solverOptions.searchOptions, cancellationToken, getConsole());
  }

  /// Returns what `--certificate` must prove about `optimum`, or why there is no certificate.
  private Claim createCertificateClaim(Optimum optimum) {
    return switch (optimum) {
      case Optimum.Bounded _ -> new Claim.Unprovable("α is not proved optimal");
      case Optimum.Optimal _ when !uncapped && optimum.alpha().isFair() ->
          new Claim.NoCertificateNeeded(
              "a fair allocation requires no certificate; --uncapped proves the best α above 1");
      case Optimum.Optimal _ ->
          new Claim.Provable(token ->
              Certification.ofOptimum(optimum.allocation(), notionOption.condition, token));
    };
  }
}
