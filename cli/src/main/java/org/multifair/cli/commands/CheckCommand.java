package org.multifair.cli.commands;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.options.ReportOption;
import org.multifair.cli.text.Assessment;
import org.multifair.cli.text.ComparisonResult;
import org.multifair.instances.AllocationReader;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair check`.
@Command(
    description = "Check an allocation: is it fair, and who envies whom by how much?",
    footer = "  multifair allocate theorem-6 --json | multifair check theorem-6 -")
public final class CheckCommand extends InstanceCommand {
  static final String ALLOCATION_HELP =
      "Each leaf's items as a JSON map or a table, or a --json answer; - for standard input.";

  @Parameters(index = "0", paramLabel = "FILE", description = FILE_HELP)
  private String file;

  @Parameters(index = "1", paramLabel = "ALLOCATION", description = ALLOCATION_HELP)
  private String allocationFile;

  @Option(
      names = "--time-limit",
      paramLabel = "SECONDS",
      description = "For po and maximin shares, which take a search: give up after this long.")
  private @Nullable Duration timeLimit;

  @Mixin private ReportOption report;

  @Override
  ReportOption getReportOption() {
    return report;
  }

  @Override
  List<String> getValidatedFiles() {
    return List.of(file);
  }

  @Override
  protected ExitCode run() {
    requireAtMostOneStandardInput(file, allocationFile);
    if (allocationFile.equals("-")) {
      getConsole().waitForInput();
    }
    return super.run();
  }

  /// Rejects arguments in which both `file` and `allocationFile` are standard input.
  static void requireAtMostOneStandardInput(String file, String allocationFile) {
    if (file.equals("-") && allocationFile.equals("-")) {
      throw new InputException("FILE and ALLOCATION cannot both be - (standard input)");
    }
  }

  static Allocation readAllocation(Instance instance, String file, Console console) {
    return file.equals("-")
        ? AllocationReader.read(instance, console.in(), "standard input")
        : AllocationReader.read(instance, Path.of(file));
  }

  @Override
  @Nullable Duration getTimeLimit() {
    return timeLimit;
  }

  @Override
  InstanceResult compute(Instance instance, Supplier<CancellationToken> searchTokenSupplier) {
    Allocation allocation = readAllocation(instance, allocationFile, getConsole());
    return Assessment.compute(allocation, notionOption.condition, searchTokenSupplier)
        .<InstanceResult>map(assessment ->
            new CheckResult(
                assessment, ComparisonResult.findViolations(allocation, notionOption.condition)))
        .orElseGet(() -> new UncheckedResult(allocation, null));
  }
}
