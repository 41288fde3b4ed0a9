package org.multifair.benchmarks;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.solver.Decision;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/// Times `auto` on the [LargeInstances], at scale factors 1 and 10.
@Command(name = "benchmarks/run ScaleBenchmark", mixinStandardHelpOptions = true)
public final class ScaleBenchmark implements Callable<Integer> {
  private static final String ROW_FORMAT = "%-9s%8s%8s%9s  %-9s%-9s%9s%9s%n";

  @Option(names = "--time-limit", description = "Seconds per instance. Default: 60.")
  private int timeLimitSeconds = 60;

  @Option(names = "--seed", description = "Seeds the instances. Default: 1.")
  private long seed = 1;

  private record Scenario(String name, BiFunction<Integer, Random, Instance> generator) {}

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new ScaleBenchmark()).execute(arguments));
  }

  /// Prints the table. Returns 1 if a result is unknown, else 0.
  @Override
  public Integer call() {
    System.out.printf(
        ROW_FORMAT, "", "leaves", "items", "goods", "answer", "engine", "seconds", "heap, MB");
    boolean allDecided = true;
    for (Scenario scenario :
        List.of(
            new Scenario("courses", LargeInstances::generateCourseAllocation),
            new Scenario("food", LargeInstances::generateFoodBanks),
            new Scenario("schools", LargeInstances::generateSchoolChoice),
            new Scenario("wide", LargeInstances::generateWideTree))) {
      for (int scaleFactor : new int[] {1, 10}) {
        allDecided &=
            solveAndPrintRow(
                scenario.name, scenario.generator.apply(scaleFactor, new Random(seed)));
      }
    }
    return allDecided ? 0 : 1;
  }

  /// Solves `instance`, prints its row, and returns whether it was decided. The printed heap size
  /// is the sum of the memory pools' peaks, garbage included.
  private boolean solveAndPrintRow(String scenarioName, Instance instance) {
    List<MemoryPoolMXBean> heapPools =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP)
            .toList();
    ManagementFactory.getMemoryMXBean().gc();
    heapPools.forEach(MemoryPoolMXBean::resetPeakUsage);
    long startNanos = System.nanoTime();
    Decision decision =
        Solver.using(Engine.AUTO)
            .withTimeLimit(Duration.ofSeconds(timeLimitSeconds))
            .solve(instance, Notion.AGNO_WEF1);
    System.out.printf(
        ROW_FORMAT,
        scenarioName,
        instance.hierarchy().leafCount(),
        instance.distinctItems().length,
        instance.itemCount(),
        DecisionStatus.of(decision),
        decision.engine(),
        String.format(Locale.ROOT, "%.2f", (System.nanoTime() - startNanos) / 1e9),
        heapPools.stream().mapToLong(pool -> pool.getPeakUsage().getUsed()).sum() >> 20);
    return !(decision instanceof Decision.Unknown);
  }
}
