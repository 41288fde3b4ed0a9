package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.multifair.instances.support.BuildInfo;
import org.multifair.search.proof.ProofRules;
import org.multifair.search.run.Codec;
import tools.jackson.databind.JsonNode;

/// Tests real weights, confirmation and certificates in `hunt` and `theorems`.
class ProofCommandsTest {
  private static final String HUNT =
      "hunt --target existence --normalized --tree ((,),) --items 3 --weights real --max-ratio 5/2";

  @TempDir Path directory;

  @Test
  void reportsConfirmationOnlyAfterSecondSolver() {
    CliRun unconfirmed = CliRun.runLine(HUNT, "--json");
    assertThat(unconfirmed.getString("/status")).isEqualTo("none");
    assertThat(unconfirmed.getString("/scope"))
        .contains("all positive real weights", "ratios up to 5/2");
    assertThat(unconfirmed.parseLastLine().has("confirmedBy")).isFalse();
    assertThat(CliRun.runLine(HUNT, "--json", "--confirm").getString("/confirmedBy"))
        .isEqualTo("smtinterpol");
    assertThat(CliRun.runLine(HUNT, "--confirm").out()).contains("and not the formulas");
    CliRun timedOut = CliRun.runLine(HUNT, "--json", "--confirm", "--unit-time-limit", "1e-9");
    assertThat(timedOut.exitCode()).isEqualTo(3);
    assertThat(timedOut.parseLastLine().has("confirmedBy")).isFalse();
    assertThat(timedOut.getString("/open/0")).isEqualTo("((:w2,:w3):w1,:w4); 3 items");
  }

  @Test
  void theoremsConfirmsRealWeightsAndRequiresThemForMaxRatio() {
    CliRun proof =
        CliRun.runLine(
            "theorems theorem-4 --weights real --max-leaves 3 --max-items 4 --tests 0 --confirm --json");
    assertThat(proof.getString("/confirmedBy")).isEqualTo("smtinterpol");
    assertThat(proof.getString("/evidence")).contains("all positive real weights (");
    assertThat(CliRun.runLine("theorems --max-ratio 3").err()).contains("requires --weights real");
  }

  @Test
  void certificateIndexesItsFilesAndReplacesOnlyACertificate() throws IOException {
    Files.writeString(directory.resolve("README.md"), "mine");
    assertThat(CliRun.runLine(HUNT, "--certificate", directory).exitCode()).isEqualTo(2);
    assertThat(directory.resolve("README.md")).hasContent("mine");
    Path proof = directory.resolve("proof");
    assertThat(CliRun.runLine(HUNT, "--certificate", proof).exitCode()).isZero();
    Files.writeString(proof.resolve("query-999999.smt2"), "of an earlier hunt");
    Files.writeString(proof.resolve("proof-999999.gz"), "of an earlier hunt");
    assertThat(CliRun.runLine(HUNT, "--certificate", proof).exitCode()).isZero();
    JsonNode index = Codec.read(Files.readString(proof.resolve("index.json")), JsonNode.class);
    Set<String> expectedFiles = new TreeSet<>(List.of("README.md", "index.json"));
    index
        .findValues("queries")
        .forEach(names -> names.forEach(name -> expectedFiles.add(name.asString())));
    index.at("/proof/files").forEach(name -> expectedFiles.add(name.asString()));
    assertThat(proof.toFile().list())
        .hasSizeGreaterThan(2)
        .containsExactlyInAnyOrderElementsOf(expectedFiles);
    assertThat(index.path("build").asString()).isEqualTo(BuildInfo.ID);
    assertThat(index.path("revision").asInt(-1)).isEqualTo(ProofRules.REVISION);
    assertThat(index.findValuesAsString("covers"))
        .isNotEmpty()
        .allMatch(part -> part.contains("w1/w4"));
  }

  @Test
  void onlyOneOneClaimUsesTheWefFlag() {
    CliRun run = CliRun.runLine("theorems only-one-one --wef 1,0.999 --json");
    assertThat(run.getString("/evidence")).contains("WEF(1, 999/1000)", "too large to build");
    assertThat(CliRun.runLine("theorems only-one-one --wef 1,1").err()).contains("always exists");
    assertThat(CliRun.runLine("theorems only-one-one --wef 2").err()).contains("two numbers");
  }
}
