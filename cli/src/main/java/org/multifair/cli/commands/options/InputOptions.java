package org.multifair.cli.commands.options;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.Diagnostic;
import org.multifair.instances.Catalogue;
import org.multifair.instances.InstanceReader;
import org.multifair.instances.TableReading;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.model.Instance;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/// A picocli mixin with a flag for each [ReaderOption]. It loads a FILE argument with those flags,
/// and stops when [org.multifair.model.CancellationToken#current] is cancelled.
public final class InputOptions {
  private final Map<ReaderOption, OptionSpec> specs = new EnumMap<>(ReaderOption.class);

  /// Created once, because the file of `--tree` may be a pipe.
  private @Nullable InstanceReader reader;

  /// A loaded instance and, if the file is a table, how that was read.
  public record LoadedInstance(Instance instance, Optional<TableReading> table) {
    /// Returns the reading as lines of text; empty unless the file is a table.
    public List<String> formatReading() {
      List<String> lines = new ArrayList<>();
      table.ifPresent(reading -> {
        lines.addAll(reading.details());
        lines.add("To read it so without a guess: " + reading.options());
      });
      return lines;
    }
  }

  /// Called by picocli while it builds the mixin's model.
  @Spec
  void addOptions(CommandSpec mixin) {
    for (ReaderOption option : ReaderOption.values()) {
      OptionSpec.Builder builder =
          OptionSpec.builder(option.getFlag()).description(option.getDescription());
      if (option.isList()) {
        builder.type(List.class).auxiliaryTypes(String.class).splitRegex(",");
      } else {
        builder.type(option.takesValue() ? String.class : boolean.class);
      }
      OptionSpec spec =
          (option.takesValue() ? builder.paramLabel(option.getLabel()) : builder).build();
      specs.put(option, spec);
      mixin.addOption(spec);
    }
  }

  private ReaderOptions getOptions() {
    Map<ReaderOption, String> values = new EnumMap<>(ReaderOption.class);
    specs.forEach((option, spec) -> {
      switch (spec.<@Nullable Object>getValue()) {
        case String value -> values.put(option, value);
        case List<?> list when !list.isEmpty() ->
            values.put(option, String.join(",", list.stream().map(String::valueOf).toList()));
        case Boolean isSet when isSet -> values.put(option, "");
        case null, default -> {}
      }
    });
    return new ReaderOptions(values);
  }

  public Instance loadInstance(String file, Console console) {
    return loadWithReading(file, console).instance();
  }

  /// Loads `file`: a path, `-` for standard input, or the name of a built-in instance. Reports
  /// warnings and a table's reading on `console`.
  public LoadedInstance loadWithReading(String file, Console console) {
    if (reader == null) {
      reader =
          InstanceReader.standard().withWarnings(console::printWarning).withOptions(getOptions());
    }
    List<TableReading> readings = new ArrayList<>();
    InstanceReader reportingReader =
        reader.withReadings(reading -> {
          String name = file.equals("-") ? "standard input" : file;
          console.diagnostics().accept(new Diagnostic.Reading(name, reading));
          readings.add(reading);
        });
    Instance instance = readInstance(reportingReader, file, console);
    return new LoadedInstance(instance, readings.stream().findFirst());
  }

  private static Instance readInstance(InstanceReader reader, String file, Console console) {
    if (file.equals("-")) {
      return reader.read(console.in(), "standard input");
    }
    Path path = Path.of(file);
    Optional<Instance> builtIn =
        Files.isRegularFile(path) ? Optional.empty() : Catalogue.find(file);
    return builtIn.isPresent() ? reader.adjust(builtIn.get(), file) : reader.read(path);
  }
}
