package org.multifair.cli.commands.options;

import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.model.Condition;
import org.multifair.model.InputException;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.conditions.Definitions;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/// The options `--notion` and `--define`, which may come in either order.
public final class NotionOption implements Subcommand.Resolvable {
  @Option(
      names = "--notion",
      paramLabel = "NOTION",
      completionCandidates = CompletionCandidates.class,
      description =
          "pess, agno, opt, own or a defined estimate, with -wef, -wef1, -wefx, -wef:X,Y, -wwef1, -wprop1, -mms or -pmms; or leaves-ef1,"
              + " leaves-efx, po, any or a name from --define. Join several with +. Default: agno-wef1.")
  private @Nullable String name;

  @Mixin private DefineOption definitions;

  private Definitions defined = Definitions.NONE;

  /// The selected condition. It is valid after [#resolve].
  public Condition condition = Notion.AGNO_WEF1;

  @Override
  public void resolve(CommandLine command) {
    defined = definitions.readDefinitions();
    List<Condition> definedNotions = defined.notions();
    if (name != null) {
      try {
        condition = Conditions.parse(name, defined);
      } catch (InputException error) {
        throw new ParameterException(
            command, "Invalid value for option '--notion': " + error.getMessage(), error);
      }
    } else if (definedNotions.size() == 1) {
      condition = definedNotions.getFirst();
    } else if (definedNotions.size() > 1) {
      throw new ParameterException(
          command, "--define names several notions, " + definedNotions + "; choose with --notion");
    }
  }

  /// Parses `text`, the value of another `option`, which may use the names from `--define`.
  public Condition parseNotion(String option, String text) {
    try {
      return Conditions.parse(text, defined);
    } catch (InputException error) {
      throw new InputException(option + ": " + error.getMessage(), error);
    }
  }

  public boolean hasNotionFlag() {
    return name != null;
  }

  /// Returns whether `--notion` or `--define` is given.
  public boolean isGiven() {
    return name != null || !defined.notions().isEmpty();
  }

  static final class CompletionCandidates implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Conditions.names().iterator();
    }
  }
}
