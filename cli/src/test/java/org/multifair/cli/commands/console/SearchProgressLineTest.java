package org.multifair.cli.commands.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.model.Direction;
import org.multifair.search.run.WorkerPool;
import org.multifair.solver.SearchProgress;

class SearchProgressLineTest {
  private static final String EXPECTED_LINE = "Best α so far: 0.6666666; at most 1.333334";

  private static String captureOutput(
      Direction direction, boolean isTerminal, Duration initialDelay) {
    StringWriter text = new StringWriter();
    PrintWriter writer = new PrintWriter(text);
    Console console =
        new Console(
            InputStream.nullInputStream(),
            writer,
            writer,
            Deadline::never,
            WorkerPool::local,
            false);
    try (SearchProgressLine line =
        new SearchProgressLine(console, "α", direction, isTerminal, initialDelay)) {
      line.accept(new SearchProgress(BigFraction.of(2, 3), Optional.of(BigFraction.of(4, 3))));
    }
    return text.toString();
  }

  @Test
  void roundsOutwardInALog() {
    assertThat(captureOutput(Direction.GOODS, false, Duration.ZERO))
        .isEqualTo(EXPECTED_LINE + "\n");
  }

  @Test
  void showsALowerBoundOnACost() {
    assertThat(captureOutput(Direction.CHORES, false, Duration.ZERO))
        .endsWith("so far: 0.6666667; at least 1.333333\n");
  }

  @Test
  void erasesLineInTerminalOnClose() {
    assertThat(captureOutput(Direction.GOODS, true, Duration.ZERO))
        .endsWith(EXPECTED_LINE + "\r" + " ".repeat(EXPECTED_LINE.length()) + "\r");
  }

  @Test
  void printsNothingBeforeInitialDelay() {
    assertThat(captureOutput(Direction.GOODS, true, Duration.ofDays(1))).isEmpty();
  }
}
