package org.multifair.solver.internal.certificate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/// Runs `verifier/verify.py` on many certificates, in one process.
public final class Verifier {
  private static final String DRIVER_SCRIPT =
      """
      import sys
      sys.path.insert(0, sys.argv[1])
      from verify import main
      for index in range(int(sys.argv[2])):
          print('exit', main([f'{index}.json']), end=chr(0))
      """;

  private Verifier() {}

  /// The verifier's exit code and output for one certificate.
  public record Verdict(int exitCode, String output) {}

  /// Writes `certificates` to `directory`, and returns their verdicts in order. Skips the test if
  /// `python3` is not installed.
  public static List<Verdict> verifyAll(Path directory, List<String> certificates)
      throws Exception {
    assumeTrue(
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(bin -> Files.isExecutable(Path.of(bin, "python3"))),
        "python3 is not installed");
    for (int index = 0; index < certificates.size(); index++) {
      Files.writeString(directory.resolve(index + ".json"), certificates.get(index));
    }
    String verifierDirectory = Path.of("..", "verifier").toAbsolutePath().toString();
    Path outputFile = directory.resolve("out.txt");
    Process python =
        new ProcessBuilder(
                "python3",
                "-B",
                "-c",
                DRIVER_SCRIPT,
                verifierDirectory,
                Integer.toString(certificates.size()))
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(outputFile.toFile())
            .start();
    try {
      assertThat(python.waitFor(10, TimeUnit.MINUTES)).isTrue();
    } finally {
      python.destroyForcibly();
    }
    String output = Files.readString(outputFile);
    assertThat(python.exitValue()).as(output).isZero();
    List<Verdict> verdicts =
        Stream.of(output.split("\0"))
            .map(text -> new Verdict(text.charAt(text.length() - 1) - '0', text))
            .toList();
    assertThat(verdicts).hasSameSizeAs(certificates);
    return verdicts;
  }
}
