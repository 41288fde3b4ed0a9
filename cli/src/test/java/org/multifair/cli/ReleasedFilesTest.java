package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.multifair.search.run.Codec;
import tools.jackson.databind.JsonNode;

/// Tests that files from earlier releases still work. Users keep theirs, so these fixtures must
/// never be rewritten. Each run has its command, its answer, its whole journal, the journal of
/// shard 2/2, and possibly its certificate.
class ReleasedFilesTest {
  private static final Path RELEASE_0_1 = Path.of("src/test/resources/release-0.1.0");
  private static final Path RELEASE_0_2 = Path.of("src/test/resources/release-0.2.0");
  private static final Path RELEASE_0_3 = Path.of("src/test/resources/release-0.3.0");

  /// The keys whose values may change between releases: prose, timings and engine names.
  private static final Set<String> UNSTABLE_KEYS =
      Set.of("file", "seconds", "engine", "engines", "scope", "description", "evidence", "kinds");

  @TempDir Path directory;
  @TempDir Path certificateDirectory;

  static Stream<Path> listRuns() throws IOException {
    return listInEveryRelease("runs");
  }

  static Stream<Path> listInstances() throws IOException {
    return listInEveryRelease("instances");
  }

  private static Stream<Path> listInEveryRelease(String subdirectory) throws IOException {
    List<Path> paths = new ArrayList<>();
    for (Path release : List.of(RELEASE_0_1, RELEASE_0_2, RELEASE_0_3)) {
      paths.addAll(listFiles(release.resolve(subdirectory)));
    }
    return paths.stream();
  }

  static Stream<Path> listCommands() throws IOException {
    return listFiles(RELEASE_0_3.resolve("outputs")).stream()
        .filter(file -> file.toString().endsWith(".command"));
  }

  @ParameterizedTest
  @MethodSource("listCommands")
  void commandKeepsItsJsonOutput(Path commandFile) throws IOException {
    List<String> arguments = new ArrayList<>(Files.readAllLines(commandFile));
    arguments.add("--json");
    Path expected = Path.of(commandFile.toString().replace(".command", ".jsonl"));
    CliRun run = CliRun.run(arguments.toArray());
    if (!String.join(" ", arguments).matches("(notions|examples) --json")) {
      assertCompatible(expected, run, "error", "theorem");
      return;
    }
    // These commands print a list that later releases extend, so its entries are matched by name.
    for (JsonNode entry : readJsonLines(expected)) {
      assertThat(run.parseLines())
          .filteredOn(line -> line.get("name").equals(entry.get("name")))
          .singleElement()
          .satisfies(line -> assertCompatible(expected.toString(), entry, line, Set.of()));
    }
  }

  @Test
  void huntProofVerifiesAndIsRebuiltFromItsJournal() throws Exception {
    Path run = RELEASE_0_3.resolve("runs/certificate");
    resumeRun(run, "whole");
    for (Path proof : List.of(run.resolve("certificate"), certificateDirectory)) {
      assertThat(
              Subprocesses.run(
                  directory,
                  "python3",
                  "-B",
                  Subprocesses.REPOSITORY.resolve("verifier/verify_hunt.py").toString(),
                  proof.toAbsolutePath().toString()))
          .contains("Proved.");
    }
  }

  @ParameterizedTest
  @MethodSource("listRuns")
  void finishedRunResumesWithoutNewWork(Path run) throws IOException {
    CliRun resumed = resumeRun(run, "whole");
    assertThat(directory.resolve("units-1-of-1.jsonl"))
        .hasSameBinaryContentAs(run.resolve("whole/units-1-of-1.jsonl"));
    assertCompatible(run.resolve("answer.jsonl"), resumed, "statement");
    assertThat(CliRun.run("status", directory, "--json").parseLastLine())
        .isEqualTo(resumed.parseLastLine());
    if (Files.exists(run.resolve("summary.csv"))) {
      assertThat(directory.resolve("summary.csv"))
          .hasSameTextualContentAs(run.resolve("summary.csv"));
    }
  }

  @ParameterizedTest
  @MethodSource("listRuns")
  void partialRunResumesOnlyMissingUnits(Path run) throws IOException {
    // The remaining units may find a different counterexample, or use a different solver.
    assertCompatible(
        run.resolve("answer.jsonl"),
        resumeRun(run, "half"),
        "statement",
        "instance",
        "alpha",
        "smallest",
        "lowerBound",
        "bySize",
        "provedBy");
    assertThat(readJsonLines(directory.resolve("units-1-of-1.jsonl")))
        .isNotEmpty()
        .allMatch(line -> line.get("unit").asInt() % 2 == 0);
  }

