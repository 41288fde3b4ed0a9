package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/// Tests `--chores` in hunts and experiments, and in their journals.
class ChoreJobsTest {
  @TempDir Path directory;

  @Test
  void huntJournalKeepsTheDirection() {
    String command =
        "hunt --target mwrr --tree ((:1,:2):3,:1) --notion opt-wef1 --items 4 --threads 1 --json";
    CliRun run = CliRun.runLine(command + " --chores --out", directory);
    assertThat(run.getString("/status")).isEqualTo("found");
    assertThat(run.parseLastLine().get("instance").toString()).contains("costs");
    assertThat(CliRun.run("status", directory, "--json").parseLastLine())
        .isEqualTo(run.parseLastLine());
    assertThat(CliRun.runLine(command + " --out", directory).err()).contains("other settings");
  }

  @Test
  void experimentDrawsChoresAndRefusesAlgorithmsForGoods() {
    String command =
        "experiment --chores --tree comb --nodes 15 --items n --weights random --model uniform --instances 20 --threads 1 --json";
    CliRun run = CliRun.runLine(command + " --notion pess-wef1,opt-wef1 --out", directory);
    assertThat(run.parseLastLine().at("/totals/0/failures").asInt(-1)).isZero();
    assertThat(run.parseLastLine().at("/totals/1/failures").asInt()).isPositive();
    assertThat(directory.resolve("failures.csv")).content().contains("--chores");
    assertThat(CliRun.runLine(command + " --algorithm quota").err())
        .contains("is defined for goods");
  }
}
