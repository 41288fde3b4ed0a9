package org.multifair.cli.commands.console;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.multifair.instances.AmbiguousInputException;
import org.multifair.model.DefinitionException;
import org.multifair.model.InputException;

/// An error, as the user sees it.
///
/// @param source the file or option at fault; may be empty
/// @param location the position in `source`; may be empty
public record Failure(
    String source, String location, String reason, ExitCode exitCode, Throwable cause)
    implements Diagnostic {
  /// Classifies `cause` as bad input, a resource limit or a defect.
  public static Failure of(Throwable cause) {
    Optional<String> loadFailure = NativeLoadFailure.findErrorMessage(cause);
    if (loadFailure.isPresent()) {
      return of(loadFailure.get(), ExitCode.BAD_INPUT, cause);
    }
    String message = String.valueOf(cause.getMessage());
    return switch (cause) {
      case InputException input ->
          new Failure(
              input.getSource().orElse(""),
              input.getLocation(),
              input.getReason(),
              ExitCode.BAD_INPUT,
              cause);
      case CancellationException _ ->
          of(
              "no answer: the time limit or a signal ended the run first",
              ExitCode.INCONCLUSIVE,
              cause);
      case UncheckedIOException _ -> of(message, ExitCode.BAD_INPUT, cause);
      case OutOfMemoryError _ when message.contains("thread") ->
          of(
              "the system allows no more threads; ask for fewer with --threads",
              ExitCode.BAD_INPUT,
              cause);
      case OutOfMemoryError _ ->
          of(
              "out of memory; give Java more, for instance with JAVA_OPTS=-Xmx8g",
              ExitCode.INCONCLUSIVE,
              cause);
      default ->
          of("a defect in multifair; please report it: " + cause, ExitCode.INTERNAL_ERROR, cause);
    };
  }

  public static Failure of(String reason, ExitCode exitCode, Throwable cause) {
    return new Failure("", "", reason, exitCode, cause);
  }

  /// Returns this failure with `defaultSource` as its source, unless it already has one.
  public Failure withDefaultSource(String defaultSource) {
    return source.isEmpty() ? new Failure(defaultSource, location, reason, exitCode, cause) : this;
  }

  public String getMessage() {
    return Stream.of(source, location, reason)
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining(": "));
  }

  private Stream<String> formatCandidateReadings() {
    return cause instanceof AmbiguousInputException ambiguous
        ? ambiguous.getReadings().stream()
            .flatMap(reading -> Stream.of("  " + reading.options(), "      " + reading.summary()))
        : Stream.empty();
  }

  /// Returns the stack trace of a defect, and no lines for any other failure.
  private List<String> formatStackTrace() {
    var trace = new StringWriter();
    if (exitCode == ExitCode.INTERNAL_ERROR) {
      cause.printStackTrace(new PrintWriter(trace));
    }
    return trace.toString().replace("\t", "    ").lines().toList();
  }

  @Override
  public List<String> toLines() {
    // In any other message, a line break would be part of a user's name.
    Stream<String> lines =
        cause instanceof DefinitionException ? getMessage().lines() : Stream.of(getMessage());
    return Stream.of(lines, formatCandidateReadings(), formatStackTrace().stream())
        .flatMap(part -> part)
        .toList();
  }

  /// Sends this failure to `console`, and returns its exit code.
  public ExitCode report(Console console) {
    console.diagnostics().accept(this);
    return exitCode;
  }
}
