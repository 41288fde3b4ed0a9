package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.algorithms.Deadline;
import org.multifair.algorithms.Mwrr;
import org.multifair.cli.commands.console.Console;
import org.multifair.instances.InstanceReader;
import org.multifair.model.Checker;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.search.run.WorkerPool;

/// Tests `generate` and `experiment`.
class StudyCommandsTest {
  private static final String SMALL_GRID =
      "--tree comb,balanced --nodes 15 --items n --instances 10";

  @TempDir Path directory;

  private static CliRun runExperiment(String options, Object... extraArguments) {
    return CliRun.runLine("experiment " + options, extraArguments);
  }

  private static List<String> readSummaryWithoutTimes(Path outputDirectory) throws IOException {
    return Files.readAllLines(outputDirectory.resolve("summary.csv")).stream()
        .map(line -> line.replaceAll("\\d\\.\\d{9}", ""))
        .toList();
  }

  @Test
  void generateStartsAtIndex() {
    CliRun batch = CliRun.runLine("generate --tree ((a:5,b),c) --items 4 --count 3");
    assertThat(batch.parseLines()).hasSize(3).doesNotHaveDuplicates();
    assertThat(
            CliRun.runLine("generate --tree ((a:5,b),c) --items 4 --index 2 --json")
                .parseLastLine())
        .isEqualTo(batch.parseLastLine());
    assertThat(batch.getString("/tree/children/0/children/0/weight")).isEqualTo("5");
  }

  @Test
  void generateDoesNotOverwriteDifferentFile() throws IOException {
    assertThat(CliRun.run("generate", "--out", directory).exitCode()).isZero();
    String first = Files.readString(directory.resolve("instance-0.json"));
    assertThat(CliRun.run("generate", "--out", directory).exitCode()).isZero();
    assertThat(CliRun.run("generate", "--out", directory, "--seed", 2).exitCode()).isEqualTo(2);
    assertThat(directory.resolve("instance-0.json")).hasContent(first);
  }

  @Test
  void studyWritesItsFilesAndReproducibleFailures() throws Exception {
    CliRun run = runExperiment(SMALL_GRID + " --json --out", directory);
    assertThat(run.exitCode()).isZero();
    assertThat(run.getString("/status")).isEqualTo("complete");
    assertThat(run.getString("/instances")).isEqualTo("800");
    assertThat(readSummaryWithoutTimes(directory))
        .hasSize(81)
        .first()
        .asString()
        .startsWith(
            "tree,nodes,items,weights,model,parameters,instances,agno_failures,opt_failures,mwrr_mean_seconds,");
    assertThat(directory.resolve("tables.txt"))
        .content()
        .contains("[0.25, 0.27]", "[0.0000, 0.0183]");
    assertThat(directory.resolve("tables.tex")).content().contains("{[}0.25, 0.27{]}");
    assertThat(
            DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(directory.resolve("report.html").toFile())
                .getElementsByTagName("svg")
                .getLength())
        .isEqualTo(6);

    int agnoFailureCount = run.parseLastLine().at("/totals/0/failures").asInt();
    assertThat(Files.readAllLines(directory.resolve("failures.csv")))
        .hasSize(1 + agnoFailureCount + run.parseLastLine().at("/totals/1/failures").asInt());
    File[] saved = directory.resolve("failures").toFile().listFiles();
    assertThat(saved).isNotEmpty().hasSize(agnoFailureCount);
    for (File file : saved) {
      Instance instance = InstanceReader.standard().parse(Files.readString(file.toPath()));
      assertThat(Checker.isFair(Mwrr.allocate(instance), Notion.AGNO_WEF1)).isFalse();
      Object[] command = Stream.of(instance.description().split(" ")).skip(1).toArray();
      assertThat(CliRun.run(command).out())
          .isEqualToNormalizingNewlines(Files.readString(file.toPath()));
    }
  }

  @Test
  void threadsAndShardsDoNotChangeTheSummary() throws IOException {
    Path unsharded = directory.resolve("whole");
    Path sharded = directory.resolve("shared");
    runExperiment(SMALL_GRID + " --threads 1 --out", unsharded);
    assertThat(runExperiment(SMALL_GRID + " --threads 3 --shard 2/2 --out", sharded).out())
        .startsWith("PARTIAL: 400 of 800");
    runExperiment(SMALL_GRID + " --threads 3 --shard 1/2 --out", sharded);
    assertThat(readSummaryWithoutTimes(sharded)).isEqualTo(readSummaryWithoutTimes(unsharded));
    assertThat(sharded.resolve("failures.csv"))
        .hasSameTextualContentAs(unsharded.resolve("failures.csv"));
  }

