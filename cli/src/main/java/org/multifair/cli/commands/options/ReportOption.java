package org.multifair.cli.commands.options;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Failure;
import org.multifair.cli.commands.console.OutputFile;
import org.multifair.cli.report.HtmlPage;
import org.multifair.cli.report.Report;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/// The option `--report`. Its methods do nothing without the option, and report a failure instead
/// of throwing it. Call them after the answer is printed, and combine their exit codes with its
/// own.
public final class ReportOption {
  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      converter = HtmlFileConverter.class,
      description = "Also write the answer as one self-contained web page.")
  private @Nullable OutputFile file;

  /// The HTML of each result of a batch, which takes less memory than its instance.
  private final List<String> collectedSections = new ArrayList<>();

  /// Requires the extension `.html`, so that `--report *.csv` cannot overwrite the first table.
  static final class HtmlFileConverter implements ITypeConverter<OutputFile> {
    @Override
    public OutputFile convert(String name) {
      if (!name.matches("(?is).*\\.html?")) {
        throw new TypeConversionException(
            "the file name must end in .html, but was '" + name + "'");
      }
      return new OutputFile(Path.of(name));
    }
  }

  public boolean isGiven() {
    return file != null;
  }

  public ExitCode writeReport(Console console, Supplier<Report> report) {
    return runIfGiven(console, page -> page.write(HtmlPage.render(report.get())));
  }

  /// Renders one `report` of a batch, for [#writeCollected].
  public ExitCode collectReport(Console console, Supplier<Report> report) {
    return runIfGiven(console, _ -> collectedSections.add(HtmlPage.renderCollapsed(report.get())));
  }

  public ExitCode writeCollected(Console console) {
    return runIfGiven(console, page -> page.write(HtmlPage.renderBatch(collectedSections)));
  }

  private ExitCode runIfGiven(Console console, Consumer<OutputFile> action) {
    if (file == null) {
      return ExitCode.SUCCESS;
    }
    try {
      console.out().flush();
      action.accept(file);
      return ExitCode.SUCCESS;
    } catch (RuntimeException | OutOfMemoryError error) {
      return Failure.of(error).withDefaultSource("--report").report(console);
    }
  }
}
