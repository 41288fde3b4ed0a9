package org.multifair.cli.commands;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Algorithm;
import org.multifair.algorithms.Mwrr;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.options.SearchOptions;
import org.multifair.cli.text.Assessment;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair allocate`.
@Command(
    description = "Run an allocation algorithm, and judge its result under all nine notions.",
    footer = "  multifair allocate theorem-6 --algorithm mwrr --trace")
public final class AllocateCommand extends InstanceCommand {
  @Parameters(arity = "1..*", paramLabel = "FILE", description = FILE_HELP)
  private List<String> files;

  @Option(
      names = "--algorithm",
      paramLabel = "NAME",
      description = "${COMPLETION-CANDIDATES}. Default: mwrr.")
  private Algorithm algorithm = Algorithm.MWRR;

  @Option(names = "--trace", description = "List MWRR's picks in order.")
  private boolean printsTrace;

  @Mixin private SearchOptions searchOptions;

  @Override
  List<String> getValidatedFiles() {
    return files;
  }

  @Override
  protected ExitCode run() {
    if (printsTrace && algorithm != Algorithm.MWRR) {
      throw new InputException("--trace requires --algorithm mwrr, but it was " + algorithm);
    }
    return super.run();
  }

  @Override
  @Nullable Duration getTimeLimit() {
    return searchOptions.timeLimit;
  }

  @Override
  InstanceResult compute(Instance instance, Supplier<CancellationToken> searchTokenSupplier) {
    List<Mwrr.Pick> picks = new ArrayList<>();
    CancellationToken cancellationToken = searchTokenSupplier.get();
    Allocation allocation =
        printsTrace
            ? Mwrr.allocate(instance, picks::add, cancellationToken)
            : algorithm.allocate(
                instance, notionOption.condition, searchOptions.seed, cancellationToken);
    Assessment assessment =
        Assessment.compute(allocation, notionOption.condition, () -> cancellationToken)
            .orElse(null);
    if (assessment == null) {
      return new UncheckedResult(allocation, algorithm);
    }
    boolean isFinished =
        allocation.isComplete()
            && (algorithm != Algorithm.REPAIR || assessment.isAccepted().orElse(false));
    boolean timedOut =
        !assessment.isParetoSearchFinished() || (cancellationToken.isCancelled() && !isFinished);
    return new AllocateResult(algorithm, assessment, printsTrace ? picks : null, timedOut);
  }
}
