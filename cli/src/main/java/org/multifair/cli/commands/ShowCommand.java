package org.multifair.cli.commands;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Deadline;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.commands.options.InputOptions;
import org.multifair.cli.commands.options.NotionOption;
import org.multifair.cli.report.HtmlPage;
import org.multifair.cli.report.Report;
import org.multifair.cli.report.pictures.DotPicture;
import org.multifair.cli.report.pictures.InstanceView;
import org.multifair.cli.report.pictures.SvgPicture;
import org.multifair.cli.report.pictures.TikzPicture;
import org.multifair.cli.report.pictures.TreePrinter;
import org.multifair.cli.text.Assessment;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Allocation;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair show`.
@Command(
    description = "Draw an instance or an allocation: as text, a web page, SVG, TikZ or DOT.",
    footer = {
      "  multifair show hospital",
      "  multifair solve hospital --json | multifair show hospital - --format svg > tree.svg"
    })
public final class ShowCommand extends Subcommand {
  /// The timeout of the searches for maximin shares and Pareto optimality.
  private static final Duration CHECK_TIMEOUT = Duration.ofSeconds(10);

  @Parameters(index = "0", paramLabel = "FILE", description = InstanceCommand.FILE_HELP)
  private String file;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "ALLOCATION",
      description = CheckCommand.ALLOCATION_HELP)
  private @Nullable String allocationFile;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "${COMPLETION-CANDIDATES}. Default: text.")
  private Format format = Format.TEXT;

  @Mixin private NotionOption notionOption;

  @Option(names = "--all", description = "Show every node and item, however many there are.")
  private boolean showAll;

  @Mixin private InputOptions input;

  private enum Format {
    TEXT("text"),
    HTML("html"),
    SVG("svg"),
    TIKZ("tikz"),
    DOT("dot");

    private final String id;

    Format(String id) {
      this.id = id;
    }

    @Override
    public String toString() {
      return id;
    }
  }

  @Override
  protected ExitCode run() {
    Optional<String> allocationArgument = Optional.ofNullable(allocationFile);
    allocationArgument.ifPresent(name -> CheckCommand.requireAtMostOneStandardInput(file, name));
    InputOptions.LoadedInstance loaded = input.loadWithReading(file, getConsole());
    Instance instance = loaded.instance();
    Optional<Allocation> allocation =
        allocationArgument.map(name -> CheckCommand.readAllocation(instance, name, getConsole()));
    List<String> verdict =
        format == Format.DOT ? List.of() : allocation.map(this::computeVerdict).orElse(List.of());
    InstanceView view =
        InstanceView.evaluateAllocation(instance, allocation, notionOption.condition, showAll);
    List<String> headline =
        allocation.isPresent() ? verdict : List.of("An instance: " + view.formatSize() + ".");
    PrintWriter out = getConsole().out();
    switch (format) {
      case TEXT -> printText(out, headline, view, loaded.formatReading());
      case HTML ->
          out.print(
              HtmlPage.render(
                  new Report(file, headline, Optional.of(view), loaded.formatReading())));
      case SVG -> out.print(SvgPicture.render(view, verdict));
      case TIKZ -> out.print(TikzPicture.render(view, verdict));
      case DOT -> out.print(DotPicture.render(view));
    }
    return ExitCode.SUCCESS;
  }

  /// Checks `allocation`, and returns the sentences on whether it is fair and complete.
  private List<String> computeVerdict(Allocation allocation) {
    return Assessment.compute(
            allocation, notionOption.condition, () -> Deadline.after(CHECK_TIMEOUT))
        .map(assessment -> assessment.formatLines(showAll))
        .orElse(List.of("Unknown: " + Assessment.SHARE_TIMEOUT_MESSAGE + "."));
  }

  private void printText(
      PrintWriter out, List<String> headline, InstanceView view, List<String> readingLines) {
    headline.forEach(out::println);
    if (view.allocation().isPresent()) {
      TreePrinter.printWithTightestPair(out, view.allocation().get(), view.condition(), showAll);
    } else {
      view.instance().description().lines().map(TextFormatter::escape).forEach(out::println);
    }
    out.println();
    if (TextFormatter.isChores(view.instance())) {
      out.println(
          view.instance().limits().stream().anyMatch(Limit::forbids)
              ? "Costs, in parentheses where the chore is forbidden:"
              : "Costs:");
    }
    TreePrinter.printUtilities(out, view);
    if (!readingLines.isEmpty()) {
      out.println();
      out.println("How the table was read:");
      readingLines.forEach(line -> out.println("  " + TextFormatter.escape(line)));
    }
  }
}
