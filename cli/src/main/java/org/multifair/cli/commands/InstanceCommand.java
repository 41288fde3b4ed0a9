package org.multifair.cli.commands;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Failure;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.commands.options.InputOptions;
import org.multifair.cli.commands.options.NotionOption;
import org.multifair.cli.commands.options.ReportOption;
import org.multifair.cli.report.Report;
import org.multifair.cli.report.pictures.InstanceView;
import org.multifair.cli.report.pictures.TreePrinter;
import org.multifair.cli.text.JsonLine;
import org.multifair.cli.text.ReadingJson;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.Instance;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/// A command that processes each input file in turn, and continues after an invalid one.
abstract class InstanceCommand extends Subcommand {
  static final String FILE_HELP =
      "An instance: a path, - for standard input, or a name from 'multifair examples'.";

  /// The version of the JSON output, which is also that of a stored allocation.
  private static final int FORMAT_VERSION = 1;

  /// Lets a small file be read even if the time limit is 0, so that it still gets a best result.
  private static final Duration READING_GRACE_PERIOD = Duration.ofSeconds(1);

  @Mixin NotionOption notionOption;

  @Option(names = "--json", description = "Print one JSON object a line, one per instance.")
  private boolean json;

  @Option(names = "--all", description = "Print every node and violation, however many there are.")
  private boolean showAll;

  @Mixin private InputOptions input;

  /// Cancelled by a signal that arrives after the first search has started.
  private CancellationToken interruptToken = CancellationToken.NONE;

  /// Returns the FILE arguments. Throws `InputException` if there are more than the other options
  /// allow.
  abstract List<String> getValidatedFiles();

  /// Returns the value of `--time-limit`, which applies to each input.
  abstract @Nullable Duration getTimeLimit();

  /// Runs the command on one instance.
  ///
  /// @param searchTokenSupplier returns the token for a search; after the first call, a signal
  ///   cancels that token instead of ending the process
  abstract InstanceResult compute(
      Instance instance, Supplier<CancellationToken> searchTokenSupplier);

  /// Returns the command's `--report`, which is unset unless the command has that option.
  ReportOption getReportOption() {
    return new ReportOption();
  }

  /// Returns whether text or a report is rendered. Both show an allocation, which may take an extra
  /// search.
  boolean needsShownAllocation() {
    return !json || getReportOption().isGiven();
  }

  @Override
  protected ExitCode run() {
    ReportOption report = getReportOption();
    boolean isBatch = getValidatedFiles().size() > 1;
    boolean hasAnswer = false;
    ExitCode exitCode = ExitCode.SUCCESS;
    int remainingCount = getValidatedFiles().size();
    for (String file : getValidatedFiles()) {
      if (interruptToken.isCancelled()) {
        getConsole()
            .printNote(
                "interrupted; skipped %s, starting at %s"
                    .formatted(TextFormatter.formatCount(remainingCount, "input"), file));
        exitCode = exitCode.combine(ExitCode.INCONCLUSIVE);
        break;
      }
      remainingCount--;
      FileOutcome outcome = processFile(file, isBatch);
      exitCode = exitCode.combine(outcome.exitCode());
      hasAnswer |= outcome.hasAnswer();
      if (isBatch) {
        exitCode = exitCode.combine(report.collectReport(getConsole(), outcome.report()));
      } else if (hasAnswer) {
        exitCode = exitCode.combine(report.writeReport(getConsole(), outcome.report()));
      }
    }
    // A run without any answer leaves an existing report unchanged.
    return isBatch && hasAnswer ? exitCode.combine(report.writeCollected(getConsole())) : exitCode;
  }

  private record FileOutcome(ExitCode exitCode, boolean hasAnswer, Supplier<Report> report) {}

  private record Json(
      @JsonProperty("format") int format,
      @JsonProperty("file") String file,
      @JsonUnwrapped Record body) {}

  private record AnswerJson(
      @JsonProperty("notion") Condition notion,
      @JsonProperty("definitions") @Nullable Map<String, String> definitions,
      @JsonProperty("chores") @Nullable Boolean isChores,
      @JsonUnwrapped Record result,
      @JsonProperty("reading") @Nullable ReadingJson reading) {}

  private record ErrorJson(
      @JsonProperty("error") String message,
      @JsonProperty("readings") @Nullable List<ReadingJson> readings) {}

  /// Loads `file`, computes its result and prints it. Reports a failure instead of throwing it.
  private FileOutcome processFile(String file, boolean isBatch) {
    try {
      if (file.equals("-")) {
        getConsole().waitForInput();
      }
      Duration timeLimit = getTimeLimit();
      CancellationToken timeoutToken =
          timeLimit == null ? interruptToken : interruptToken.withTimeout(timeLimit);
      InputOptions.LoadedInstance loaded =
          timeoutToken
              .withGracePeriod(READING_GRACE_PERIOD)
              .callAsCurrent(() -> input.loadWithReading(file, getConsole()));
      InstanceResult result =
          compute(
              loaded.instance(),
              () -> {
                interruptToken = getConsole().createCancellationToken(null);
                return interruptToken.withTimeout(timeoutToken.getRemainingTime());
              });
      if (json) {
        var definitions = JsonLine.collectDefinitions(List.of(notionOption.condition));
        printJson(
            file,
            new AnswerJson(
                notionOption.condition,
                definitions,
                TextFormatter.isChores(loaded.instance()) ? Boolean.TRUE : null,
                result.toJson(),
                loaded.table().map(ReadingJson::from).orElse(null)));
      } else if (isBatch) {
        getConsole().out().println("== " + TextFormatter.escape(file));
        printText(result);
        getConsole().out().println();
      } else {
        printText(result);
      }
      return new FileOutcome(result.getExitCode(), true, () -> createReport(file, loaded, result));
    } catch (RuntimeException | OutOfMemoryError | LinkageError error) {
      Failure failure = Failure.of(error).withDefaultSource(file);
      failure.report(getConsole());
      if (json) {
        printJson(file, new ErrorJson(failure.getMessage(), ReadingJson.listCandidates(error)));
      }
      List<String> verdict = List.of("No answer.", failure.getMessage());
      return new FileOutcome(
          failure.exitCode(), false, () -> new Report(file, verdict, Optional.empty()));
    }
  }

  private void printJson(String file, Record body) {
    getConsole().out().println(JsonLine.of(new Json(FORMAT_VERSION, file, body)));
  }

  private void printText(InstanceResult result) {
    PrintWriter out = getConsole().out();
    result.formatVerdict(showAll).forEach(out::println);
    result
        .getShownAllocation()
        .ifPresent(shown ->
            TreePrinter.printWithTightestPair(out, shown, notionOption.condition, showAll));
    result.printDetails(out, showAll);
    TextFormatter.formatDefinitions(notionOption.condition).forEach(out::println);
  }

  private Report createReport(
      String file, InputOptions.LoadedInstance loaded, InstanceResult result) {
    List<String> verdict =
        new ArrayList<>(String.join("\n", result.formatVerdict(showAll)).lines().toList());
    verdict.addAll(TextFormatter.formatDefinitions(notionOption.condition));
    var view =
        InstanceView.evaluateAllocation(
            loaded.instance(), result.getShownAllocation(), notionOption.condition, showAll);
    return new Report(file, verdict, Optional.of(view), loaded.formatReading());
  }
}
