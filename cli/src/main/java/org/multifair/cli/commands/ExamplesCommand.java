package org.multifair.cli.commands;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.text.JsonLine;
import org.multifair.instances.Catalogue;
import org.multifair.instances.InstanceWriter;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair examples`.
@Command(
    description = "List the built-in instances, or print one as JSON.",
    footer = "  multifair examples hospital > my-instance.json")
public final class ExamplesCommand extends Subcommand {
  @Parameters(arity = "0..1", paramLabel = "NAME", description = "The instance to print.")
  private @Nullable String name;

  @Option(names = "--json", description = "Print one JSON object a line.")
  private boolean json;

  @Override
  protected ExitCode run() {
    PrintWriter out = getConsole().out();
    if (name != null) {
      Instance instance = getExample(name);
      out.println(
          (json ? InstanceWriter.toJsonLine(instance) : InstanceWriter.toJson(instance)).strip());
      return ExitCode.SUCCESS;
    }
    for (String exampleName : Catalogue.names()) {
      Instance instance = getExample(exampleName);
      int leafCount = instance.hierarchy().leafCount();
      out.println(
          json
              ? JsonLine.of(
                  new Json(exampleName, leafCount, instance.itemCount(), instance.description()))
              : "%s (%s leaves, %s items)%n    %s"
                  .formatted(exampleName, leafCount, instance.itemCount(), instance.description()));
    }
    return ExitCode.SUCCESS;
  }

  private static Instance getExample(String name) {
    return Catalogue.find(name)
        .orElseThrow(() ->
            new InputException(
                "no built-in instance is called \""
                    + name
                    + "\"; there are "
                    + String.join(", ", Catalogue.names())));
  }

  private record Json(
      @JsonProperty("name") String name,
      @JsonProperty("leaves") int leafCount,
      @JsonProperty("items") int itemCount,
      @JsonProperty("description") String description) {}
}
