package org.multifair.cli;

import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.cli.commands.AllocateCommand;
import org.multifair.cli.commands.AlphaCommand;
import org.multifair.cli.commands.CheckCommand;
import org.multifair.cli.commands.ConvertCommand;
import org.multifair.cli.commands.ExamplesCommand;
import org.multifair.cli.commands.ExportCommand;
import org.multifair.cli.commands.GenerateCommand;
import org.multifair.cli.commands.NotionsCommand;
import org.multifair.cli.commands.ShowCommand;
import org.multifair.cli.commands.SolveCommand;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Failure;
import org.multifair.cli.commands.console.OutputFile;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.commands.jobs.ExperimentCommand;
import org.multifair.cli.commands.jobs.HuntCommand;
import org.multifair.cli.commands.jobs.StatusCommand;
import org.multifair.cli.commands.jobs.TheoremsCommand;
import org.multifair.cli.commands.options.InputHelp;
import org.multifair.cli.server.DescribeCommand;
import org.multifair.cli.server.ServeCommand;
import org.multifair.cli.text.Version;
import org.multifair.model.Fractions;
import org.multifair.model.InputException;
import org.multifair.search.run.Shard;
import org.multifair.search.run.WorkerPool;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IExecutionExceptionHandler;
import picocli.CommandLine.IParameterExceptionHandler;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/// The `multifair` command.
@Command(
    name = "multifair",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    description = "Exact answers about fair division down a hierarchy.",
    footerHeading = "%nExample:%n",
    footer = "  multifair solve food-charity")
public final class Main {
  private Main() {}

  private static Map<String, Supplier<Subcommand>> createSubcommandFactories() {
    Map<String, Supplier<Subcommand>> factories = new LinkedHashMap<>();
    factories.put("solve", SolveCommand::new);
    factories.put("alpha", AlphaCommand::new);
    factories.put("allocate", AllocateCommand::new);
    factories.put("check", CheckCommand::new);
    factories.put("convert", ConvertCommand::new);
    factories.put("show", ShowCommand::new);
    factories.put("generate", GenerateCommand::new);
    factories.put("experiment", ExperimentCommand::new);
    factories.put("hunt", HuntCommand::new);
    factories.put("theorems", TheoremsCommand::new);
    factories.put("status", StatusCommand::new);
    factories.put("export", ExportCommand::new);
    factories.put("examples", ExamplesCommand::new);
    factories.put("notions", NotionsCommand::new);
    factories.put("completion", CompletionCommand::new);
    // Hidden commands for the Python package.
    factories.put("serve", () -> new ServeCommand(Main::run));
    factories.put("describe", DescribeCommand::new);
    return factories;
  }

  public static void main(String[] arguments) {
    System.exit(run(Console.ofSystemStreams(), arguments));
  }

  /// Runs a command on this process's streams, and returns its exit code.
  ///
  /// @param workerFactory creates the workers of a long run from the value of `--threads`
  public static int runOn(IntFunction<WorkerPool> workerFactory, String... arguments) {
    return run(Console.ofSystemStreams().withClusterWorkers(workerFactory), arguments);
  }

  /// Runs a command on the streams of `console`, and returns its exit code.
  static int run(Console console, String... arguments) {
    CommandLine commandLine = createCommandLine(console, arguments.length == 0 ? "" : arguments[0]);
    int exitCode;
    try {
      exitCode = commandLine.execute(arguments.length == 0 ? new String[] {"--help"} : arguments);
    } catch (VirtualMachineError | LinkageError error) {
      exitCode = Failure.of(error).report(console).value;
    }
    console.err().flush();
    if (console.out().checkError()) {
      console.printNote("standard output could not be written");
      return exitCode == ExitCode.INTERNAL_ERROR.value ? exitCode : ExitCode.BAD_INPUT.value;
    }
    return exitCode;
  }

  /// Returns the parser. If `subcommandName` names a subcommand, only that one is registered,
  /// because registering them all slows start-up.
  static CommandLine createCommandLine(Console console, String subcommandName) {
    CommandLine commandLine = new CommandLine(new Main());
    Map<String, Supplier<Subcommand>> factories = createSubcommandFactories();
    if (factories.containsKey(subcommandName)) {
      factories.keySet().retainAll(Set.of(subcommandName));
    }
    factories.forEach(
        (name, factory) -> commandLine.addSubcommand(name, factory.get().attachConsole(console)));
    InputHelp.installIn(commandLine);
    return commandLine
        .setOut(console.out())
        .setErr(console.err())
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(BigFraction.class, new Converter<>(Fractions::parse))
        .registerConverter(OutputFile.class, new Converter<>(name -> new OutputFile(Path.of(name))))
        .registerConverter(Shard.class, new Converter<>(Shard::parse))
        .registerConverter(Duration.class, new Converter<>(Main::parseSeconds))
        .setParameterExceptionHandler(new ErrorHandler(console))
        .setExecutionExceptionHandler(new ErrorHandler(console));
  }

  // The next two are not lambdas, because class-data sharing would omit a picocli interface that
  // a lambda implements, and with it dozens of picocli's classes, which slows start-up.

  /// Reports usage errors and exceptions on `console`, and returns their exit codes.
  private record ErrorHandler(Console console)
      implements IParameterExceptionHandler, IExecutionExceptionHandler {
    @Override
    public int handleParseException(ParameterException error, String[] arguments) {
      List<String> suggestions =
          error instanceof UnmatchedArgumentException unmatched
              ? unmatched.getSuggestions()
              : List.of();
      String hint =
          suggestions.isEmpty() ? "" : "; did you mean " + String.join(" or ", suggestions) + "?";
      Failure.of(error.getMessage() + hint, ExitCode.BAD_INPUT, error).report(console);
      String command = error.getCommandLine().getCommandSpec().qualifiedName();
      console.err().println("See '" + command + " --help'.");
      return ExitCode.BAD_INPUT.value;
    }

    @Override
    public int handleExecutionException(
        Exception error, CommandLine command, ParseResult parseResult) {
      return Failure.of(error).report(console).value;
    }
  }

  /// Adapts `parse` to picocli, which then names the option in the message of an [InputException].
  private record Converter<T>(Function<String, T> parse) implements ITypeConverter<T> {
    @Override
    public T convert(String text) {
      try {
        return parse.apply(text);
      } catch (InputException error) {
        throw new TypeConversionException(error.getMessage());
      }
    }
  }

  private static Duration parseSeconds(String text) {
    BigFraction seconds = Fractions.parse(text);
    if (seconds.signum() < 0) {
      throw new InputException("a duration must be at least 0 seconds, but was " + text);
    }
    return Duration.ofNanos((long) (seconds.doubleValue() * 1e9));
  }
}
