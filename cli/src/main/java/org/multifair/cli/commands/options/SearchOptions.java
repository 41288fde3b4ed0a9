package org.multifair.cli.commands.options;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/// The options of every command that searches.
public final class SearchOptions {
  @Option(
      names = "--time-limit",
      paramLabel = "SECONDS",
      description = "Stop after this long on each input, with the best so far. Default: no limit.")
  public @Nullable Duration timeLimit;

  @Option(names = "--seed", paramLabel = "N", description = "Seeds all randomness. Default: 1.")
  public long seed = 1;

  public boolean hasTimeLimit() {
    return timeLimit != null;
  }
}
