package org.multifair.cli.commands.options;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/// The time limits of a hunt or a validation.
public final class TimeLimitOptions {
  @Option(
      names = "--time-limit",
      paramLabel = "SECONDS",
      description = "End the run after this long.")
  public @Nullable Duration totalTimeout;

  @Option(
      names = "--unit-time-limit",
      paramLabel = "SECONDS",
      description = "Leave one tree unknown after this long, and go on to the next.")
  public @Nullable Duration queryTimeout;
}
