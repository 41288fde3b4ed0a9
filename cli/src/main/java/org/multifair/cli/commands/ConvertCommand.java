package org.multifair.cli.commands;

import java.nio.charset.StandardCharsets;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.OutputFile;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.commands.options.InputOptions;
import org.multifair.cli.text.JsonLine;
import org.multifair.cli.text.TextFormatter;
import org.multifair.instances.InstanceWriter;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair convert`.
@Command(
    description = "Write an instance as JSON or CSV, with the same tree, utilities and limits.",
    footer = "  multifair convert breakfast.soc --tree groups:2 --out couples.csv")
public final class ConvertCommand extends Subcommand {
  private enum Format {
    JSON("json"),
    CSV("csv");

    private final String id;

    Format(String id) {
      this.id = id;
    }

    @Override
    public String toString() {
      return id;
    }
  }

  @Parameters(paramLabel = "FILE", description = InstanceCommand.FILE_HELP)
  private String file;

  @Option(
      names = {"--format", "--to"},
      paramLabel = "FORMAT",
      description = "json or csv. Default: csv if --out ends in .csv, otherwise json.")
  private @Nullable Format format;

  @Option(names = "--out", paramLabel = "FILE", description = "Default: standard output.")
  private @Nullable OutputFile outputFile;

  @Option(names = "--json", description = "Write JSON on one line.")
  private boolean json;

  @Mixin private InputOptions input;

  @Override
  protected ExitCode run() {
    boolean isCsv =
        format == null
            ? outputFile != null && outputFile.toString().toLowerCase(Locale.ROOT).endsWith(".csv")
            : format == Format.CSV;
    if (isCsv && json) {
      throw new InputException("--json cannot write CSV; remove it, or use --format json");
    }
    Instance instance = input.loadInstance(file, getConsole());
    String text =
        isCsv
            ? formatCsv(instance)
            : json ? InstanceWriter.toJsonLine(instance) + "\n" : InstanceWriter.toJson(instance);
    if (outputFile == null) {
      getConsole().out().print(isCsv ? text : JsonLine.escapeUnprintable(text));
    } else {
      // Without a byte-order mark, Excel takes UTF-8 for the local code page.
      boolean needsByteOrderMark = isCsv && !StandardCharsets.US_ASCII.newEncoder().canEncode(text);
      outputFile.write(needsByteOrderMark ? '\uFEFF' + text : text);
    }
    return ExitCode.SUCCESS;
  }

  /// Returns `instance` as CSV, with a note if its description is lost.
  private String formatCsv(Instance instance) {
    try {
      String text = InstanceWriter.toCsv(instance);
      if (TextFormatter.isChores(instance)) {
        getConsole()
            .printNote(file + ": CSV stores costs as negative numbers; read it with --chores");
      }
      if (!instance.description().isEmpty()) {
        getConsole().printNote(file + ": CSV cannot store the description, so it is omitted");
      }
      return text;
    } catch (InputException error) {
      throw new InputException(file, String.valueOf(error.getMessage()));
    }
  }
}
