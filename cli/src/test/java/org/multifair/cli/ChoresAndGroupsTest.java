package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/// Tests the commands on chores, own rows and groups.
class ChoresAndGroupsTest {
  private static final String CHORES =
      """
      {"items": ["bins", "lawn", "dishes", "shop"], "tree": {"name": "root", "children": [
        {"name": "Sci", "costs": [3, 1, 2, 2], "children": [
          {"name": "Phy", "costs": [2, 5, 1, 3], "forbidden": ["lawn"]},
          {"name": "Bio", "costs": [4, 1, 6, 2]}]},
        {"name": "Arts", "costs": [1, 1, 9, 4]}]}}
      """;

  @TempDir Path directory;

  private CliRun checkUnfairAllocation(String notion, Object... arguments) throws IOException {
    Path allocation =
        Files.writeString(
            directory.resolve("allocation.json"),
            "{\"Bio\": [\"bins\", \"dishes\", \"shop\"], \"Arts\": [\"lawn\"]}");
    return CliRun.runLineWithInput(
        CHORES,
        "check --notion " + notion + " -",
        Stream.concat(Stream.of(allocation), Stream.of(arguments)).toArray());
  }

  @Test
  void violationRemovesTheEnviersOwnChore() throws IOException {
    assertThat(checkUnfairAllocation("agno-wef1+own-wef1+agno-mms+po").out())
        .contains(
            "Bio envies Phy: per weight it bears 6 without dishes and sees 0 there",
            "Sci envies Arts: it has a cost of 2 (its estimate of its bundle without bins, per weight) and a bound of 1 (",
            "Bio exceeds its share of Sci",
            "Bio bears ",
            "weight  cost  items");
    CliRun json = checkUnfairAllocation("agno-wef1", "--json");
    assertThat(json.getString("/chores")).isEqualTo("true");
    assertThat(json.getString("/violations/0/envied")).isEqualTo("6");
  }

  @Test
  void reportShowsCostsAndOwnRows() throws IOException {
    Path page = directory.resolve("page.html");
    checkUnfairAllocation("agno-wef1+own-wef1", "--report", page);
    assertThat(Files.readString(page))
        .contains("<h2>Costs</h2>", "Sci (own)", "c = 12", "<th>bears</th>", "over what it bears")
        .doesNotContain("tilit", "receive");
    assertThat(CliRun.runLineWithInput(CHORES, "show -").out())
        .contains("4 chores")
        .containsPattern("Sci +2 +3 +1 +2 +2")
        .containsPattern("Phy +1 +2 +\\(5\\)");
  }

  @Test
  void envyMatrixMarksTheMinimumCostRivalAsTightest() throws IOException {
    Path allocation =
        Files.writeString(
            directory.resolve("allocation.json"),
            "{\"a\": [\"g1\", \"g2\"], \"b\": [\"g4\"], \"c\": [\"g3\"]}");
    assertThat(CliRun.runLine("show --format html chores-no-mms", allocation).out())
        .contains(
            "tightest\" title=\"a does not envy c: per weight it bears 6 without g2 and sees 22 there");
  }

  @Test
  void objectivesMinimizeCosts() {
    assertThat(CliRun.runLineWithInput(CHORES, "solve - --maximize welfare").out())
        .contains("Its total cost is 5, the least of any fair allocation");
    assertThat(CliRun.runLineWithInput(CHORES, "solve - --maximize leximin").out())
        .contains("costs per entitlement, from the greatest: 6, 6, 3");
    assertThat(CliRun.runLineWithInput(CHORES, "solve - --maximize nash").err())
        .contains("for goods only");
    assertThat(CliRun.runLineWithInput(CHORES, "solve - --min-load 2").out())
        .startsWith("None")
        .doesNotContain("--partial");
  }

  @Test
  void generateAndNotionsTakeChores() {
    assertThat(CliRun.runLine("generate --chores").out()).contains("\"costs\"");
    assertThat(
            CliRun.runLine(
                    "notions --chores mix-wprop1 --define", "estimate mix = 1/2*pess + 1/2*opt")
                .out()
                .lines())
        .containsExactly(
            "estimate mix = 1/2 * pess + 1/2 * opt",
            "mix-wprop1: without_highest(1, cost(j)) <= share(j) * mix(parent)");
  }

  @Test
  void bestMinimaxShareAlphaIsBelowOne() {
    assertThat(CliRun.runLine("alpha chores-no-mms --notion agno-mms --json").getString("/alpha"))
        .isEqualTo("43/44");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          alpha chores-no-efx --notion | leaves-efx | alpha > 22/23
          solve chores-no-efx-po --notion | leaves-efx+po | alpha >= 1
          solve couples-no-ef1 --define | couples: for k in siblings(parent): agno(parent) >= without_highest(1, agno(k)) | alpha >= 1
          solve triples-no-prop1 --define | prop1: for k in siblings(parent): agno(parent) + highest(1, agno(root outside parent)) >= 1/5 * agno(root) | alpha >= 1
          """)
  void publishedResultHasAVerifiedCertificate(String command, String notion, String bound)
      throws Exception {
    Path certificate = directory.resolve("certificate.json");
    CliRun run = CliRun.runLine(command, notion, "--json", "--certificate", certificate);
    assertThat(run.exitCode()).as(run.err()).isZero();
    Subprocesses.assumeInstalled("python3");
    String verifier = Subprocesses.REPOSITORY.resolve("verifier/verify.py").toString();
    assertThat(Subprocesses.run(directory, "python3", verifier, certificate.toString()))
        .contains("complete allocation has " + bound, "Proved.");
  }
}
