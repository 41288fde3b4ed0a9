package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.multifair.instances.AmbiguousInputException;
import org.multifair.instances.InstanceReader;
import org.multifair.instances.TableReading;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import tools.jackson.databind.JsonNode;

/// Tests how tables are read, how the reading is reported, and that its options reproduce it.
class TableReadingTest {
  private static final Path TABLES =
      Subprocesses.REPOSITORY.resolve("cli/src/test/resources/tables");
  private static final String OPTIONS_PREFIX = "To read it so without a guess: ";

  static Stream<Named<String>> loadExpectedReadings() throws IOException {
    String text =
        Files.readString(TABLES.resolve("readings.txt"))
            .replace("\r\n", "\n")
            .replace("-> PLAIN", "-> (North:2(Arras, Lille), South:2(Nice, Toulon)) VALUES")
            .replace("VALUES", "[Rice, Milk, Soap] [[5, 3, 2], [2, 2, 6], [1, 7, 2], [3, 3, 4]]");
    return Stream.of(text.split("(?m)^=== "))
        .skip(1)
        .map(entry -> Named.of(entry.lines().findFirst().orElseThrow(), entry));
  }

  /// Checks an `entry` of `readings.txt`: a file with options, then `-> refused: ERROR`, or the
  /// lines `-> INSTANCE` and `! WARNING`.
  @ParameterizedTest
  @MethodSource("loadExpectedReadings")
  void readsTableAsExpected(String entry) {
    List<String> lines = entry.lines().toList();
    List<String> arguments = List.of(lines.getFirst().split(" "));
    String file = TABLES.resolve(arguments.getFirst()).toString();
    List<String> options = arguments.subList(1, arguments.size());
    CliRun run = runCommand("", "convert", file, options);
    if (lines.get(1).startsWith("-> refused: ")) {
      assertThat(run.exitCode()).isEqualTo(2);
      assertThat(run.err()).contains(lines.get(1).substring("-> refused: ".length()));
      return;
    }
    assertThat(run.exitCode()).as(run.err()).isZero();
    for (String line : lines.subList(1, lines.size())) {
      if (line.startsWith("! ")) {
        assertThat(run.err()).contains(line.substring(2));
      } else {
        assertThat(summarizeInstance(run.out())).isEqualToIgnoringCase(line.substring(3));
      }
    }
    List<String> explicitOptions = parsePrintedOptions(runCommand("", "show", file, options));
    assertThat(runCommand("", "convert", file, explicitOptions).out())
        .as("%s", explicitOptions)
        .isEqualTo(run.out());
  }

  private static Stream<Named<String>> loadLayouts() throws IOException {
    Path file =
        Subprocesses.REPOSITORY.resolve(
            "instances/src/test/resources/org/multifair/instances/layouts.txt");
    return Stream.of(Files.readString(file).replace("\r\n", "\n").split("(?m)^=== "))
        .skip(1)
        .map(sample -> sample.split("\n", 2))
        .map(parts -> Named.of(parts[0], parts[1].replaceAll("(?m)^(->|[!?]) .*\n", "")));
  }

  @Test
  void everyListedReadingWorksOnTheCommandLine() throws IOException {
    int readingCount = 0;
    for (Named<String> layout : loadLayouts().toList()) {
      if (catchThrowable(() -> InstanceReader.standard().parse(layout.getPayload()))
          instanceof AmbiguousInputException) {
        CliRun rejected = runCommand(layout.getPayload(), "allocate", "-", List.of("--json"));
        assertThat(rejected.exitCode()).isEqualTo(2);
        for (JsonNode reading : rejected.parseLastLine().get("readings")) {
          assertThat(rejected.err()).contains(reading.get("summary").asString());
          CliRun chosen =
              runCommand(layout.getPayload(), "convert", "-", toStrings(reading.get("options")));
          assertThat(chosen.exitCode()).as("%s: %s", layout.getName(), chosen.err()).isZero();
          readingCount++;
        }
      }
    }
    assertThat(readingCount).isGreaterThan(150);
  }

