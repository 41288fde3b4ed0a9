package org.multifair.cli.commands;

import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.commands.options.AlphaOption;
import org.multifair.cli.commands.options.InputOptions;
import org.multifair.cli.commands.options.NotionOption;
import org.multifair.solver.ExportFormat;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair export`.
@Command(
    description = "Write the question of existence for an outside solver.",
    footer = "  multifair export theorem-5 --format smt2 | z3 -in")
public final class ExportCommand extends Subcommand {
  @Parameters(paramLabel = "FILE", description = InstanceCommand.FILE_HELP)
  private String file;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "${COMPLETION-CANDIDATES}. Default: smt2.")
  private ExportFormat format = ExportFormat.SMT2;

  @Mixin private NotionOption notionOption;
  @Mixin private AlphaOption alpha;
  @Mixin private InputOptions input;

  @Override
  protected ExitCode run() {
    ExportFormat.Export export =
        format.write(input.loadInstance(file, getConsole()), notionOption.condition, alpha.value);
    if (export.rounded()) {
      getConsole()
          .printNote("some coefficients were rounded, so a solution may be unfair; smt2 is exact");
    }
    getConsole().out().print(export.text());
    return ExitCode.SUCCESS;
  }
}
