package org.multifair.cli.commands;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.commands.options.DefineOption;
import org.multifair.cli.text.JsonLine;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.conditions.Definitions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair notions`.
@Command(
    description = "List the notions, each with its rule as --define takes it.",
    footer = {"  multifair notions", "  multifair notions opt-wef:1/2,1/2"})
public final class NotionsCommand extends Subcommand {
  @Parameters(paramLabel = "NOTION", description = "The notions to list. Default: all.")
  private List<String> names = List.of();

  @Mixin private DefineOption definitions;

  @Option(names = "--chores", description = "Print the rules that apply to chores.")
  private boolean chores;

  @Option(names = "--json", description = "Print one JSON object a line.")
  private boolean json;

  @Override
  protected ExitCode run() {
    Definitions defined = definitions.readDefinitions();
    Stream<Condition> notions =
        names.isEmpty()
            ? Stream.concat(
                Conditions.names().stream().map(Conditions::parse), defined.notions().stream())
            : names.stream().flatMap(name -> Conditions.parse(name, defined).parts().stream());
    List<String> lines = notions.map(this::formatNotion).toList();
    if (!json) {
      defined
          .estimates()
          .forEach(estimate ->
              getConsole()
                  .out()
                  .println("estimate " + estimate + " = " + estimate.formatFactors()));
    }
    lines.forEach(getConsole().out()::println);
    return ExitCode.SUCCESS;
  }

  private String formatNotion(Condition notion) {
    Optional<String> text =
        Conditions.text(notion.forDirection(chores ? Direction.CHORES : Direction.GOODS));
    if (json) {
      return JsonLine.of(new Json(notion, notion.title(), text));
    }
    return text.map(rule -> notion + ": " + rule)
        .orElse("# %s (%s) has no rule in this language".formatted(notion, notion.title()));
  }

  private record Json(
      @JsonProperty("name") Condition notion,
      @JsonProperty("title") String title,
      @JsonProperty("text") Optional<String> rule) {}
}
