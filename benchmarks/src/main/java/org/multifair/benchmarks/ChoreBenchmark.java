package org.multifair.benchmarks;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.multifair.model.Direction;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.search.experiment.Setting;
import org.multifair.search.experiment.Study;
import org.multifair.solver.Decision;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/// Times `auto` on the same numbers as goods and as chores: a sample of the paper's study, and 500
/// staff with shifts.
@Command(name = "benchmarks/run ChoreBenchmark", mixinStandardHelpOptions = true)
public final class ChoreBenchmark implements Callable<Integer> {
  private static final int SHIFT_INSTANCE_COUNT = 5;

  @Option(names = "--sample", description = "Instances of the study. Default: 2000.")
  private int sampleSize = 2000;

  @Option(names = "--time-limit", description = "Seconds per instance. Default: 10.")
  private int timeLimitSeconds = 10;

  @Option(names = "--seed", description = "Seeds the instances. Default: 1.")
  private long seed = 1;

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new ChoreBenchmark()).execute(arguments));
  }

  /// Prints the table, and returns 0.
  @Override
  public Integer call() {
    List<Setting> settings = Study.paper().settings();
    BiFunction<Direction, Integer, Instance> study =
        (direction, index) ->
            settings
                .get(new SplittableRandom(seed + index).nextInt(settings.size()))
                .generator()
                .generate(seed, index)
                .withDirection(direction);
    BiFunction<Direction, Integer, Instance> shifts =
        (direction, index) -> LargeInstances.generateShifts(direction, new Random(seed + index));
    TimingTable table = new TimingTable(List.of("goods", "chores"), timeLimitSeconds);
    for (Notion notion : List.of(Notion.AGNO_WEF1, Notion.OPT_WEF1)) {
      table.addRow("study, " + notion, measureGoodsAndChores(study, sampleSize, notion));
    }
    table.addRow(
        "500 staff, agno-wef1",
        measureGoodsAndChores(shifts, SHIFT_INSTANCE_COUNT, Notion.AGNO_WEF1));
    return 0;
  }

  /// Returns the total time for each direction. The two alternate, so that noise affects both
  /// alike.
  private List<TimingTable.Measurement> measureGoodsAndChores(
      BiFunction<Direction, Integer, Instance> generator, int instanceCount, Notion notion) {
    Solver solver = Solver.using(Engine.AUTO).withTimeLimit(Duration.ofSeconds(timeLimitSeconds));
    Direction[] directions = Direction.values();
    double[] seconds = new double[directions.length];
    int[] decidedCounts = new int[directions.length];
    for (int index = 0; index < instanceCount; index++) {
      for (int column = 0; column < directions.length; column++) {
        Instance instance = generator.apply(directions[column], index);
        long startNanos = System.nanoTime();
        decidedCounts[column] += solver.solve(instance, notion) instanceof Decision.Unknown ? 0 : 1;
        seconds[column] += (System.nanoTime() - startNanos) / 1e9;
      }
    }
    return IntStream.range(0, directions.length)
        .mapToObj(column ->
            new TimingTable.Measurement(
                decidedCounts[column] == instanceCount,
                decidedCounts[column] + " of " + instanceCount + " in",
                seconds[column]))
        .toList();
  }
}
