package org.multifair.cli.commands.options;

import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.IHelpSectionRenderer;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/// Renders the option list of `--help` in two parts: the command's own options, then the reader's.
public final class InputHelp implements IHelpSectionRenderer {
  private InputHelp() {}

  /// Installs this renderer in the subcommands that `commandLine` currently has.
  public static void installIn(CommandLine commandLine) {
    for (CommandLine command : commandLine.getSubcommands().values()) {
      command.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, new InputHelp());
    }
  }

  @Override
  public String render(Help help) {
    List<OptionSpec> readerOptions =
        help.commandSpec().mixins().values().stream()
            .filter(mixin -> mixin.userObject() instanceof InputOptions)
            .flatMap(mixin -> mixin.options().stream())
            .toList();
    List<OptionSpec> commandOptions =
        help.commandSpec().options().stream()
            .filter(option -> !readerOptions.contains(option) && !option.hidden())
            .toList();
    return help.optionListExcludingGroups(commandOptions)
        + (readerOptions.isEmpty()
            ? ""
            : help.createHeading("%nTo read FILE and change its instance:%n")
                + help.optionListExcludingGroups(readerOptions));
  }
}
