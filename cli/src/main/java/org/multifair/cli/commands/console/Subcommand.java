package org.multifair.cli.commands.console;

import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/// The base class of all commands. An exception from [#run] is reported as a [Failure].
public abstract class Subcommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  private @Nullable Console console;

  /// A mixin whose options depend on each other, and are resolved after all have been parsed.
  public interface Resolvable {
    void resolve(CommandLine command);
  }

  protected abstract ExitCode run();

  /// Sets the console, which must happen before the command runs, and returns this command.
  public final Subcommand attachConsole(Console commandConsole) {
    console = commandConsole;
    return this;
  }

  protected final Console getConsole() {
    return Objects.requireNonNull(console);
  }

  @Override
  public final Integer call() {
    OutputFile.requireNoOverwrite(spec);
    for (CommandSpec mixin : spec.mixins().values()) {
      if (mixin.userObject() instanceof Resolvable options) {
        options.resolve(spec.commandLine());
      }
    }
    return run().value;
  }
}
