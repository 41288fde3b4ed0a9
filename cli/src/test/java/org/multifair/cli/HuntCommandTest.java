package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class HuntCommandTest {
  private static CliRun runHunt(String flags) {
    return CliRun.runLine("hunt " + flags);
  }

  @Test
  void worstListsLowestAlphaOfEachSize() {
    String flags =
        "--target existence --notion opt-wef1 --max-leaves 5 --max-items 6 --method heuristic --worst --rounds 1";
    CliRun run = runHunt(flags + " --json");
    JsonNode bySize = run.parseLastLine().get("bySize");
    assertThat(bySize.size()).isGreaterThan(1);
    assertThat(bySize.get(bySize.size() - 1).get("alpha").asString())
        .isEqualTo(run.getString("/alpha"));
    assertThat(runHunt(flags).out()).contains("lowest α found", bySize.at("/0/alpha").asString());
  }

  @Test
  void scopeNamesItemAndLeafKinds() {
    CliRun run =
        runHunt("--target mwrr --tree ((,),(,)) --items 9 --leaf-kinds 1 --item-kinds 2 --json");
    assertThat(run.getString("/status")).isEqualTo("none");
    assertThat(run.getString("/scope")).endsWith("at most 2 kinds of item; at most 1 kind of leaf");
    assertThat(runHunt("--target mwrr --tree (,) --items 2 --item-kinds 0").err())
        .contains("at least 1 kind of item");
  }

  @Test
  void citesATheoremUnlessAskedToSearch() {
    String flags = "--target existence --notion agno-wprop1 --max-leaves 2 --max-items 2";
    assertThat(runHunt(flags).out()).startsWith("None").contains("multifair theorems quota");
    assertThat(runHunt(flags + " --json").getString("/theorem")).isEqualTo("quota");
    for (String search : List.of("--method exact", "--confirm")) {
      CliRun run = runHunt(flags + " --json " + search);
      assertThat(run.getString("/status")).isEqualTo("none");
      assertThat(run.out()).doesNotContain("theorem");
    }
  }

  @Test
  void algorithmFlagReplacesMwrr() {
    String flags = "--algorithm quota --tree (:2,:1) --items 2 --target ";
    assertThat(runHunt(flags + "mwrr").out())
        .contains("on which quota is not", "quota reaches α = 0");
    assertThat(runHunt(flags + "mwrr --method exact").err()).contains("follows only MWRR");
    assertThat(runHunt(flags + "existence").err()).contains("requires the target mwrr");
  }

  @Test
  void reportsWhenMwrrFailsOnlyParetoOptimality() {
    assertThat(runHunt("--target mwrr --notion po --max-leaves 2 --max-items 3").out())
        .contains("MWRR's allocation is not Pareto optimal");
  }
}
