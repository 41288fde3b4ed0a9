package org.multifair.cli.commands.console;

import static org.multifair.cli.text.TextFormatter.formatRounded;

import java.math.RoundingMode;
import java.time.Duration;
import java.util.function.Consumer;
import org.multifair.algorithms.Deadline;
import org.multifair.model.CancellationToken;
import org.multifair.model.Direction;
import org.multifair.solver.SearchProgress;

/// Shows the best value and the bound of a long search. The line is redrawn in a terminal, and
/// printed periodically in a log.
public final class SearchProgressLine implements Consumer<SearchProgress>, AutoCloseable {
  private static final int SIGNIFICANT_DIGITS = 7;

  private final Console console;
  private final String quantityName;
  private final boolean isMinimized;
  private final boolean isTerminal;

  /// Expires when the next update may be shown. The initial delay keeps a short search silent.
  private CancellationToken updateDelay;

  private String currentLine = "";

  /// Creates a line for a quantity that is maximized if `direction` is `GOODS`, and else minimized.
  public SearchProgressLine(Console console, String quantityName, Direction direction) {
    this(console, quantityName, direction, console.isTerminal().getAsBoolean());
  }

  private SearchProgressLine(
      Console console, String quantityName, Direction direction, boolean isTerminal) {
    this(console, quantityName, direction, isTerminal, Duration.ofSeconds(isTerminal ? 2 : 15));
  }

  SearchProgressLine(
      Console console,
      String quantityName,
      Direction direction,
      boolean isTerminal,
      Duration initialDelay) {
    this.console = console;
    this.quantityName = quantityName;
    isMinimized = direction == Direction.CHORES;
    this.isTerminal = isTerminal;
    updateDelay = Deadline.after(initialDelay);
  }

  @Override
  public void accept(SearchProgress progress) {
    if (!updateDelay.isCancelled()) {
      return;
    }
    updateDelay = Deadline.after(Duration.ofMillis(isTerminal ? 200 : 10_000));
    // Rounded outward, so that both bounds hold.
    String line =
        "Best %s so far: %s%s"
            .formatted(
                quantityName,
                formatRounded(
                    progress.bestValue(),
                    SIGNIFICANT_DIGITS,
                    isMinimized ? RoundingMode.CEILING : RoundingMode.FLOOR),
                progress
                    .upperBound()
                    .map(bound ->
                        (isMinimized ? "; at least " : "; at most ")
                            + formatRounded(
                                bound,
                                SIGNIFICANT_DIGITS,
                                isMinimized ? RoundingMode.FLOOR : RoundingMode.CEILING))
                    .orElse(""));
    if (!line.equals(currentLine)) {
      console.progress().accept(isTerminal ? formatEraseSequence() + line : line + "\n");
      currentLine = line;
    }
  }

  private String formatEraseSequence() {
    return "\r" + " ".repeat(currentLine.length()) + "\r";
  }

  @Override
  public void close() {
    if (isTerminal && !currentLine.isEmpty()) {
      console.progress().accept(formatEraseSequence());
    }
  }
}
