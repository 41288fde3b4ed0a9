package org.multifair.cli;

import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Subcommand;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

/// `multifair completion`.
@Command(
    description = "Print a script that completes commands and options in bash and zsh.",
    footer = "  eval \"$(multifair completion)\"")
final class CompletionCommand extends Subcommand {
  @Override
  protected ExitCode run() {
    getConsole()
        .out()
        .print(AutoComplete.bash("multifair", Main.createCommandLine(getConsole(), "")));
    return ExitCode.SUCCESS;
  }
}
