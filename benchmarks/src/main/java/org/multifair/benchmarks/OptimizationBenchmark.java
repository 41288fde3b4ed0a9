package org.multifair.benchmarks;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Deadline;
import org.multifair.benchmarks.TimingTable.Measurement;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.instances.generate.Weights;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.solver.Certification;
import org.multifair.solver.Engine;
import org.multifair.solver.Maximum;
import org.multifair.solver.Objective;
import org.multifair.solver.Optimum;
import org.multifair.solver.Solver;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/// Compares `auto` with [BaselineMip] on the maximum fair welfare, and times the uncapped best α
/// and the certificates of both optima.
@Command(name = "benchmarks/run OptimizationBenchmark", mixinStandardHelpOptions = true)
public final class OptimizationBenchmark implements Callable<Integer> {
  private static final List<String> COLUMN_NAMES =
      List.of("baseline welfare", "welfare", "welfare proof", "uncapped alpha", "alpha proof");

  private record InstanceSize(String treeShape, int nodeCount, int itemCount) {}

  private static final List<InstanceSize> SIZES =
      List.of(
          new InstanceSize("balanced", 15, 20),
          new InstanceSize("balanced", 31, 31),
          new InstanceSize("comb", 15, 30),
          new InstanceSize("partial", 21, 42));

  private static final List<String> PREFERENCE_MODELS =
      List.of("mallows:0.2,0.2", "correlated:0.2,0.2", "correlated:0.8,0.8", "resampling:0.6,0.2");

  @Option(names = "--time-limit", description = "Seconds per instance and column. Default: 10.")
  private int timeLimitSeconds = 10;

  @Option(names = "--seed", description = "Seeds the instances. Default: 1.")
  private long seed = 1;

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new OptimizationBenchmark()).execute(arguments));
  }

  /// Returns an instance for each size and preference model, by name.
  static Map<String, Instance> generateInstances(long seed) {
    Map<String, Instance> instances = new LinkedHashMap<>();
    for (InstanceSize size : SIZES) {
      Trees trees = Trees.withNodes(size.treeShape(), size.nodeCount());
      for (String preferenceModel : PREFERENCE_MODELS) {
        Generator generator =
            Generator.of(trees, size.itemCount(), Preferences.parse(preferenceModel));
        String name = size.treeShape() + ":" + size.nodeCount() + " " + preferenceModel;
        instances.put(name, generator.withWeights(Weights.RANDOM).generate(seed, instances.size()));
      }
    }
    return instances;
  }

  /// Prints the table. Returns 1 if the baseline's welfare exceeds a proved upper bound, else 0.
  @Override
  public Integer call() {
    Duration timeLimit = Duration.ofSeconds(timeLimitSeconds);
    Solver solver = Solver.using(Engine.AUTO).withTimeLimit(timeLimit);
    TimingTable table = new TimingTable(COLUMN_NAMES, timeLimitSeconds);
    boolean consistent = true;

    for (Map.Entry<String, Instance> entry : generateInstances(seed).entrySet()) {
      Instance instance = entry.getValue();
      long startNanos = System.nanoTime();
      BaselineMip.Result baseline =
          BaselineOptimizer.maximize(instance, Objective.WELFARE, timeLimit);
      BigFraction baselineWelfare =
          baseline.allocation().map(best -> best.value(Hierarchy.ROOT)).orElse(BigFraction.ZERO);
      Measurement baselineRun =
          table.createMeasurement(baseline.optimal(), baselineWelfare.doubleValue(), startNanos);
      startNanos = System.nanoTime();
      Maximum welfare =
          solver.maximize(instance, Notion.AGNO_WEF1, BigFraction.ONE, Objective.WELFARE, false);
      double welfareValue = welfare.getValue().orElse(BigFraction.ZERO).doubleValue();
      Measurement welfareRun = table.createMeasurement(welfare.optimal(), welfareValue, startNanos);
      startNanos = System.nanoTime();
      Optimum alpha = solver.bestAlpha(instance, Notion.AGNO_WEF1, Alpha.INFINITE);
      Measurement alphaRun =
          table.createMeasurement(
              alpha instanceof Optimum.Optimal, alpha.alpha().doubleValue(), startNanos);
      Measurement welfareProofRun =
          measureCertification(
              table,
              welfareRun,
              cancellationToken ->
                  Certification.ofWelfare(
                      welfare.getAllocation().orElseThrow(),
                      Notion.AGNO_WEF1,
                      BigFraction.ONE,
                      false,
                      cancellationToken));
      Measurement alphaProofRun =
          measureCertification(
              table,
              alphaRun,
              cancellationToken ->
                  Certification.ofOptimum(alpha.allocation(), Notion.AGNO_WEF1, cancellationToken));
      List<Measurement> row =
          List.of(baselineRun, welfareRun, welfareProofRun, alphaRun, alphaProofRun);
      consistent &= baselineWelfare.compareTo(welfare.upperBound().getFirst()) <= 0;
      table.addRow(entry.getKey(), row);
    }
    table.printSummary();
    System.out.println(
        consistent ? "All methods agree." : "ERROR: the baseline exceeds a proved upper bound.");
    return consistent ? 0 : 1;
  }

  /// Times `certifier`; the result's value is the number of proof steps. Counts as a timeout if
  /// `optimum` is not proved optimal or no certificate is found.
  private Measurement measureCertification(
      TimingTable table,
      Measurement optimum,
      Function<CancellationToken, Certification> certifier) {
    long startNanos = System.nanoTime();
    return optimum.solved()
            && certifier.apply(Deadline.after(Duration.ofSeconds(timeLimitSeconds)))
                instanceof Certification.Proved proved
        ? table.createMeasurement(true, proved.steps(), startNanos)
        : new Measurement(false, "no certificate", timeLimitSeconds);
  }
}
