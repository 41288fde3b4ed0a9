package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/// Tests copies and limits in answers, messages and pictures.
class CopiesAndLimitsTest {
  private static final String CHARITY =
      """
      {"format": 2, "items": ["rice", "milk", {"name": "van", "copies": 3}],
       "limits": [{"items": ["van"], "atMost": 2}, {"items": ["rice", "milk"], "atMost": 1}],
       "tree": {"name": "Charity", "children": [
         {"name": "North", "capacity": 3, "children": [
           {"name": "Lille", "utilities": [2, 1, 4], "forbidden": ["milk"]},
           {"name": "Arras", "utilities": [1, 3, 4]}]},
         {"name": "Nice", "utilities": [1, 1, 1]}]}}
      """;

  private static final String COURSES =
      """
      {"items": [{"name": "law", "copies": 2}, "art"],
       "limits": [{"atLeast": 1, "atMost": 3}, {"items": {"law": 6, "art": 3}, "atMost": 12}],
       "tree": {"children": [{"name": "Ann", "utilities": [2, 1]},
         {"name": "Bob", "utilities": [1, 3], "limits": [{"items": ["law"], "atLeast": 1}]}]}}
      """;

  /// One item and two leaves, which [#runInfeasible] makes infeasible.
  private static final String ONE_ITEM_TABLE = "agent,P7\na,1\nb,2\n";

  @TempDir Path directory;

  private Path writeLimitBreakingAllocation() throws IOException {
    return Files.writeString(
        directory.resolve("greedy.json"),
        "{\"Lille\": [\"rice\", \"milk\", \"van\", \"van\", \"van\"]}");
  }

  /// Runs `command` with three copies of the item, for two leaves that may hold one each.
  private static CliRun runInfeasible(String command) {
    return CliRun.runLineWithInput(ONE_ITEM_TABLE, command + " - --copies 3 --max-copies 1");
  }

  @Test
  void checkNamesEachBrokenLimit() throws IOException {
    CliRun run = CliRun.runWithInput(CHARITY, "check", "-", writeLimitBreakingAllocation());
    assertThat(run.out())
        .startsWith("Not allowed: the allocation breaks 4 limits.")
        .contains(
            "Lille holds van ×3, but may hold at most 2 copies of van",
            "Lille holds rice, milk, but may hold at most 1 of rice, milk",
            "North holds 5 items, but may hold at most 3 items",
            "Lille holds milk, but may hold no milk");
    assertThat(
            CliRun.runWithInput(CHARITY, "check", "-", writeLimitBreakingAllocation(), "--json")
                .parseLastLine()
                .get("brokenLimits"))
        .map(JsonNode::toString)
        .hasSize(4)
        .contains("{\"node\":\"North\",\"items\":null,\"atMost\":3,\"held\":5}");
  }

  @Test
  void describesLowerBoundsAndCredits() throws IOException {
    Path allocationFile =
        Files.writeString(directory.resolve("a.json"), "{\"Ann\": [\"law\", \"law\", \"art\"]}");
    assertThat(CliRun.runWithInput(COURSES, "check", "-", allocationFile).out())
        .startsWith("Not allowed: the allocation breaks 3 limits.")
        .contains(
            "Bob holds 0 items, but must hold at least 1 item",
            "Ann holds law ×2, art (15 credits), but may hold at most 12 credits of law (6), art (3)",
            "Bob holds none, but must hold at least 1 copy of law");
    assertThat(CliRun.runWithInput(COURSES, "show", "-").out())
        .contains(
            "ach leaf must hold at least 1 and at most 3 items",
            "ach leaf may hold at most 12 credits of law (6), art (3)",
            "Bob must hold at least 1 copy of law");
  }

  @Test
  void explainsInfeasibleMinLoad() {
    assertThat(runInfeasible("solve --min-load 2").out())
        .contains(
            "each leaf must hold at least 2 copies of P7, which makes 4, but there are only 3");
  }

  @Test
  void checkFailsOnBrokenLimitWithoutEnvy() throws IOException {
    Path allocationFile =
        Files.writeString(directory.resolve("a.json"), "{\"a\":[\"P7\",\"P7\"],\"b\":[\"P7\"]}");
    CliRun run =
        CliRun.runWithInput(
            ONE_ITEM_TABLE, "check", "-", allocationFile, "--copies", 3, "--capacity", 1, "--json");
    assertThat(run.exitCode()).isEqualTo(1);
    assertThat(run.parseLastLine().get("violations")).isEmpty();
    assertThat(run.getString("/fair")).isEqualTo("false");
  }

  @Test
  void reportsInfeasibilityWithWorkingAdvice() {
    CliRun none = runInfeasible("solve --explain");
    assertThat(none.exitCode()).isZero();
    assertThat(none.out())
        .contains(
            "satisfies the limits, fair or not", "P7", "2 leaves", "--maximize welfare --partial");
    assertThat(runInfeasible("solve --json").getString("/infeasible")).isEqualTo("true");
    assertThat(CliRun.runLine("solve theorem-5 --json").parseLastLine().has("infeasible"))
        .isFalse();
    CliRun alpha = runInfeasible("alpha --json");
    assertThat(alpha.exitCode()).isZero();
    assertThat(alpha.getString("/status")).isEqualTo("infeasible");
    assertThat(runInfeasible("solve --maximize welfare --partial").out())
        .contains("with 1 item left at the root", "Its welfare is 3,", "Left at the root: P7.");
    assertThat(runInfeasible("solve --partial").exitCode()).isEqualTo(2);
  }

  @Test
  void allocateWarnsThatLimitsVoidTheGuarantee() {
    assertThat(runInfeasible("allocate").out()).contains("guarantee", "1 item left at the root");
    assertThat(runInfeasible("allocate --json").getString("/complete")).isEqualTo("false");
    assertThat(CliRun.runLineWithInput(ONE_ITEM_TABLE, "allocate - --copies 2000").out())
        .contains("P7 ×1,000")
        .doesNotContain("guarantee");
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", "html", "svg", "tikz", "dot"})
  void picturesCountCopiesAndShowLimits(String format) throws IOException {
    String output =
        CliRun.runWithInput(
                CHARITY, "show", "-", writeLimitBreakingAllocation(), "--format", format)
            .out();
    assertThat(output.replace("$\\times$", "×").replaceAll("</text>\n<text[^>]*>|\\\\n", " "))
        .contains("van ×3", "North may hold at most 3 items", "Lille may hold no milk")
        .containsPattern("breaks (a|4) limit");
  }
}
