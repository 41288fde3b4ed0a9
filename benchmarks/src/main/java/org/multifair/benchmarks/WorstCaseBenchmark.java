package org.multifair.benchmarks;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.multifair.algorithms.Deadline;
import org.multifair.model.CancellationToken;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.search.hunt.Hunt;
import org.multifair.search.hunt.HuntJob;
import org.multifair.search.hunt.HuntResult;
import org.multifair.search.hunt.Scope;
import org.multifair.search.run.JobResults;
import org.multifair.search.run.Runner;
import org.multifair.search.run.Shard;
import org.multifair.search.run.TimeLimits;
import org.multifair.search.run.WorkerPool;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// Times `hunt --target existence --worst --normalized --weights free`, on one thread, until its α
/// is within 3% of that of the instance family under "No approximation" in docs/results.md.
@Command(name = "benchmarks/run WorstCaseBenchmark", mixinStandardHelpOptions = true)
public final class WorstCaseBenchmark implements Callable<Integer> {
  private static final double MAX_ALPHA_RATIO = 1.03;
  private static final int MAX_WEIGHT = 30;

  /// The family's smallest parameter k, which gives 9 leaves and 7 items.
  private static final int MIN_K = 3;

  /// A heavy leaf's utility for a plain item, where a light leaf's is 1. This is the family's 1/ε.
  private static final long HEAVY_UTILITY = 1_000_000;

  /// The smallest sizes at which the family's α drops, and sizes with extra leaves or items.
  private static final String DEFAULT_SIZES =
      "9x7 9x20 30x8 12x10 15x11 15x20 30x11 15x12 18x13 18x20 30x13 21x15 24x17 24x20 30x17 27x19 30x20";

  @Parameters(paramLabel = "LEAVESxITEMS", description = "At least 9x7. Default: " + DEFAULT_SIZES)
  private List<String> sizes = List.of(DEFAULT_SIZES.split(" "));

  @Option(names = "--seeds", split = ",", description = "Default: 1,2,3.")
  private List<Long> seeds = List.of(1L, 2L, 3L);

  @Option(names = "--time-limit", description = "CPU seconds per hunt. Default: 60.")
  private int timeLimitSeconds = 60;

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new WorstCaseBenchmark()).execute(arguments));
  }

  /// Prints a line per size and seed. Returns 1 if a hunt times out above its target α, else 0.
  @Override
  public Integer call() {
    boolean allReachedTarget = true;
    for (String size : sizes) {
      int[] sizeBounds = Arrays.stream(size.split("x", 2)).mapToInt(Integer::parseInt).toArray();
      int maxLeaves = sizeBounds[0];
      int maxItems = sizeBounds[1];
      double familyAlpha = computeMinFamilyAlpha(maxLeaves, maxItems);
      Scope scope = Scope.upTo(maxLeaves, maxItems).withNormalization().withFreeWeights(MAX_WEIGHT);
      for (long seed : seeds) {
        double startCpuSeconds = getCpuSeconds();
        double huntAlpha =
            runHunt(scope, seed, MAX_ALPHA_RATIO * familyAlpha, startCpuSeconds + timeLimitSeconds);
        System.out.printf(
            Locale.ROOT,
            "%-6s seed %-4d family %.4f, hunt %.4f, ratio %.3f, after %.1f s%n",
            size,
            seed,
            familyAlpha,
            huntAlpha,
            huntAlpha / familyAlpha,
            getCpuSeconds() - startCpuSeconds);
        allReachedTarget &= huntAlpha <= MAX_ALPHA_RATIO * familyAlpha;
      }
    }
    return allReachedTarget ? 0 : 1;
  }

  /// Hunts until α is at most `targetAlpha` or the process's CPU time exceeds `endCpuSeconds`, and
  /// returns the lowest α found.
  private static double runHunt(Scope scope, long seed, double targetAlpha, double endCpuSeconds) {
    HuntJob job =
        new HuntJob(
            Hunt.of(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope).forWorst().withSeed(seed));
    CancellationToken cancellationToken = Deadline.never();
    TimeLimits timeLimits = new TimeLimits(cancellationToken, Optional.empty());
    Runner runner =
        new Runner(WorkerPool.local(1), timeLimits, Optional.empty(), Shard.WHOLE, _ -> {});
    JobResults<HuntJob.UnitResult> results =
        runner.run(
            job,
            partialResults -> {
              if (getAlpha(job.aggregate(partialResults)) <= targetAlpha
                  || getCpuSeconds() > endCpuSeconds) {
                cancellationToken.cancel();
              }
            });
    return getAlpha(job.aggregate(results));
  }

  /// Returns the α of the counterexample in `result`, or 1 if there is none.
  private static double getAlpha(HuntResult result) {
    return result instanceof HuntResult.Found found ? found.find().alpha().doubleValue() : 1;
  }

  private static double getCpuSeconds() {
    Duration cpuTime = ProcessHandle.current().info().totalCpuDuration().orElseThrow();
    return (double) cpuTime.toMillis() / 1000;
  }

  /// Returns the lowest best α among the family's instances within `maxLeaves` and `maxItems`.
  private static double computeMinFamilyAlpha(int maxLeaves, int maxItems) {
    Solver solver = Solver.using(Engine.AUTO);
    return IntStream.rangeClosed(MIN_K, Math.min(maxLeaves / 3, (maxItems - 1) / 2))
        .mapToDouble(
            k -> solver.bestAlpha(buildFamilyInstance(k), Notion.AGNO_WEF1).alpha().doubleValue())
        .min()
        .orElseThrow(() ->
            new InputException(
                "LEAVESxITEMS must be at least 9x7, but was %dx%d".formatted(maxLeaves, maxItems)));
  }

  /// Returns the family's instance with 3k leaves and 2k + 1 items. Item 0 is the special item.
  private static Instance buildFamilyInstance(int k) {
    long[] heavyUtilities = new long[2 * k + 1];
    Arrays.fill(heavyUtilities, HEAVY_UTILITY);
    long[] lightUtilities = new long[heavyUtilities.length];
    Arrays.fill(lightUtilities, 1);
    lightUtilities[0] = HEAVY_UTILITY * heavyUtilities.length - 2L * k;
    List<Node> children = new ArrayList<>(Collections.nCopies(k, Node.of()));
    children.set(0, Node.of().withWeight(MAX_WEIGHT));
    Node region = new Node(null, null, children);
    List<Valuation> utilities =
        IntStream.range(0, 3 * k)
            .mapToObj(
                leafIndex -> Valuation.of(leafIndex % k == 0 ? heavyUtilities : lightUtilities))
            .toList();
    return Instance.of(Hierarchy.of(Node.of(region, region, region)), utilities);
  }
}
