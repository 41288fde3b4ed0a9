package org.multifair.benchmarks;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.multifair.benchmarks.TimingTable.Measurement;
import org.multifair.instances.InstanceReader;
import org.multifair.model.Direction;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.solver.Engine;
import org.multifair.solver.ModelTooLargeException;
import org.multifair.solver.Solver;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// Compares the engines with the [TextbookModel] on deciding whether a fair allocation exists.
@Command(name = "benchmarks/run SolverBenchmark", mixinStandardHelpOptions = true)
public final class SolverBenchmark implements Callable<Integer> {

  /// The lower bound on a recorded time, so that trivial runs do not dominate the geometric mean.
  private static final double MIN_SECONDS = 1e-3;

  @Parameters(
      arity = "0..1",
      paramLabel = "DIRECTORY",
      description = "JSON instances. Default: generated ones.")
  private @Nullable Path inputDirectory;

  @Option(
      names = "--notion",
      description = "Default: agno-wef1 for a name with 'agno' in it, else opt-wef1.")
  private @Nullable String notionName;

  @Option(names = "--engines", split = ",", description = "Default: all.")
  private List<Engine> engines = List.of(Engine.values());

  @Option(names = "--time-limit", description = "Seconds per instance and engine. Default: 10.")
  private int timeLimitSeconds = 10;

  @Option(names = "--seed", description = "Seeds the generated instances. Default: 1.")
  private long seed = 1;

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new SolverBenchmark())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(arguments));
  }

  /// Prints the table. Returns 1 if two methods contradict each other, else 0.
  @Override
  public Integer call() throws IOException {
    List<String> columnNames = new ArrayList<>(List.of("textbook"));
    engines.forEach(engine -> columnNames.add(engine.toString()));
    TimingTable table = new TimingTable(columnNames, timeLimitSeconds);
    Map<String, Instance> instances =
        inputDirectory == null ? HardInstances.generate(seed) : readInstances(inputDirectory);
    boolean consistent = true;
    for (Map.Entry<String, Instance> entry : instances.entrySet()) {
      Notion defaultNotion = entry.getKey().contains("agno") ? Notion.AGNO_WEF1 : Notion.OPT_WEF1;
      Notion notion = notionName == null ? defaultNotion : Notion.parse(notionName);
      List<Measurement> row = measureAllMethods(entry.getValue(), notion);
      table.addRow(entry.getKey(), row);
      consistent &=
          row.stream().filter(Measurement::solved).map(Measurement::result).distinct().count() < 2;
    }
    table.printSummary();
    System.out.println(consistent ? "All methods agree." : "ERROR: two methods disagree.");
    return consistent ? 0 : 1;
  }

  /// Returns the instances in the `.json` files of `directory`, by file name.
  static Map<String, Instance> readInstances(Path directory) throws IOException {
    Map<String, Instance> instances = new TreeMap<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, "*.json")) {
      for (Path file : files) {
        Instance instance = InstanceReader.standard().read(file);
        if (instance.direction() == Direction.CHORES || !instance.limits().isEmpty()) {
          throw new InputException(
              file.toString(), "the baselines model only goods without limits");
        }
        instances.put(directory.relativize(file).toString(), instance);
      }
    }
    return instances;
  }

  /// Returns the measurements of the textbook model and then of each engine.
  private List<Measurement> measureAllMethods(Instance instance, Notion notion) {
    Duration timeLimit = Duration.ofSeconds(timeLimitSeconds);
    int threadCount = Runtime.getRuntime().availableProcessors();
    List<Measurement> row = new ArrayList<>();
    row.add(
        measureMethod(
            () -> TextbookModel.decideExistence(instance, notion, timeLimit, threadCount)));
    for (Engine engine : engines) {
      Solver solver = Solver.using(engine).withThreads(threadCount).withTimeLimit(timeLimit);
      row.add(measureMethod(() -> DecisionStatus.of(solver.solve(instance, notion))));
    }
    return row;
  }

  /// Times `method`. An unknown result or an oversized model counts as the time limit.
  private Measurement measureMethod(Supplier<DecisionStatus> method) {
    long startNanos = System.nanoTime();
    DecisionStatus status;
    try {
      status = method.get();
    } catch (ModelTooLargeException _) {
      status = DecisionStatus.UNKNOWN;
    }
    double elapsedSeconds = (System.nanoTime() - startNanos) / 1e9;
    boolean solved = status != DecisionStatus.UNKNOWN;
    double seconds = solved ? Math.max(MIN_SECONDS, elapsedSeconds) : timeLimitSeconds;
    return new Measurement(solved, status.toString(), Math.min(timeLimitSeconds, seconds));
  }
}
