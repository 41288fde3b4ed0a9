package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.cli.commands.jobs.TheoremsView;
import org.multifair.search.theorems.PaperClaims;
import org.multifair.search.theorems.Ruling;

/// Tests `hunt`, `theorems` and `status`.
class SearchCommandsTest {
  @TempDir Path directory;

  @Test
  void huntSavesCounterexampleThatOtherCommandsRead() throws IOException {
    Path report = directory.resolve("find.html");
    CliRun hunt =
        CliRun.runLine(
            "hunt --target existence --tree ((:9,:1):2,(:9,:1):2) --items 5 --out",
            directory,
            "--report",
            report,
            "--json");
    assertThat(hunt.exitCode()).isZero();
    assertThat(hunt.getString("/scope")).contains("the weights given", "real utilities");
    assertThat(
            CliRun.run("alpha", directory.resolve("counterexample.json"), "--json")
                .getString("/alpha"))
        .isEqualTo(hunt.getString("/alpha"))
        .contains("/");
    assertThat(CliRun.run("status", directory, "--json").parseLastLine())
        .isEqualTo(hunt.parseLastLine());
    assertThat(Files.readString(report)).contains("Found");
  }

  @Test
  void reportsUnknownUntilAllShardsFinish() {
    Function<String, CliRun> runShard =
        shard ->
            CliRun.runLine(
                "hunt --target mwrr --max-leaves 3 --max-items 3 --out",
                directory,
                "--shard",
                shard,
                "--json");
    assertThat(runShard.apply("1/2").getString("/status")).isEqualTo("unknown");
    assertThat(CliRun.run("status", directory).exitCode()).isEqualTo(3);
    assertThat(runShard.apply("2/2").getString("/status")).isEqualTo("none");
    assertThat(CliRun.run("status", directory).out()).contains("12 of 12 units", "None");
  }

  @Test
  void scopeMentionsFairExistsRestriction() {
    CliRun run =
        CliRun.runLine(
            "hunt --target mwrr --fair-exists --notion agno-wef --tree (,) --items 1 --json");
    assertThat(run.getString("/status")).isEqualTo("none");
    assertThat(run.getString("/scope")).endsWith("only instances that have a fair allocation");
  }

  @Test
  void theoremsExitCodeComparesEachStatusWithTheExpectedOne() {
    CliRun run = CliRun.runLine("theorems example-2 theorem-6 --json");
    assertThat(run.exitCode()).isZero();
    assertThat(run.parseLines().stream().map(line -> line.path("status").asText()))
        .containsExactly("refuted", "confirmed");
    assertThat(run.getString("/evidence")).contains("142/315");
    assertThat(CliRun.runLine("theorems theorem-4 --time-limit 0").exitCode()).isEqualTo(3);
    Ruling unexpected =
        new Ruling(
            PaperClaims.getById("theorem-4"), Ruling.Status.REFUTED, List.of(), Optional.empty());
    assertThat(TheoremsView.getExitCode(unexpected).value).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "hunt --target mwrr --items 3,--tree or --max-leaves",
    "hunt --target mwrr --max-leaves 3 --items 3 --max-weight 4,--weights free",
    "hunt --target mwrr --max-leaves 30 --items 3 --method exact,too many trees",
    "hunt --target mwrr --max-leaves 3 --items 3 --shard 1/2,--out",
    "hunt --target mwrr --max-leaves 3 --items 3 --shard 0/2,from 1",
    "theorems theorem-9,theorem-7",
    "status nowhere,holds no run"
  })
  void reportsUsageErrorWithoutStackTrace(String command, String expectedMessage) {
    CliRun run = CliRun.runLine(command);
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains(expectedMessage).doesNotContain("\tat ");
  }
}
