package org.multifair.cli.server;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.Diagnostic;
import org.multifair.cli.commands.console.Failure;
import org.multifair.cli.text.ReadingJson;
import org.multifair.cli.text.TextFormatter;
import org.multifair.instances.TableReading;

/// One line to the client; see [ServeCommand].
record ServerMessage(
    @JsonProperty("id") long id, @JsonProperty("kind") String kind, @JsonUnwrapped Record payload) {
  /// @param readingOptions the options for reading an input, and whether each takes a value
  record Ready(@JsonProperty("readingOptions") Map<String, Boolean> readingOptions) {}

  record Text(@JsonProperty("text") String text) {}

  record Done(
      @JsonProperty("exitCode") int exitCode,
      @JsonProperty("output") String output,
      @JsonProperty("diagnostics") List<DiagnosticJson> diagnostics) {}

  /// A diagnostic without any mention of standard input, which is a detail of the protocol.
  record DiagnosticJson(
      @JsonProperty("kind") String kind,
      @JsonProperty("message") String message,
      @JsonUnwrapped @Nullable Record details) {
    private static final String STANDARD_INPUT = "standard input";
    private static final Pattern FIRST_LINE_LOCATION = Pattern.compile("line 1, column (\\d{1,9})");

    static DiagnosticJson from(Diagnostic diagnostic) {
      return switch (diagnostic) {
        case Diagnostic.Note(String message) -> of("note", message, null);
        case Diagnostic.Warning(String message) -> of("warning", message, null);
        case Diagnostic.Reading(_, TableReading reading) ->
            of(
                "reading",
                diagnostic.toLines().getFirst(),
                new ReadingDetails(ReadingJson.from(reading)));
        case Failure failure -> from(failure);
      };
    }

    private static DiagnosticJson of(String kind, String message, @Nullable Record details) {
      return new DiagnosticJson(
          kind,
          TextFormatter.escape(message.replaceFirst("^" + STANDARD_INPUT + ": ", "")),
          details);
    }

    private static DiagnosticJson from(Failure failure) {
      boolean isStandardInput = List.of(STANDARD_INPUT, "-").contains(failure.source());
      Matcher location = FIRST_LINE_LOCATION.matcher(failure.location());
      List<String> lines =
          Failure.of(failure.reason(), failure.exitCode(), failure.cause()).toLines();
      return new DiagnosticJson(
          "error",
          lines.stream().map(TextFormatter::escape).collect(Collectors.joining("\n")),
          new ErrorDetails(
              failure.exitCode().value,
              isStandardInput ? "" : failure.source(),
              failure.location(),
              location.matches() ? Integer.valueOf(location.group(1)) : null,
              ReadingJson.listCandidates(failure.cause())));
    }
  }

  /// @param column the position in an input of one line, such as the JSON that the client generates
  private record ErrorDetails(
      @JsonProperty("exitCode") int exitCode,
      @JsonProperty("source") String source,
      @JsonProperty("location") String location,
      @JsonProperty("column") @Nullable Integer column,
      @JsonProperty("readings") @Nullable List<ReadingJson> readings) {}

  private record ReadingDetails(@JsonProperty("reading") ReadingJson reading) {}
}