  @Test
  void rewritesHuntCertificateFromJournal() throws IOException {
    Path run = RELEASE_0_2.resolve("runs/certificate");
    // The old certificate must be recognized as one, or it would not be replaced.
    copyFiles(run.resolve("certificate"), certificateDirectory);
    Files.writeString(certificateDirectory.resolve("query-000001.smt2"), "to be replaced");
    resumeRun(run, "whole");
    assertCompatible(
        "index.json",
        readJsonLines(run.resolve("certificate/index.json")).getFirst(),
        readJsonLines(certificateDirectory.resolve("index.json")).getFirst(),
        Set.of());
    assertThat(listFiles(run.resolve("certificate")))
        .filteredOn(file -> file.toString().endsWith(".smt2"))
        .hasSize(3)
        .allSatisfy(query ->
            assertThat(certificateDirectory.resolve(query.getFileName()))
                .hasSameTextualContentAs(query));
  }

  @Test
  void gridGivesTheSameCounts() throws IOException {
    CliRun study = CliRun.run("experiment", RELEASE_0_1.resolve("grid.json"), "--json");
    assertCompatible(RELEASE_0_1.resolve("grid-answer.json"), study);
  }

  @Test
  void seedGeneratesTheSameInstance() throws IOException {
    List<JsonNode> instances = readJsonLines(RELEASE_0_1.resolve("generated.jsonl"));
    assertThat(instances).hasSize(7);
    for (JsonNode instance : instances) {
      String command = instance.get("description").asString().replace("multifair ", "");
      assertThat(CliRun.runLine(command + " --json").parseLastLine()).isEqualTo(instance);
    }
  }

  @ParameterizedTest
  @MethodSource("listInstances")
  void instancesAndAllocationsOpenAndGetTheSameAnswers(Path file) throws IOException {
    String[] nameAndFormat = file.getFileName().toString().split("\\.", 2);
    String answers = file.getParent().resolveSibling("answers").resolve(nameAndFormat[0]) + ".";
    assertThat(CliRun.run("convert", file, "--format", nameAndFormat[1]).out())
        .isEqualTo(Files.readString(file));
    assertCompatible(Path.of(answers + "allocate.json"), CliRun.run("allocate", file, "--json"));
    assertCompatible(
        Path.of(answers + "check.json"),
        CliRun.run("check", file, answers + "allocate.json", "--json"));
    assertCompatible(
        Path.of(answers + "alpha.json"), CliRun.run("alpha", file, "--json"), "allocation");
    assertCompatible(
        Path.of(answers + "solve.json"),
        CliRun.run("solve", file, "--count", "--explain", "--json"),
        "allocation",
        "conflict");
  }

  /// Copies the journal in the subdirectory `journalName` of `run`, and repeats the run's command.
  private CliRun resumeRun(Path run, String journalName) throws IOException {
    copyFiles(run.resolve(journalName), directory);
    List<Object> command = new ArrayList<>(Files.readAllLines(run.resolve("command")));
    command.addAll(List.of("--threads", 1, "--json", "--out", directory));
    if (Files.exists(run.resolve("certificate"))) {
      command.addAll(List.of("--certificate", certificateDirectory));
    }
    CliRun resumed = CliRun.run(command.toArray());
    assertThat(resumed.exitCode()).as(resumed.err()).isIn(0, 3);
    assertThat(resumed.err()).doesNotContain("damaged");
    return resumed;
  }

  /// Asserts that `actual` has every key of `expectedFile`, with equal values unless they may vary.
  private static void assertCompatible(Path expectedFile, CliRun actual, String... varyingKeys)
      throws IOException {
    List<JsonNode> expected = readJsonLines(expectedFile);
    assertThat(actual.parseLines()).as(actual.err()).hasSameSizeAs(expected);
    for (int index = 0; index < expected.size(); index++) {
      assertCompatible(
          expectedFile.toString(),
          expected.get(index),
          actual.parseLines().get(index),
          Set.of(varyingKeys));
    }
  }

  private static void assertCompatible(
      String jsonPath, JsonNode expected, JsonNode actual, Set<String> varyingKeys) {
    if (!expected.isObject()) {
      assertThat(actual).as(jsonPath).isEqualTo(expected);
    }
    for (var entry : expected.properties()) {
      String key = entry.getKey();
      assertThat(actual.has(key)).as(jsonPath + " has " + key).isTrue();
      if (!UNSTABLE_KEYS.contains(key) && !varyingKeys.contains(key)) {
        assertCompatible(jsonPath + "/" + key, entry.getValue(), actual.get(key), varyingKeys);
      }
    }
  }

  private static List<JsonNode> readJsonLines(Path file) throws IOException {
    return Files.readAllLines(file).stream().map(line -> Codec.read(line, JsonNode.class)).toList();
  }

  private static void copyFiles(Path source, Path target) throws IOException {
    for (Path file : listFiles(source)) {
      Files.copy(file, target.resolve(file.getFileName()));
    }
  }

  private static List<Path> listFiles(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.sorted().toList();
    }
  }
}
