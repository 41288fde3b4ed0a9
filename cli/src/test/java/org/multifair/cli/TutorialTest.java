package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/// Tests that each console block of `tutorial.md` and `hunting.md` prints its lines, in order.
class TutorialTest {
  static Stream<String> findConsoleBlocks() throws IOException {
    String pages =
        Files.readString(Subprocesses.REPOSITORY.resolve("docs/tutorial.md"))
            + Files.readString(Subprocesses.REPOSITORY.resolve("docs/hunting.md"));
    return Pattern.compile("(?ms)^```console\\R\\$ \\./multifair (.*?)^```")
        .matcher(pages)
        .results()
        .map(block -> block.group(1));
  }

  @ParameterizedTest
  @MethodSource("findConsoleBlocks")
  void commandPrintsDocumentedLines(String consoleBlock) {
    List<String> lines = consoleBlock.lines().toList();
    Object[] arguments =
        Stream.of(lines.getFirst().replace("'", "").split(" "))
            .map(
                word -> word.startsWith("examples/") ? Subprocesses.REPOSITORY.resolve(word) : word)
            .toArray();
    assertThat(CliRun.run(arguments).out().lines().toList())
        .containsSubsequence(lines.subList(1, lines.size()));
  }
}
