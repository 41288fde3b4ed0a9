package org.multifair.benchmarks;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.solver.Decision;
import org.multifair.solver.Engine;
import org.multifair.solver.Maximum;
import org.multifair.solver.Objective;
import org.multifair.solver.Solver;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// Compares `auto` with [BaselineOptimizer] on Nash welfare and leximin, among the `M[agno]-WEF1`
/// allocations.
@Command(name = "benchmarks/run ObjectiveBenchmark", mixinStandardHelpOptions = true)
public final class ObjectiveBenchmark implements Callable<Integer> {
  @Parameters(
      arity = "0..1",
      paramLabel = "DIRECTORY",
      description = "JSON instances. Default: generated ones.")
  private @Nullable Path inputDirectory;

  @Option(names = "--objectives", split = ",", description = "Default: nash,leximin.")
  private List<Objective> objectives = List.of(Objective.NASH, Objective.LEXIMIN);

  @Option(names = "--time-limit", description = "Seconds per instance and method. Default: 10.")
  private int timeLimitSeconds = 10;

  @Option(names = "--seed", description = "Seeds the instances. Default: 1.")
  private long seed = 1;

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new ObjectiveBenchmark()).execute(arguments));
  }

  /// Prints the table. Returns 1 if a baseline result exceeds a proved optimum, else 0.
  @Override
  public Integer call() throws IOException {
    Duration timeLimit = Duration.ofSeconds(timeLimitSeconds);
    Solver solver = Solver.using(Engine.AUTO).withTimeLimit(timeLimit);
    List<String> columnNames =
        objectives.stream()
            .flatMap(objective -> Stream.of("baseline " + objective, objective.toString()))
            .toList();
    TimingTable table = new TimingTable(columnNames, timeLimitSeconds);
    Map<String, Instance> instances =
        inputDirectory == null
            ? OptimizationBenchmark.generateInstances(seed)
            : SolverBenchmark.readInstances(inputDirectory);
    boolean consistent = true;
    for (Map.Entry<String, Instance> entry : instances.entrySet()) {
      Instance instance = entry.getValue();
      if (solver.solve(instance, Notion.AGNO_WEF1) instanceof Decision.None) {
        System.out.println(entry.getKey() + " has no fair allocation, and is skipped.");
        continue;
      }
      List<TimingTable.Measurement> row = new ArrayList<>();
      for (Objective objective : objectives) {
        long startNanos = System.nanoTime();
        BaselineMip.Result baseline = BaselineOptimizer.maximize(instance, objective, timeLimit);
        double baselineValue = getReportedValue(objective, baseline.allocation());
        row.add(table.createMeasurement(baseline.optimal(), baselineValue, startNanos));
        startNanos = System.nanoTime();
        Maximum maximum =
            solver.maximize(instance, Notion.AGNO_WEF1, BigFraction.ONE, objective, false);
        Optional<Allocation> best = maximum.getAllocation();
        row.add(
            table.createMeasurement(
                maximum.optimal(), getReportedValue(objective, best), startNanos));
        if (maximum.optimal() && baseline.allocation().isPresent()) {
          consistent &= objective.compare(baseline.allocation().get(), best.orElseThrow()) <= 0;
        }
      }
      table.addRow(entry.getKey(), row);
    }
    table.printSummary();
    System.out.println(
        consistent ? "All methods agree." : "ERROR: a baseline exceeds a proved optimum.");
    return consistent ? 0 : 1;
  }

  /// Returns the welfare, Nash product or minimum value per entitlement of `best`, or 0 if empty.
  private static double getReportedValue(Objective objective, Optional<Allocation> best) {
    // The first component of the Nash objective counts the leaves with a positive value.
    int componentIndex = objective == Objective.NASH ? 1 : 0;
    return best.map(allocation -> objective.evaluate(allocation).get(componentIndex).doubleValue())
        .orElse(0.0);
  }
}
