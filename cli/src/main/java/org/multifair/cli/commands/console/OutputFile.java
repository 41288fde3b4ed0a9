package org.multifair.cli.commands.console;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import org.multifair.instances.support.AtomicFiles;
import org.multifair.model.InputException;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/// The type of an option that names a file to write. [Subcommand] refuses to start if that file is
/// also an input or another output of the command.
public record OutputFile(Path path) {
  /// Writes `text` atomically; see [AtomicFiles#write].
  public void write(String text) {
    AtomicFiles.write(path, text);
  }

  /// Throws [InputException] if an output of `command` is also named by another argument.
  static void requireNoOverwrite(CommandSpec command) {
    for (OptionSpec option : command.options()) {
      if (option.type() == OutputFile.class
          && option.<Object>getValue() instanceof OutputFile output) {
        for (ArgSpec other : command.args()) {
          if (!other.equals(option) && isFileArgument(other)) {
            other.stringValues().forEach(name -> output.requireDifferentFile(name, other, option));
          }
        }
      }
    }
  }

  private static boolean isFileArgument(ArgSpec argument) {
    return argument.isPositional() || argument.paramLabel().matches("FILE.*|TREE");
  }

  /// Throws if `name`, a value of `otherArgument`, is this file, which `outputOption` writes.
  private void requireDifferentFile(String name, ArgSpec otherArgument, OptionSpec outputOption) {
    boolean isOutput = otherArgument.type() == OutputFile.class;
    try {
      Path file = Path.of(name.equals("-") ? "/dev/stdin" : name);
      if (isOutput && path.toAbsolutePath().normalize().equals(file.toAbsolutePath().normalize())) {
        throw new InputException("two options would write " + name);
      }
      if (Files.isRegularFile(path) && Files.isSameFile(path, file)) {
        throw new InputException(
            "%s would replace the %s %s; choose another name"
                .formatted(outputOption.longestName(), isOutput ? "output" : "input", path));
      }
    } catch (IOException | InvalidPathException _) {
      // A missing or invalid file cannot be overwritten, and its reader reports the error.
    }
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
