package org.multifair.cli.commands.console;

import java.time.Duration;
import java.util.function.Supplier;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Deadline;
import org.multifair.model.CancellationToken;

/// The progress bar of a long run. It is redrawn in a terminal, and printed periodically in a log.
public final class JobProgressBar implements AutoCloseable {
  private static final int LOG_WIDTH = 110;

  private final Console console;
  private final String taskName;
  private final boolean isTerminal;

  /// Expires when the bar may first appear, so that a short run prints nothing.
  private final CancellationToken initialDelay;

  private @Nullable ProgressBar bar;

  public JobProgressBar(Console console, String taskName) {
    this.console = console;
    this.taskName = taskName;
    isTerminal = console.isTerminal().getAsBoolean();
    initialDelay = Deadline.after(Duration.ofSeconds(isTerminal ? 1 : 5));
  }

  /// Shows `finishedCount` of `totalCount` units. Does nothing during the initial delay.
  public void updateProgress(long finishedCount, long totalCount, Supplier<String> statusText) {
    if (!initialDelay.isCancelled()) {
      return;
    }
    if (bar == null) {
      bar =
          new ProgressBarBuilder()
              .setTaskName(taskName)
              .setInitialMax(totalCount)
              .startsFrom(finishedCount, Duration.ZERO)
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(isTerminal ? 500 : 10_000)
              .continuousUpdate()
              .setConsumer(
                  new DelegatingProgressBarConsumer(this::drawLine, isTerminal ? 79 : LOG_WIDTH))
              .build();
    }
    bar.maxHint(totalCount).stepTo(finishedCount).setExtraMessage(statusText.get());
  }

  private void drawLine(String line) {
    console.progress().accept(isTerminal ? "\r" + line : line.stripTrailing() + "\n");
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      console.progress().accept(isTerminal ? "\n" : "");
    }
  }
}
