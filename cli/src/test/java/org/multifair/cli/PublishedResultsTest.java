package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/// Runs the commands in the table of `docs/results.md` that reproduces other papers' results.
class PublishedResultsTest {
  private static final Pattern ROW =
      Pattern.compile("\\| `\\./multifair ([^`]+)` \\| `([^`]+)` \\|");

  private static final Pattern ARGUMENT = Pattern.compile("'[^']*'|\\S+");

  static List<Arguments> parseRows() throws IOException {
    String page = Files.readString(Subprocesses.REPOSITORY.resolve("docs/results.md"));
    List<Arguments> rows =
        ROW.matcher(page).results().map(row -> Arguments.of(row.group(1), row.group(2))).toList();
    assertThat(page.lines().filter(line -> line.contains("arXiv:"))).hasSameSizeAs(rows);
    return rows;
  }

  @ParameterizedTest
  @MethodSource("parseRows")
  void commandPrintsDocumentedResult(String command, String expected) {
    Stream<String> arguments =
        ARGUMENT.matcher(command).results().map(match -> match.group().replace("'", ""));
    CliRun run = CliRun.run(arguments.toArray());
    assertThat(run.exitCode()).as(run.err()).isZero();
    assertThat(run.out()).contains(expected);
  }
}
