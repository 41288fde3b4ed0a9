package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.cli.commands.console.Console;

/// Tests the basic behavior of `solve`, `alpha`, `allocate`, `check` and `--help`.
class CommandsTest {
  @TempDir Path directory;

  @Test
  void solveReportsNoneWithBestAlpha() {
    CliRun run = CliRun.runLine("solve theorem-5 --explain");
    assertThat(run.exitCode()).isZero();
    assertThat(run.out())
        .startsWith("None")
        .contains("α = 9/10", "node 3 envies node 2", "Tightest");
  }

  @Test
  void batchPrintsOneLinePerFileAndContinuesAfterError() {
    CliRun run =
        CliRun.run("solve", "theorem-5", directory.resolve("missing.json"), "theorem-6", "--json");
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.parseLines().stream().map(line -> line.path("status").asText()))
        .containsExactly("none", "", "exists");
    assertThat(run.parseLines().get(1).path("error").asText()).contains("missing.json");
    assertThat(run.err()).hasLineCount(1);
  }

  @Test
  void alphaIsAnExactFraction() {
    CliRun run = CliRun.runLine("alpha theorem-5 --json --confirm");
    assertThat(
            List.of(
                run.getString("/status"), run.getString("/alpha"), run.getString("/upperBound")))
        .containsExactly("optimal", "9/10", "9/10");
    assertThat(run.getString("/confirmedBy")).isNotEmpty().isNotEqualTo(run.getString("/engine"));
    assertThat(CliRun.runLine("solve theorem-5 --alpha 9/10 --json").getString("/status"))
        .isEqualTo("exists");
    assertThat(CliRun.runLine("solve theorem-5 --alpha 0.901 --json").getString("/status"))
        .isEqualTo("none");
  }

  @Test
  void checkReadsJsonAnswerAndListsViolations() {
    CliRun mwrr = CliRun.runLine("allocate theorem-6 --json --trace");
    assertThat(mwrr.getString("/alpha/agno-wef1")).isEqualTo("69/71");
    assertThat(mwrr.parseLastLine().path("trace")).hasSize(5);
    CliRun check = CliRun.runLineWithInput(mwrr.out(), "check theorem-6 - --json");
    assertThat(check.exitCode()).isEqualTo(1);
    assertThat(check.getString("/violations/0/own")).isEqualTo("23/315");
    assertThat(check.getString("/violations/0/envied")).isEqualTo("71/945");
    CliRun repaired = CliRun.runLine("allocate theorem-6 --algorithm repair --json");
    assertThat(CliRun.runLineWithInput(repaired.out(), "check theorem-6 -").exitCode()).isZero();
  }

  @Test
  void checkReportsPartialAllocation() {
    CliRun run = CliRun.runWithInput("{\"8\": [\"g1\"]}", "check", "theorem-5", "-");
    assertThat(run.out()).startsWith("Fair").contains("partial, with 4 items");
  }

  @Test
  void timeoutReportsUnknownAndExitsWithThree() {
    CliRun run = CliRun.runLine("solve theorem-5 --time-limit 0 --json");
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.getString("/status")).isEqualTo("unknown");
  }

  @Test
  void solveCombinesCountAndMaximize() {
    String instance =
        """
        {"items": ["a", "b"], "tree": {"name": "r", "children": [
          {"name": "x", "utilities": [4, 4]}, {"name": "y", "utilities": [1, 2]}]}}\
        """;
    CliRun run = CliRun.runLineWithInput(instance, "solve - --count --maximize welfare --json");
    assertThat(
            List.of(
                run.getString("/count"),
                run.getString("/welfare"),
                run.getString("/priceOfFairness")))
        .containsExactly("2", "6", "4/3");
  }

  @ParameterizedTest
  @CsvSource({
    "solve theorem-5 --notion envy,unknown notion",
    "solve theorem-5 --alpha -1,negative",
    "solve theorem-5 --threads 0,at least 1",
    "allocate theorem-5 --algorithm sm-mwrr,leaf \"12\"",
    "examples nothing,theorem-5",
    "slove theorem-5,solve"
  })
  void reportsUsageErrorWithoutStackTrace(String command, String expectedMessage) {
    CliRun run = CliRun.runLine(command);
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains(expectedMessage).doesNotContain("\tat ");
  }

  @Test
  void helpOfEveryCommandHasAnExample() {
    Set<String> names =
        Main.createCommandLine(Console.ofSystemStreams(), "").getSubcommands().keySet();
    assertThat(names).contains("solve");
    for (String name : names) {
      assertThat(CliRun.run(name, "--help").out().split("Example:")[1])
          .contains("multifair " + name);
    }
  }

  @Test
  void escapesControlCharactersInNames() {
    String instance =
        "{\"items\": [\"\\u001b[2J\"], \"tree\": {\"name\": \"a\\nb\", \"utilities\": [1]}}";
    assertThat(CliRun.runWithInput(instance, "solve", "-").out())
        .contains("\\u001b[2J")
        .doesNotContain("\u001b");
  }

  @Test
  void timedOutWelfareSearchClaimsNoOptimum() {
    String instance = CliRun.runLine("generate --leaves 16 --items 40").out();
    CliRun run = CliRun.runLineWithInput(instance, "solve - --maximize welfare --time-limit 0");
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.out()).contains("Found by").doesNotContain("Solved");
  }

  @Test
  void countConfirmsNoneByEnumeration() {
    CliRun run =
        CliRun.runLineWithInput("agent,x\na,1\nb,1\n", "solve - --notion opt-wef --count --json");
    assertThat(
            List.of(
                run.getString("/status"), run.getString("/count"), run.getString("/enumerated")))
        .containsExactly("none", "0", "true");
  }

  @Test
  void helpListsCommandOptionsBeforeReaderOptions() {
    assertThat(CliRun.run("solve", "--help").out())
        .containsSubsequence("--explain", "--report", "To read FILE", "--delimiter");
    assertThat(CliRun.run("hunt", "--help").out())
        .contains("--target")
        .doesNotContain("To read FILE");
  }
}
