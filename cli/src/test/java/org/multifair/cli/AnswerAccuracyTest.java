package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.algorithms.Deadline;

/// Tests that an answer claims, advises and implies no more than was computed.
class AnswerAccuracyTest {
  @TempDir Path directory;

  @Test
  void makesNoClaimAboutEnvyWithoutFairness() throws IOException {
    String instance = "{\"Ada\": [9, 8, 7], \"Bo\": [1, 1, 1]}";
    Path report = directory.resolve("report.html");
    CliRun run =
        CliRun.runLineWithInput(
            instance, "solve - --notion any --maximize welfare --report", report);
    assertThat(run.out()).contains("Its welfare is 24").doesNotContain("envy");
    assertThat(Files.readString(report)).contains("Its welfare is 24").doesNotContain("to envy");
  }

  @ParameterizedTest
  @ValueSource(strings = {"solve", "alpha", "solve --maximize welfare --partial"})
  void doesNotAdvisePartialIfGoodsAreTooFew(String command) {
    CliRun run = CliRun.runLineWithInput("[[1, 2], [2, 1], [3, 3]]", command + " - --min-load 1");
    assertThat(run.out()).contains("there are only 2").doesNotContain("--partial");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void advisesPartialIfGoodsAreTooMany(int minLoad) {
    CliRun run =
        CliRun.runLineWithInput(
            "[[1, 2, 3], [3, 2, 1]]", "solve - --capacity 1 --min-load", minLoad);
    assertThat(run.out()).contains("--partial");
  }

  @ParameterizedTest
  @ValueSource(strings = {"solve --maximize welfare", "alpha", "allocate"})
  void batchStopsAfterTheInterruptedInput(String command) {
    var interruptToken = Deadline.never();
    interruptToken.cancel();
    CliRun run =
        CliRun.runWithInterruptToken(
            interruptToken,
            "",
            (Object[]) (command + " hospital theorem-5 theorem-6 --json").split(" "));
    assertThat(run.parseLines()).hasSize(1);
    assertThat(run.err()).contains("skipped 2 inputs, starting at theorem-5");
    assertThat(run.exitCode()).isEqualTo(3);
  }

  @Test
  void timeLimitDoesNotStopABatch() {
    CliRun run = CliRun.runLine("solve hospital theorem-5 --time-limit 0 --json");
    assertThat(run.parseLines()).hasSize(2).allMatch(line -> line.has("status"));
  }

  @Test
  void cancellationWhileReadingExitsWithThree() throws IOException {
    var interruptToken = Deadline.never();
    interruptToken.cancel();
    Path file = Files.writeString(directory.resolve("table.csv"), "name,x,y\nAnn,1,2\nBob,3,1\n");
    CliRun run = interruptToken.callAsCurrent(() -> CliRun.run("solve", file, "--json"));
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.getString("/error")).contains("no answer");
  }

  @Test
  void mentionsAnEarlierCertificate() throws IOException {
    Path file = Files.writeString(directory.resolve("proof.json"), "earlier");
    CliRun run = CliRun.runLine("solve hospital --certificate", file, "--json");
    assertThat(run.exitCode()).isZero();
    assertThat(run.getString("/certificateFailed")).isEqualTo("false");
    assertThat(run.err()).contains(file + " is from an earlier run");
    assertThat(file).hasContent("earlier");
  }

  @ParameterizedTest
  @ValueSource(strings = {"hospital --maximize nash", "theorem-5 --notion agno-mms"})
  void missingCertificateIsAFailure(String arguments) {
    Path file = directory.resolve("proof.json");
    CliRun run = CliRun.runLine("solve --json " + arguments, "--certificate", file);
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.getString("/certificateFailed")).isEqualTo("true");
    assertThat(file).doesNotExist();
  }

  @Test
  void huntHeadlineExcludesNodesWithOneChild() {
    CliRun run =
        CliRun.runLine("hunt --target existence --notion opt-wprop1 --max-leaves 2 --max-items 2");
    assertThat(run.out().lines().findFirst().orElseThrow())
        .startsWith("None")
        .contains("no node has exactly one child");
  }
}
