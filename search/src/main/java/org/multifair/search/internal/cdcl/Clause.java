package org.multifair.search.internal.cdcl;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.DefectException;
import org.multifair.search.internal.symbolic.Formula;

/// A disjunction of literals that follows from the assertions. Only [Rules] can create one, so an
/// empty clause is a refutation regardless of how the search reached it.
final class Clause {
  private final int[] literals;

  /// Null unless proofs are kept.
  final @Nullable Inference inference;

  /// The conflict count when this clause last took part in a conflict.
  long lastUse;

  /// Whether its literal block distance is so low that it is likely to be useful again.
  boolean isGlue;

  boolean isDeleted;

  private Clause(int[] literals, @Nullable Inference inference) {
    this.inference = inference;
    this.literals = literals;
  }

  int size() {
    return literals.length;
  }

  int get(int index) {
    return literals[index];
  }

  void swap(int index, int otherIndex) {
    int literal = literals[index];
    literals[index] = literals[otherIndex];
    literals[otherIndex] = literal;
  }

  /// The three inference rules that create clauses, each checked in exact arithmetic.
  static final class Rules {
    private final Cnf cnf;
    private final int realVariableCount;

    /// A literal is false in the current derivation if its entry equals [#stamp].
    private long[] falseStamps = new long[0];

    private long stamp;
    private long proofStepsLeft;

    Rules(Cnf cnf, int realVariableCount, long maxProofSteps) {
      proofStepsLeft = maxProofSteps;
      this.cnf = cnf;
      this.realVariableCount = realVariableCount;
    }

    /// Grows the tables by variable; call it after adding variables to `cnf`.
    void ensureCapacity() {
      if (falseStamps.length < 2 * cnf.getVariableCount()) {
        falseStamps = new long[4 * cnf.getVariableCount()];
      }
    }

    List<Clause> deriveFromAssertion(Formula formula) {
      return cnf.encode(formula).stream()
          .map(input -> new Clause(input.literals().toArray(), input.inference()))
          .toList();
    }

    /// Returns the lemma that one of `rows` is false, or null unless Farkas' lemma proves it: their
    /// sum, weighted by `multipliers`, must be strictly positive yet have no positive coefficient.
    @Nullable Clause deriveByFarkas(List<TheoryLiteral> rows, BigInteger[] multipliers) {
      BigInteger[] sum = new BigInteger[realVariableCount];
      Arrays.fill(sum, BigInteger.ZERO);
      int[] used =
          IntStream.range(0, rows.size())
              .filter(index -> multipliers[index].signum() > 0)
              .toArray();
      int[] literals = new int[used.length];
      Arrays.setAll(literals, position -> rows.get(used[position]).literal ^ 1);
      boolean strict = false;
      for (int index : used) {
        TheoryLiteral row = rows.get(index);
        strict |= row.atom.strict();
        for (int term = 0; term < row.variables.length; term++) {
          int variable = row.variables[term];
          sum[variable] = sum[variable].add(row.coefficients[term].multiply(multipliers[index]));
        }
      }
      for (BigInteger coefficient : sum) {
        if (coefficient.signum() > 0) {
          return null;
        }
      }
      Supplier<Inference> inference =
          () ->
              new Inference.Farkas(
                  IntStream.of(used).mapToObj(index -> rows.get(index).atom).toList(),
                  IntStream.of(used).mapToObj(index -> multipliers[index]).toList());
      return strict ? createClause(literals, inference) : null;
    }

    /// Returns the clause of `literals`, checked by reverse unit propagation: with all of them
    /// false, `premises` are propagated once, in order, and one must be falsified.
    ///
    /// @throws DefectException if the clause does not follow
    Clause deriveByResolution(int[] literals, Clause[] premises) {
      stamp++;
      for (int literal : literals) {
        falseStamps[literal] = stamp;
      }
      for (Clause premise : premises) {
        int freeCount = 0;
        int freeLiteral = 0;
        for (int literal : premise.literals) {
          if (falseStamps[literal] != stamp) {
            freeCount++;
            freeLiteral = literal;
          }
        }
        if (freeCount == 0) {
          return createClause(literals.clone(), () -> createResolution(premises));
        }
        if (freeCount == 1) {
          falseStamps[freeLiteral ^ 1] = stamp;
        }
      }
      throw new DefectException("a learned clause does not follow: " + Arrays.toString(literals));
    }

    private static Inference createResolution(Clause[] premises) {
      return new Inference.Resolution(
          Stream.of(premises).map(each -> Objects.requireNonNull(each.inference)).toList());
    }

    /// Spends one proof step. Once none is left, the clause has no inference.
    private Clause createClause(int[] literals, Supplier<Inference> inference) {
      return new Clause(literals, proofStepsLeft-- > 0 ? inference.get() : null);
    }
  }
}
