package org.multifair.search.theorems;

import java.util.function.Consumer;
import org.multifair.model.Direction;

/// A statement to validate.
public final class Claim {
  private final String id;
  private final String statement;
  private final String source;
  private final Ruling.Status expected;
  final Basis basis;

  /// The logical form of a claim, which determines its evidence.
  sealed interface Basis {}

  /// A claim about every instance of `direction` that meets `hypotheses`.
  record Universal(Hypotheses hypotheses, Conclusion conclusion, Direction direction)
      implements Basis {
    Universal(Hypotheses hypotheses, Conclusion conclusion) {
      this(hypotheses, conclusion, Direction.GOODS);
    }
  }

  /// A claim about some instance, which `script` checks.
  record Existential(Consumer<WitnessChecker> script) implements Basis {}

  Claim(String id, String statement, String source, Ruling.Status expected, Basis basis) {
    this.id = id;
    this.statement = statement;
    this.source = source;
    this.expected = expected;
    this.basis = basis;
  }

  /// Returns the claim that `conclusion` holds on every instance that meets `hypotheses`.
  public static Claim conjecture(String id, Hypotheses hypotheses, Conclusion conclusion) {
    Ruling.Status expected =
        conclusion.symbolic.isPresent() ? Ruling.Status.CONFIRMED : Ruling.Status.TESTED;
    return new Claim(id, id, "", expected, new Universal(hypotheses, conclusion));
  }

  /// Returns a short name, such as `theorem-5`.
  public String id() {
    return id;
  }

  /// Returns the claim as one line of text.
  public String statement() {
    return statement;
  }

  /// Returns where the paper states the claim; empty for a conjecture.
  public String source() {
    return source;
  }

  /// Returns the documented verdict, which is "refuted" for a known erratum.
  public Ruling.Status expected() {
    return expected;
  }
}
