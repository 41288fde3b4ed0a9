package org.multifair.benchmarks;

import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Trees;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.experiment.Setting;
import org.multifair.search.experiment.Study;
import org.multifair.solver.Decision;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// Counts, for each notion, how many sampled instances of the paper's study `auto` decides.
@Command(name = "benchmarks/run NotionBenchmark", mixinStandardHelpOptions = true)
public final class NotionBenchmark implements Callable<Integer> {
  private static final int MIN_NODE_COUNT = 31;
  private static final int PARETO_LEAF_COUNT = 8;
  private static final int PARETO_ITEM_COUNT = 12;

  @Parameters(
      paramLabel = "NOTION",
      description = "A notion with po runs on random trees with 8 leaves and 12 items.")
  private List<String> notions =
      List.of(
          "agno-wef:1/2,1/2",
          "agno-wef:0,1",
          "opt-wef:1/2,1/2",
          "opt-wef:1,1",
          "agno-wwef1",
          "opt-wwef1",
          "agno-wprop1",
          "opt-wprop1",
          "leaves-ef1",
          "leaves-efx",
          "pess-wef1+po");

  @Option(names = "--sample", description = "Instances per notion. Default: 40.")
  private int sampleSize = 40;

  @Option(names = "--time-limit", description = "Seconds per instance. Default: 10.")
  private int timeLimitSeconds = 10;

  @Option(names = "--seed", description = "Seeds the sample. Default: 1.")
  private long seed = 1;

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new NotionBenchmark()).execute(arguments));
  }

  /// Prints the status counts per notion, and the command of each unknown instance. Returns 0.
  @Override
  public Integer call() {
    List<Setting> settings =
        Study.paper().settings().stream()
            .filter(setting -> setting.getNodeCount() >= MIN_NODE_COUNT)
            .toList();
    Solver solver = Solver.using(Engine.AUTO).withTimeLimit(Duration.ofSeconds(timeLimitSeconds));
    for (String notion : notions) {
      Condition condition = Conditions.parse(notion);
      Random random = new Random(seed);
      Map<DecisionStatus, Integer> statusCounts = new EnumMap<>(DecisionStatus.class);
      double maxDecidedSeconds = 0;
      for (int index = 0; index < sampleSize; index++) {
        Generator generator = settings.get(random.nextInt(settings.size())).generator();
        if (condition.needsParetoOptimality()) {
          generator =
              Generator.of(
                      Trees.withLeaves("random", PARETO_LEAF_COUNT),
                      PARETO_ITEM_COUNT,
                      generator.preferences())
                  .withWeights(generator.weights());
        }
        Instance instance = generator.generate(seed, index);
        long startNanos = System.nanoTime();
        Decision decision = solver.solve(instance, condition);
        double elapsedSeconds = (System.nanoTime() - startNanos) / 1e9;
        DecisionStatus status = DecisionStatus.of(decision);
        statusCounts.merge(status, 1, Integer::sum);
        maxDecidedSeconds =
            status == DecisionStatus.UNKNOWN
                ? maxDecidedSeconds
                : Math.max(maxDecidedSeconds, elapsedSeconds);
        if (decision instanceof Decision.Unknown unknown) {
          System.out.printf(
              Locale.ROOT,
              "  unknown at alpha %.3f: %s%n",
              Checker.alpha(unknown.best(), condition).doubleValue(),
              generator.command(seed, index));
        }
      }
      System.out.printf(
          Locale.ROOT,
          "%-24s %s; the slowest decided took %.2f s%n",
          notion,
          statusCounts,
          maxDecidedSeconds);
    }
    return 0;
  }
}
