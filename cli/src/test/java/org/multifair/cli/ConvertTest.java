package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConvertTest {
  @TempDir Path directory;

  @Test
  void convertedTableGivesTheSameAnswer() {
    Path table = directory.resolve("theorem.csv");
    assertThat(CliRun.runLine("convert theorem-6 --out", table).exitCode()).isZero();
    assertThat(table).content().startsWith("level1,level2,level3,weight,g1");
    assertThat(CliRun.run("allocate", table, "--json").getString("/alpha/agno-wef1"))
        .isEqualTo("69/71");
  }

  @Test
  void appliesTreeScoresAndNormalizeOptions() throws IOException {
    String ballots = "# NUMBER ALTERNATIVES: 2\n2: 1,2\n1: 2\n";
    CliRun run =
        CliRun.runLineWithInput(
            ballots, "convert - --to csv --tree groups:2 --scores 3,1 --normalize");
    assertThat(run.out().lines())
        .containsExactly(
            "level1,level2,weight,g1,g2",
            "group1,v1,,0.75,0.25",
            "group1,v2,,0.75,0.25",
            "group2,v3,,0,1");
    Path tree = Files.writeString(directory.resolve("tree.nwk"), "(v3:7,(v1,v2)pair);");
    assertThat(
            CliRun.runLineWithInput(ballots, "convert - --json --tree", tree)
                .getString("/tree/children/0/weight"))
        .isEqualTo("7");
    assertThat(
            CliRun.runLine("convert example-1 --json --normalize")
                .getString("/tree/children/0/children/0/utilities/0"))
        .isEqualTo("0.2");
  }

  @Test
  void optionsResolveAmbiguousTable() {
    String table = "7:1,000:late\n";
    CliRun run =
        CliRun.runLineWithInput(
            table,
            "convert - --to csv --delimiter : --header none --levels 1 --ignore 3 --decimal point --encoding latin1");
    assertThat(run.out()).isEqualTo("level1,weight,g1\n'7,,1000\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"--tree", "--scores", "--header", "--decimal", "--delimiter", "--encoding"})
  void errorNamesInvalidOption(String option) {
    CliRun run = CliRun.run("convert", "hospital", option, "nonsense");
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).hasLineCount(1).contains(option, "nonsense");
  }

  @Test
  void failureLeavesFilesUnchanged() throws IOException {
    String text = "{\"items\": [], \"tree\": {\"utilities\": []}}";
    Path leaf = Files.writeString(directory.resolve("leaf.json"), text);
    Path table = directory.resolve("leaf.csv");
    assertThat(CliRun.run("convert", leaf, "--out", table).err()).contains("a table cannot hold");
    assertThat(CliRun.run("convert", leaf, "--out", leaf).err())
        .contains("would replace the input");
    assertThat(table).doesNotExist();
    assertThat(leaf).hasContent(text);
  }
}
