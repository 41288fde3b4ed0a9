package org.multifair.search.internal.cdcl;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;

/// Converts formulas to conjunctive normal form by the Tseitin transformation. Each atom, "and" and
/// "or" gets a Boolean variable v, with the positive literal 2v and the negative literal 2v + 1.
final class Cnf {
  private final Map<Formula, Integer> literals = new HashMap<>();

  /// By literal; null for an "and" or an "or".
  private final List<@Nullable TheoryLiteral> inequalities = new ArrayList<>();

  private final BitSet occurring = new BitSet();

  record InputClause(IntStream literals, Inference inference) {}

  int getVariableCount() {
    return inequalities.size() / 2;
  }

  @Nullable TheoryLiteral getInequality(int literal) {
    return inequalities.get(literal);
  }

  /// Returns whether `literal` occurs in a formula. No solution needs any other to be true.
  boolean occurs(int literal) {
    return occurring.get(literal);
  }

  /// Returns the clauses that define the new subformulas of `formula`, and its unit clause.
  List<InputClause> encode(Formula formula) {
    List<InputClause> clauses = new ArrayList<>();
    int literal = encodeLiteral(formula, clauses);
    clauses.add(new InputClause(IntStream.of(literal), new Inference.Assertion(formula)));
    return clauses;
  }

  /// Gives `atom` a variable, and marks both its literals as occurring.
  void addBothPolarities(Formula.Atom atom) {
    occurring.set(encodeLiteral(atom, List.of()) ^ 1);
  }

  private int encodeLiteral(Formula formula, List<InputClause> clauses) {
    Integer known = literals.get(formula);
    int literal = known == null ? defineLiteral(formula, clauses) : known;
    occurring.set(literal);
    return literal;
  }

  private int defineLiteral(Formula formula, List<InputClause> clauses) {
    return switch (formula) {
      case Formula.Atom atom ->
          createVariable(atom, new Formula.Atom(LinearForm.ZERO.minus(atom.sum()), !atom.strict()));
      case Formula.And all -> {
        int[] parts = all.parts().stream().mapToInt(part -> encodeLiteral(part, clauses)).toArray();
        int and = createVariable(all);
        for (int index = 0; index < parts.length; index++) {
          clauses.add(
              new InputClause(
                  IntStream.of(and ^ 1, parts[index]), new Inference.AndElimination(all, index)));
        }
        yield and;
      }
      case Formula.Or any -> {
        int[] parts = any.parts().stream().mapToInt(part -> encodeLiteral(part, clauses)).toArray();
        int or = createVariable(any);
        IntStream disjuncts =
            IntStream.concat(IntStream.of(or ^ 1), IntStream.of(parts).distinct());
        clauses.add(new InputClause(disjuncts, new Inference.OrElimination(any)));
        yield or;
      }
    };
  }

  private int createVariable(Formula compound) {
    int literal = inequalities.size();
    literals.put(compound, literal);
    inequalities.add(null);
    inequalities.add(null);
    return literal;
  }

  private int createVariable(Formula.Atom atom, Formula.Atom negation) {
    int literal = inequalities.size();
    literals.put(atom, literal);
    literals.put(negation, literal + 1);
    inequalities.add(new TheoryLiteral(atom, literal));
    inequalities.add(new TheoryLiteral(negation, literal + 1));
    return literal;
  }
}
