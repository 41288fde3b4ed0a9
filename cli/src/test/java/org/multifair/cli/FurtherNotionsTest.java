package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Conditions;
import tools.jackson.databind.JsonNode;

/// Tests the notions beyond the paper's nine, and conjunctions, in every command with `--notion`.
class FurtherNotionsTest {
  /// No allocation is both EFX and Pareto optimal. The best α of a Pareto-optimal one is 1/2.
  private static final String NO_EFX_AND_PO = "agent,x,y,z\na,2,1,0\nb,2,0,1\n";

  @TempDir Path directory;

  private CliRun runOnTable(String table, String command, Object... extraArguments)
      throws IOException {
    Path file = Files.writeString(directory.resolve("instance.csv"), table);
    return CliRun.run(Stream.concat(Stream.of(command, file), Stream.of(extraArguments)).toArray());
  }

  private Path writeAllocation(String json) throws IOException {
    return Files.writeString(directory.resolve("allocation.json"), json);
  }

  static Stream<String> listNotions() {
    return Stream.concat(
        Conditions.names().stream().filter(name -> !name.matches("(pess|opt)-.*")),
        Stream.of("pess-wef:1/2,1/2", "pess-wef1+leaves-ef1+po"));
  }

  @ParameterizedTest
  @MethodSource("listNotions")
  void checkAgreesWithAlphaAndEveryPictureIsDrawn(String notion) throws IOException {
    CliRun best = CliRun.runLine("alpha food-charity --notion", notion, "--json");
    assertThat(best.getString("/status")).isEqualTo("optimal");
    Path allocationFile = writeAllocation(best.out());
    CliRun check =
        CliRun.run("check", "food-charity", allocationFile, "--notion", notion, "--json");
    assertThat(check.parseLastLine().get("fair").asBoolean())
        .isEqualTo(best.getString("/alpha").equals("1"));
    assertThat(check.parseLastLine().get("alpha").has(notion)).isTrue();
    assertThat(check.parseLastLine().get("alpha"))
        .hasSize(Conditions.parse(notion) instanceof Notion ? 9 : 10);
    for (String format : List.of("text", "html", "svg", "tikz")) {
      CliRun picture =
          CliRun.run(
              "show", "food-charity", allocationFile, "--notion", notion, "--format", format);
      assertThat(picture.out())
          .as(picture.err())
          .contains(check.exitCode() == 0 ? "Fair: " : "Unfair: ");
    }
    assertThat(
            CliRun.run(
                    "show", "food-charity", allocationFile, "--notion", notion, "--format", "dot")
                .out())
        .contains(notion.matches("po|any") ? "digraph" : "dashed");
  }

  @Test
  void checkShowsDominatingAllocation() throws IOException {
    Path allocationFile = writeAllocation("{\"a\": [\"x\"], \"b\": [\"y\", \"z\"]}");
    CliRun text = runOnTable(NO_EFX_AND_PO, "check", allocationFile, "--notion", "leaves-efx+po");
    assertThat(text.exitCode()).isEqualTo(1);
    assertThat(text.out()).contains("not Pareto optimal", "a gets 3 instead of 2");
    CliRun json = runOnTable(NO_EFX_AND_PO, "check", allocationFile, "--notion", "po", "--json");
    assertThat(json.parseLastLine().get("dominatedBy"))
        .hasToString("{\"a\":[\"x\",\"y\"],\"b\":[\"z\"]}");
    Path better = writeAllocation(json.parseLastLine().get("dominatedBy").toString());
    assertThat(runOnTable(NO_EFX_AND_PO, "check", better, "--notion", "po").exitCode()).isZero();
  }

  @Test
  void checkReportsUnknownOnTimeout() throws IOException {
    Path allocationFile = writeAllocation("{\"a\": [\"x\", \"y\"], \"b\": [\"z\"]}");
    CliRun run =
        runOnTable(
            NO_EFX_AND_PO, "check", allocationFile, "--notion", "po", "--time-limit", 0, "--json");
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.parseLastLine().get("fair").isNull()).isTrue();
  }

  @Test
  void violationNamesItsConjunct() throws IOException {
    Path allocationFile = writeAllocation("{\"a\": [\"x\", \"y\", \"z\"]}");
    String table = "agent,x,y,z\na,1,1,1\nb,1,1,1\n";
    assertThat(
            runOnTable(table, "check", allocationFile, "--notion", "agno-wef1+agno-wprop1").out())
        .contains("under M[agno]-WEF1, b envies a", "under M[agno]-WPROP1, b lacks its share of")
        .contains("α = 2/3");
  }

  @Test
  void solveExplainsCountsAndConfirmsANone() throws IOException {
    CliRun none =
        runOnTable(
            NO_EFX_AND_PO,
            "solve",
            "--notion",
            "leaves-efx+po",
            "--explain",
            "--count",
            "--confirm");
    assertThat(none.exitCode()).isZero();
    assertThat(none.out())
        .contains(
            "None: ", "confirmed by", "if Pareto optimally", "Such allocations: 0", "α = 1/2");
  }

  @Test
  void exportsWwef1ButRejectsPoAndMisspelledNotion() {
    assertThat(CliRun.runLine("export hospital --notion agno-wwef1").out()).contains("(check-sat)");
    CliRun export = CliRun.runLine("export hospital --notion agno-wef1+po");
    assertThat(export.exitCode()).isEqualTo(2);
    assertThat(export.err()).contains("po cannot be exported", "all the other allocations");
    assertThat(CliRun.runLine("solve hospital --notion agno-wprop").err())
        .contains("did you mean agno-wprop1");
  }

  @Test
  void studyCountsMatchAllocateAndStatus() {
    String grid = "experiment --tree comb --nodes 7 --items 5 --weights random --model uniform";
    String options = " --instances 8 --solve --json --notion agno-wef:1/4,1/4,pess-wef1+po --out ";
    CliRun study = CliRun.runLine(grid + options, directory);
    assertThat(study.exitCode()).as(study.err()).isZero();
    assertThat(CliRun.run("status", directory, "--json").parseLastLine())
        .isEqualTo(study.parseLastLine());
    assertThat(study.parseLastLine().get("totals")).hasSize(2);
    String generate = "generate --tree comb --nodes 7 --items 5 --weights random --count 8";
    List<String> instances = CliRun.runLine(generate).out().lines().toList();
    for (JsonNode total : study.parseLastLine().get("totals")) {
      String notion = total.get("notion").asString();
      long failures =
          instances.stream()
              .map(instance ->
                  CliRun.runLineWithInput(instance, "allocate - --notion", notion).out())
              .filter(text -> text.lines().findFirst().orElseThrow().contains("not "))
              .count();
      assertThat(total.get("failures").asLong()).isPositive().isEqualTo(failures);
      assertThat(total.get("exists").asLong() + total.get("none").asLong()).isEqualTo(failures);
    }
  }
}
