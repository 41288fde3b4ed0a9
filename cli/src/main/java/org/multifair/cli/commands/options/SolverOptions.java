package org.multifair.cli.commands.options;

import org.multifair.model.CancellationToken;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/// The options that set up a [Solver].
public final class SolverOptions {
  @Option(
      names = "--engine",
      paramLabel = "ENGINE",
      description = "${COMPLETION-CANDIDATES}. Default: auto.")
  private Engine engine = Engine.AUTO;

  @Option(names = "--confirm", description = "Have a second engine repeat a 'none' or an optimum.")
  private boolean confirm;

  @Mixin private ThreadsOption threads;

  @Mixin public SearchOptions searchOptions;

  public Solver createSolver(CancellationToken cancellationToken) {
    Solver solver =
        Solver.using(engine)
            .withThreads(threads.getValidatedThreadCount())
            .withSeed(searchOptions.seed);
    return (confirm ? solver.confirming() : solver).withDeadline(cancellationToken);
  }
}
