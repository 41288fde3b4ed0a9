package org.multifair.cli;

import java.io.ByteArrayInputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.multifair.algorithms.Deadline;
import org.multifair.cli.commands.console.Console;
import org.multifair.model.CancellationToken;
import org.multifair.search.run.Codec;
import org.multifair.search.run.WorkerPool;
import tools.jackson.databind.JsonNode;

/// The result of running the command line in this process.
record CliRun(int exitCode, String out, String err) {
  static CliRun run(Object... arguments) {
    return runWithInput("", arguments);
  }

  /// Runs `commandLine`, split at spaces and followed by `extraArguments`, which are not split.
  static CliRun runLine(String commandLine, Object... extraArguments) {
    return runLineWithInput("", commandLine, extraArguments);
  }

  /// Like [#runLine], with `input` on standard input.
  static CliRun runLineWithInput(String input, String commandLine, Object... extraArguments) {
    return runWithInput(
        input,
        Stream.concat(Stream.of(commandLine.split(" ")), Stream.of(extraArguments)).toArray());
  }

  static CliRun runWithInput(String input, Object... arguments) {
    return runWithInterruptToken(Deadline.never(), input, arguments);
  }

  /// Runs the command with `interruptToken` in place of the signal handler's token.
  static CliRun runWithInterruptToken(
      CancellationToken interruptToken, String input, Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    Console console =
        new Console(
            new ByteArrayInputStream(input.getBytes(StandardCharsets.UTF_8)),
            new PrintWriter(out),
            new PrintWriter(err),
            () -> interruptToken,
            WorkerPool::local,
            false);
    int exitCode =
        Main.run(console, Stream.of(arguments).map(Object::toString).toArray(String[]::new));
    return new CliRun(exitCode, out.toString(), err.toString());
  }

  /// Parses each line of standard output as JSON.
  List<JsonNode> parseLines() {
    return out.lines().map(line -> Codec.read(line, JsonNode.class)).toList();
  }

  /// Parses the last line of standard output as JSON.
  JsonNode parseLastLine() {
    return parseLines().getLast();
  }

  /// Returns the value at the JSON `pointer` in the last line of standard output, as a string.
  String getString(String pointer) {
    return parseLastLine().at(pointer).asString();
  }
}