  @Test
  void jsonAnswerIncludesReading() {
    String text = "name,a,b,notes\nAnn,yes,no,\nBob,maybe,yes,late\nend,,,\n";
    List<String> options = List.of("--json", "--scores", "5,3,1", "--ignore-rows", "end");
    JsonNode answer = runCommand(text, "allocate", "-", options).parseLastLine();
    assertThat(answer.at("/reading/skippedRows")).hasToString("[4]");
    assertThat(answer.at("/reading/skippedColumns")).hasToString("[\"notes\"]");
    assertThat(
            summarizeInstance(
                runCommand(text, "convert", "-", toStrings(answer.at("/reading/options"))).out()))
        .isEqualTo("(Ann, Bob) [a, b] [[5, 1], [3, 5]]");
    assertThat(
            runCommand("[[1, 2]]", "allocate", "-", List.of("--json"))
                .parseLastLine()
                .has("reading"))
        .isFalse();
  }

  private static List<String> toStrings(JsonNode array) {
    return array.valueStream().map(JsonNode::asString).toList();
  }

  static Stream<Named<String>> loadAcceptedTables() throws IOException {
    return loadLayouts().filter(file -> isTable(file.getPayload()));
  }

  private static boolean isTable(String text) {
    List<TableReading> readings = new ArrayList<>();
    try {
      InstanceReader.standard().withReadings(readings::add).parse(text);
    } catch (InputException _) {
      return false;
    }
    return !readings.isEmpty();
  }

  @ParameterizedTest
  @MethodSource("loadAcceptedTables")
  void optionsPrintedByShowReproduceTheInstance(String text) {
    List<String> explicitOptions = parsePrintedOptions(runCommand(text, "show", "-", List.of()));
    CliRun converted = runCommand(text, "convert", "-", explicitOptions);
    assertThat(converted.exitCode()).as("%s: %s", explicitOptions, converted.err()).isZero();
    assertThat(InstanceReader.standard().parse(converted.out()))
        .isEqualTo(InstanceReader.standard().parse(text));
  }

  @Test
  void showsNoReadingForJsonInput() {
    CliRun json = runCommand("{\"Ann\": [1, 2], \"Bob\": [2, 1]}", "show", "-", List.of());
    assertThat(json.err()).isEmpty();
    assertThat(json.out()).contains("Ann").doesNotContain("How the table was read");
  }

  @Test
  void reportIncludesEscapedReading(@TempDir Path directory) throws IOException {
    Path page = directory.resolve("page.html");
    runCommand(
        "<b>who,a,b\nAnn,1,2\nBob,2,1\n", "solve", "-", List.of("--report", page.toString()));
    assertThat(Files.readString(page))
        .contains("How the table was read", "&lt;b&gt;who", OPTIONS_PREFIX + "--plain --header 1")
        .doesNotContain("<b>who");
  }

  static CliRun runCommand(String input, String command, String file, List<String> options) {
    List<String> arguments = new ArrayList<>(List.of(command, file));
    arguments.addAll(options);
    return CliRun.runWithInput(input, arguments.toArray());
  }

  static List<String> parsePrintedOptions(CliRun show) {
    assertThat(show.out()).as(show.err()).contains(OPTIONS_PREFIX);
    String line =
        show.out().substring(show.out().indexOf(OPTIONS_PREFIX) + OPTIONS_PREFIX.length()).strip();
    return List.of(line.replace("'", "").split(" "));
  }

  /// Returns the tree without weights of 1, the items, the utilities and the capacities of `json`.
  private static String summarizeInstance(String json) {
    Instance instance = InstanceReader.standard().parse(json);
    int[] firstGoods = instance.distinctItems();
    String tree = instance.hierarchy().toString().replaceAll(":1(?=[,)(])", "");
    return tree.substring(tree.indexOf('('))
        + " "
        + IntStream.of(firstGoods)
            .mapToObj(goodIndex ->
                instance.items().get(goodIndex)
                    + (instance.copies(goodIndex) > 1 ? " x" + instance.copies(goodIndex) : ""))
            .toList()
        + " "
        + instance.utilities().stream().map(row -> row.select(firstGoods)).toList()
        + instance.limits().stream()
            .map(limit -> " " + instance.hierarchy().name(limit.node()) + " <= " + limit.atMost())
            .collect(Collectors.joining());
  }
}
