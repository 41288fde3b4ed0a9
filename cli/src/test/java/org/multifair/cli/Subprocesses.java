package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/// Runs external programs for tests.
final class Subprocesses {
  /// The repository's root. Tests run in the module's directory.
  static final Path REPOSITORY = Path.of("..").toAbsolutePath().normalize();

  private Subprocesses() {}

  /// Skips the rest of the test unless `program` is on the path; with `-DoutsideSolvers`, fails it.
  static void assumeInstalled(String program) {
    boolean isInstalled =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(directory -> Files.isExecutable(Path.of(directory, program)));
    if (System.getProperty("outsideSolvers") != null) {
      assertThat(isInstalled).as("%s is installed", program).isTrue();
    }
    assumeTrue(isInstalled, program + " is not installed");
  }

  /// Runs `command` in `directory`, asserts that it succeeds, and returns its standard output.
  static String run(Path directory, String... command) throws IOException, InterruptedException {
    return run(new ProcessBuilder(command).directory(directory.toFile()));
  }

  static String run(ProcessBuilder program) throws IOException, InterruptedException {
    return run(program, 0);
  }

  /// Runs `program`, asserts that it exits with `expectedExitCode`, and returns its standard
  /// output.
  static String run(ProcessBuilder program, int expectedExitCode)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile(program.directory().toPath(), "out", ".txt");
    Path err = Files.createTempFile(program.directory().toPath(), "err", ".txt");
    Process process = program.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    try {
      process.getOutputStream().close();
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("%s ends", program.command()).isTrue();
    } finally {
      process.destroyForcibly();
    }
    String output = new String(Files.readAllBytes(out), StandardCharsets.UTF_8);
    assertThat(process.exitValue())
        .as("%s%s", output, Files.readString(err))
        .isEqualTo(expectedExitCode);
    return output;
  }
}
