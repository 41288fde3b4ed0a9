package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ObjectivesAndSharesTest {
  /// Seven identical goods, and weights 1 and 4.
  private static final String UNEQUAL_WEIGHTS =
      """
      {"items": ["a", "b", "c", "d", "e", "f", "g"], "tree": {"children": [
        {"name": "light", "weight": 1, "utilities": [1, 1, 1, 1, 1, 1, 1]},
        {"name": "heavy", "weight": 4, "utilities": [1, 1, 1, 1, 1, 1, 1]}]}}
      """;

  @Test
  void nashReportsLeafValuesAndUnconstrainedOptimum() {
    CliRun unconstrained =
        CliRun.runLineWithInput(UNEQUAL_WEIGHTS, "solve - --maximize nash --notion any --json");
    assertThat(unconstrained.out())
        .contains("\"optimal\":true", "\"leafValues\":{\"light\":\"1\",\"heavy\":\"6\"}");
    CliRun fair = CliRun.runLineWithInput(UNEQUAL_WEIGHTS, "solve - --maximize nash");
    assertThat(fair.out())
        .contains(
            "Nash welfare of about 4.162766.",
            "Without fairness one can have",
            "4.192963, and no better");
  }

  @Test
  void leximinListsValuesPerEntitlement() {
    CliRun run = CliRun.runLineWithInput(UNEQUAL_WEIGHTS, "solve - --maximize leximin --json");
    assertThat(run.out())
        .contains("\"objective\":[\"25/4\",\"10\"]", "\"unconstrainedOptimal\":true");
  }

  @Test
  void explainsUnsupportedRequests() {
    assertThat(
            CliRun.runLineWithInput(UNEQUAL_WEIGHTS, "export - --notion agno-mms --format lp")
                .err())
        .contains("optimum of a search");
    assertThat(
            CliRun.runLine(
                    "hunt --target existence --notion opt-pmms --tree (,) --items 3 --method exact")
                .err())
        .contains("use a heuristic hunt");
    assertThat(
            CliRun.runLineWithInput(
                    UNEQUAL_WEIGHTS, "solve - --maximize nash --certificate never.json")
                .out())
        .contains("Wrote no certificate");
  }

  @Test
  void maximinShareTimeoutReportsUnknown() {
    String utilities =
        new Random(1)
            .longs(60, 1, Long.MAX_VALUE)
            .mapToObj(Long::toString)
            .collect(Collectors.joining(","));
    String items =
        IntStream.range(0, 60)
            .mapToObj(item -> "\"g" + item + "\"")
            .collect(Collectors.joining(","));
    String hardInstance =
        "{\"items\": [%s], \"tree\": {\"children\": [{\"utilities\": [%2$s]}, {\"utilities\": [%2$s]}]}}"
            .formatted(items, utilities);
    for (String command : new String[] {"solve", "alpha", "allocate"}) {
      CliRun run =
          CliRun.runWithInput(
              hardInstance, command, "-", "--notion", "agno-mms", "--time-limit", "0.1");
      assertThat(run.exitCode()).isEqualTo(3);
      assertThat(run.out()).containsIgnoringCase("time");
    }
  }

  @Test
  void experimentSkipsInstanceOnMaximinShareTimeout() {
    String study =
        "experiment --tree flat --nodes 9 --items 90 --weights random --model correlated:0.2,0.2 --instances 1 --notion agno-mms --time-limit 0.05";
    CliRun run = CliRun.runLine(study);
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.out()).contains("0 of 1 instances", "a longer --time-limit");
  }
}
