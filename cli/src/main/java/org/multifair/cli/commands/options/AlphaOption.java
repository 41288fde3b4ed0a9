package org.multifair.cli.commands.options;

import java.util.stream.Collectors;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Condition;
import org.multifair.model.Fractions;
import picocli.CommandLine.Option;

/// The option `--alpha`, which turns a notion into its α-approximation.
public final class AlphaOption {
  @Option(
      names = "--alpha",
      paramLabel = "FRACTION",
      description = "Ask for this α rather than for 1, as in 9/10.")
  public BigFraction value = BigFraction.ONE;

  /// Returns the title of `condition` with this α, such as `9/10-M[agno]-WEF1`.
  public String formatTitle(Condition condition) {
    String prefix = value.equals(BigFraction.ONE) ? "" : Fractions.format(value) + "-";
    return condition.parts().stream()
        .map(part -> (part.needsParetoOptimality() ? "" : prefix) + part.title())
        .collect(Collectors.joining(" and "));
  }
}
