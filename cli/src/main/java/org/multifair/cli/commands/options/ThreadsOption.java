package org.multifair.cli.commands.options;

import org.multifair.cli.text.TextFormatter;
import org.multifair.model.InputException;
import picocli.CommandLine.Option;

/// The option `--threads`.
public final class ThreadsOption {
  private static final int CORE_COUNT = Runtime.getRuntime().availableProcessors();

  /// More threads than cores gain nothing, and thousands exhaust the system or the solvers.
  private static final int MAX_THREADS = Math.max(1024, CORE_COUNT);

  @Option(names = "--threads", paramLabel = "N", description = "Default: one per core.")
  private int threadCount = CORE_COUNT;

  /// Returns `--threads`. Throws [InputException] if it exceeds [#MAX_THREADS].
  public int getValidatedThreadCount() {
    if (threadCount > MAX_THREADS) {
      throw new InputException(
          "--threads must be at most %s, but was %s; omit it to use this machine's %s"
              .formatted(MAX_THREADS, threadCount, TextFormatter.formatCount(CORE_COUNT, "core")));
    }
    return threadCount;
  }
}
