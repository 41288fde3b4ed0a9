package org.multifair.cli.commands;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.math.BigInteger;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.multifair.model.DefectException;
import org.multifair.solver.Count;
import org.multifair.solver.Decision;
import org.multifair.solver.Solver;

/// The result of `solve --count`.
///
/// @param isEnumerated after a "none", whether an enumeration has confirmed it; otherwise null
record CountSection(
    @JsonProperty("count") BigInteger count,
    @JsonProperty("countComplete") boolean isConclusive,
    @JsonProperty("enumerated") @Nullable Boolean isEnumerated)
    implements SolveSection {
  /// The timeout of a count after a "none", which it can only confirm.
  private static final Duration RECOUNT_TIMEOUT = Duration.ofSeconds(5);

  /// Counts the fair allocations; the count is a lower bound unless the section is conclusive.
  ///
  /// @throws DefectException if `decision` is a "none" but the count is positive
  static CountSection compute(Solver solver, SolveRequest request, Decision decision) {
    Solver counter =
        decision instanceof Decision.None ? solver.withTimeLimit(RECOUNT_TIMEOUT) : solver;
    Count count = counter.count(request.instance(), request.condition(), request.alpha());
    boolean isExact = count instanceof Count.Exactly;
    return switch (decision) {
      case Decision.None none when count.fairCount().signum() > 0 ->
          throw new DefectException(none.engine() + " found no fair allocation, but counting did");
      case Decision.None _ -> new CountSection(count.fairCount(), true, isExact);
      case Decision.Exists _ when !isExact ->
          new CountSection(count.fairCount().max(BigInteger.ONE), false, null);
      case Decision.Exists _, Decision.Unknown _ ->
          new CountSection(count.fairCount(), isExact, null);
    };
  }

  @Override
  public Record toJson() {
    return this;
  }

  @Override
  public List<String> formatLines() {
    String text = String.format(Locale.ROOT, "%,d", count);
    if (isEnumerated != null) {
      text +=
          isEnumerated
              ? ", by a separate enumeration"
              : ", by that proof; enumerating them would take longer";
    } else if (!isConclusive) {
      text = "at least " + text + "; the count ended early";
    }
    return List.of("Such allocations: " + text + ".");
  }
}
