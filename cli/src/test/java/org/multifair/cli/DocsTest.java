package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/// Runs the programs in the manual, and compares their output with the text block after each.
class DocsTest {
  /// Matches a fenced block, capturing its language and content, or a heading.
  private static final Pattern BLOCK_OR_HEADING =
      Pattern.compile("(?ms)^```(\\w*)\\n(.*?)^```$|^#+ [^\\n]*");

  private static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  @TempDir Path directory;

  record Program(String location, String language, String code, Optional<String> expectedOutput) {
    @Override
    public String toString() {
      return location;
    }
  }

  static List<Program> findPrograms() throws IOException {
    List<Program> programs = new ArrayList<>();
    try (Stream<Path> docs = Files.list(Subprocesses.REPOSITORY.resolve("docs"))) {
      for (Path page :
          Stream.concat(Stream.of(Subprocesses.REPOSITORY.resolve("README.md")), docs.sorted())
              .toList()) {
        if (page.toString().endsWith(".md") && Files.exists(page)) {
          programs.addAll(
              parsePrograms(
                  page.getFileName().toString(), Files.readString(page).replace("\r\n", "\n")));
        }
      }
    }
    return programs;
  }

  private static List<Program> parsePrograms(String pageName, String markdown) {
    List<MatchResult> parts = BLOCK_OR_HEADING.matcher(markdown).results().toList();
    List<Program> programs = new ArrayList<>();
    for (int index = 0; index < parts.size(); index++) {
      MatchResult part = parts.get(index);
      if (isProgram(part)) {
        Optional<String> output =
            parts.stream()
                .skip(index + 1)
                .takeWhile(next -> next.group(1) != null && !isProgram(next))
                .filter(next -> next.group(1).equals("text"))
                .map(next -> next.group(2))
                .findFirst();
        long lineNumber = markdown.substring(0, part.start()).lines().count() + 1;
        programs.add(
            new Program(pageName + ":" + lineNumber, part.group(1), part.group(2), output));
      }
    }
    return programs;
  }

  private static boolean isProgram(MatchResult part) {
    return "python".equals(part.group(1))
        || ("java".equals(part.group(1)) && part.group(2).contains("void main("));
  }

  @Test
  void manualHasJavaAndPythonPrograms() throws IOException {
    assertThat(findPrograms()).extracting(Program::language).contains("java", "python");
  }

  @ParameterizedTest
  @MethodSource("findPrograms")
  void programPrintsDocumentedOutput(Program program) throws Exception {
    assertThat(program.expectedOutput()).as("a text block after %s", program).isPresent();
    Path examples = Files.createDirectory(directory.resolve("examples"));
    try (Stream<Path> files = Files.list(Subprocesses.REPOSITORY.resolve("examples"))) {
      for (Path file : files.toList()) {
        Files.copy(file, examples.resolve(file.getFileName()));
      }
    }
    ProcessBuilder process =
        program.language().equals("java")
            ? prepareJavaProcess(program)
            : preparePythonProcess(program);
    process.environment().put("CLASSPATH", CLASS_PATH);
    assertThat(Subprocesses.run(process.directory(directory.toFile())))
        .as(program.location())
        .isEqualToNormalizingNewlines(program.expectedOutput().orElseThrow());
  }

  private ProcessBuilder prepareJavaProcess(Program program) throws IOException {
    Files.writeString(directory.resolve("Program.java"), program.code());
    return new ProcessBuilder(
        JAVA,
        "-XX:TieredStopAtLevel=1",
        "-Dfile.encoding=UTF-8",
        "-Dstdout.encoding=UTF-8",
        "Program.java");
  }

  /// Returns a process that uses the repository's Python package and the Java classes under test.
  private ProcessBuilder preparePythonProcess(Program program) throws IOException {
    Subprocesses.assumeInstalled("python3");
    Files.writeString(directory.resolve("program.py"), program.code());
    String launcher =
        "#!/bin/sh\nexec '%s' -XX:TieredStopAtLevel=1 %s \"$@\"\n"
            .formatted(JAVA, Main.class.getName());
    assertThat(
            Files.writeString(directory.resolve("launcher"), launcher).toFile().setExecutable(true))
        .isTrue();
    ProcessBuilder process = new ProcessBuilder("python3", "-X", "utf8", "program.py");
    process.environment().put("PYTHONPATH", Subprocesses.REPOSITORY.resolve("python").toString());
    process.environment().put("MULTIFAIR_LAUNCHER", directory.resolve("launcher").toString());
    return process;
  }
}
