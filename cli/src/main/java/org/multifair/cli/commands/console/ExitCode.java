package org.multifair.cli.commands.console;

/// The exit code of a command, in ascending order of priority.
public enum ExitCode {
  SUCCESS(0),

  /// Time or memory ran out, or a requested certificate could not be proved.
  INCONCLUSIVE(3),

  /// An allocation failed its check, or a claim did not get its documented status.
  CHECK_FAILED(1),
  BAD_INPUT(2),
  INTERNAL_ERROR(70);

  public final int value;

  ExitCode(int value) {
    this.value = value;
  }

  /// Returns whichever of this code and `other` has the higher priority.
  public ExitCode combine(ExitCode other) {
    return compareTo(other) >= 0 ? this : other;
  }
}