  @Test
  void reportsInterruptedStudyAsPartial() throws IOException {
    StringWriter out = new StringWriter();
    Console interrupted =
        new Console(
            InputStream.nullInputStream(),
            new PrintWriter(out),
            new PrintWriter(Writer.nullWriter()),
            () -> Deadline.after(Duration.ZERO),
            WorkerPool::local,
            false);
    assertThat(Main.run(interrupted, "experiment", "paper", "--out", directory.toString()))
        .isEqualTo(3);
    assertThat(out.toString()).startsWith("PARTIAL: 0 of 192,000");
    assertThat(readSummaryWithoutTimes(directory))
        .hasSize(961)
        .element(1)
        .asString()
        .contains("phi2=0.2,0,0,0,");
    assertThat(directory.resolve("report.html")).content().contains("Partial study");
  }

  @Test
  void longerTimeLimitDecidesUnknownResults() {
    String options =
        "--tree comb --nodes 7 --items n --weights random --model cost --instances 20 --solve --json --out";
    CliRun timedOut = runExperiment(options, directory, "--time-limit", "1e-9");
    assertThat(timedOut.exitCode()).isEqualTo(3);
    assertThat(timedOut.parseLastLine().at("/totals/1/unknown").asInt()).isPositive();
    CliRun resumed = runExperiment(options, directory, "--time-limit", 600);
    assertThat(resumed.exitCode()).isZero();
    assertThat(
            resumed.parseLastLine().at("/totals/1/exists").asInt()
                + resumed.parseLastLine().at("/totals/1/none").asInt())
        .isEqualTo(timedOut.parseLastLine().at("/totals/1/failures").asInt());
    assertThat(directory.resolve("summary.csv"))
        .content()
        .contains("opt_solved,opt_exists,opt_none,opt_unknown,opt_algorithm_mean_alpha");
  }

  @Test
  void flagsOverrideGridFile() throws IOException {
    Path grid =
        Files.writeString(
            directory.resolve("grid.json"),
            """
            {"format": 1, "trees": ["(('<b>':2,b),c)", "random"], "nodes": 9, "items": [5, "2n"],
             "weights": "leaf-count", "models": ["uniform", "mallows:0.5,0.5"], "valuations": "all-common",
             "algorithms": ["sm-mwrr", "greedy-wefx"], "notions": ["opt-wef1", "opt-wefx"], "instances": 99}
            """);
    CliRun run =
        CliRun.run("experiment", grid, "--instances", 5, "--out", directory.resolve("out"));
    assertThat(run.out())
        .contains(
            "80 instances in 16 settings",
            "SM-MWRR fails M[opt]-WEF1 on 0 of 40",
            "greedy-wefx fails M[opt]-WEFX on 0 of 40");
    assertThat(readSummaryWithoutTimes(directory.resolve("out")).getFirst())
        .endsWith(",opt_wefx_failures");
    assertThat(directory.resolve("out/report.html"))
        .content()
        .contains("&lt;b&gt;")
        .doesNotContain("<b>");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{\"tress\": []}|\"tress\": unknown key",
        "{\"nodes\": [15]}|no partial tree has 15 nodes",
        "{\"nodes\": []}|\"nodes\": the list is empty",
        "{\"instances\": 1.5}|\"1.5\" is not a whole number",
        "{\"instances\": 0}|at least 1 instance",
        "{\"items\": \"n+1\"}|\"n+1\" is neither",
        "{\"algorithms\": \"sm-mwrr\"}|requires all-common valuations",
        "{\"sample\": \"pess-wef=1\"}|cannot solve for pess-wef",
        "{\"format\": 2}|format must be 1, but was 2",
        "{\"seed\": 1, \"seed\": 2}|line 1"
      })
  void rejectsInvalidGridBeforeWriting(String json, String expectedMessage) throws IOException {
    CliRun run =
        CliRun.run(
            "experiment",
            Files.writeString(directory.resolve("grid.json"), json),
            "--out",
            directory.resolve("out"));
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains(expectedMessage);
    assertThat(directory.resolve("out")).doesNotExist();
  }
}
