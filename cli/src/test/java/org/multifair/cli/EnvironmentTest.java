package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/// Tests how the command line treats the user's files and terminal, and a deficient environment.
class EnvironmentTest {
  @TempDir Path directory;

  @Test
  void outputNeverOverwritesInputEvenThroughLink() throws IOException {
    Path tree = Files.writeString(directory.resolve("t.nwk"), "(a,b);");
    Path table = Files.writeString(directory.resolve("u.csv"), "agent,x,y\na,1,2\nb,2,1\n");
    Path link = Files.createSymbolicLink(directory.resolve("page.html"), tree);
    for (CliRun run :
        List.of(
            CliRun.run("convert", table, "--tree", tree, "--out", tree),
            CliRun.run("convert", table, "--tree", tree, "--out", link),
            CliRun.run("solve", table, "--tree", tree, "--report", link))) {
      assertThat(run.exitCode()).isEqualTo(2);
      assertThat(run.err()).contains("would replace the input");
    }
    assertThat(tree).hasContent("(a,b);");
  }

  @Test
  void outputPreservesPermissionsAndSymbolicLink() throws IOException {
    Path file = Files.writeString(directory.resolve("private.json"), "old");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
    Path link = Files.createSymbolicLink(directory.resolve("link.json"), file.getFileName());
    Path hardLink = Files.createLink(directory.resolve("earlier"), file);
    assertThat(CliRun.runLine("convert hospital --out", link).exitCode()).isZero();
    assertThat(link).isSymbolicLink();
    assertThat(file).hasContent(CliRun.run("convert", "hospital").out());
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-r-----");
    assertThat(hardLink).as("the old file was not truncated").hasContent("old");

    Path dangling = Files.createSymbolicLink(directory.resolve("a.html"), Path.of("b.html"));
    assertThat(CliRun.runLine("solve hospital --report", dangling).exitCode()).isZero();
    assertThat(directory.resolve("b.html")).content().contains("<h1>");
  }

  @ParameterizedTest
  @CsvSource({
    "tables.tex, experiment --tree comb --nodes 7 --instances 1",
    "failures, experiment --tree comb --nodes 7 --instances 1",
    "counterexample.json, hunt --target mwrr --max-leaves 2 --items 2",
    "rulings.jsonl, theorems example-2"
  })
  void runRejectsDirectoryWithConflictingUserFile(String name, String command) throws IOException {
    Path userFile = Files.writeString(directory.resolve(name), "mine");
    CliRun run = CliRun.runLine(command, "--out", directory);
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains(name, "contains no journal");
    assertThat(userFile).hasContent("mine");
    assertThat(directory.resolve("run.json")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(ints = {0x1b, 0x7f, 0x85, 0x9b, 0x2028, 0x2029, 0x202e, 0x2066})
  void escapesControlCharactersInNames(int codePoint) {
    String escaped = "\\u%04x".formatted(codePoint);
    String instance =
        "{\"items\":[\"x@\"],\"tree\":{\"children\":[{\"name\":\"a@b\",\"utilities\":[1]}]}}"
            .replace("@", escaped);
    for (String command : List.of("solve -", "show -", "solve - --json", "convert -")) {
      assertThat(CliRun.runLineWithInput(instance, command).out())
          .containsIgnoringCase(escaped)
          .doesNotContain(Character.toString(codePoint));
    }
    assertThat(
            CliRun.runLineWithInput(instance, "solve - --json")
                .parseLastLine()
                .get("allocation")
                .propertyNames()
                .iterator())
        .toIterable()
        .containsExactly("a" + Character.toString(codePoint) + "b");
  }

  @Test
  void alignsColumnsAfterWideCharacters() {
    String output = CliRun.runWithInput("agent,x\n北京,7\nLyon,8\n", "show", "-").out();
    assertThat(output).contains("├─ 北京  1       7", "└─ Lyon  1       8");
  }

  @ParameterizedTest
  @ValueSource(strings = {"solve theorem-5 --engine cpsat", "theorems example-2"})
  void rejectsTooManyThreads(String command) {
    CliRun run = CliRun.runLine(command + " --threads 100000");
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains("--threads must be at most");
  }

  @ParameterizedTest
  @CsvSource({
    "solve theorem-5 --engine cpsat, 2",
    "hunt --target mwrr --method exact --max-leaves 4 --items 4 --max-utility 2, 2",
    // SMTInterpol is the fallback for Z3.
    "theorems lemma-1 --max-leaves 2 --max-items 2 --tests 1, 0"
  })
  void reportsNativeLibraryLoadFailure(String command, int expectedExitCode) throws Exception {
    List<String> commandLine = new ArrayList<>();
    commandLine.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    commandLine.addAll(
        List.of("-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir=" + directory.resolve("missing")));
    commandLine.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    commandLine.addAll(List.of(command.split(" ")));
    Process process = new ProcessBuilder(commandLine).redirectErrorStream(true).start();
    assertThat(process.getInputStream())
        .asString(StandardCharsets.UTF_8)
        .contains("native library cannot load", "does not exist", "-Djava.io.tmpdir=DIRECTORY")
        .doesNotContain("defect");
    assertThat(process.waitFor()).isEqualTo(expectedExitCode);
  }
}
