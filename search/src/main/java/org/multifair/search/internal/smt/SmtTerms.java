package org.multifair.search.internal.smt;

import de.uni_freiburg.informatik.ultimate.logic.Logics;
import de.uni_freiburg.informatik.ultimate.logic.Rational;
import de.uni_freiburg.informatik.ultimate.logic.Script;
import de.uni_freiburg.informatik.ultimate.logic.Sort;
import de.uni_freiburg.informatik.ultimate.logic.Term;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;

/// Translates formulas to SMTInterpol terms. An atom and its negation share one inequality.
final class SmtTerms {
  private final Script script;
  private final Sort sort;
  private final List<Term> variables = new ArrayList<>();
  private final CancellationToken cancellationToken;
  private final IdentityHashMap<Formula, Term> translated = new IdentityHashMap<>();

  /// Declares nonnegative variables: reals if `maxValue` is 0, else integers up to it.
  SmtTerms(Script script, int variableCount, int maxValue, CancellationToken cancellationToken) {
    this.script = script;
    this.cancellationToken = cancellationToken;
    script.setLogic(maxValue == 0 ? Logics.QF_LRA : Logics.QF_LIA);
    sort = script.sort(maxValue == 0 ? "Real" : "Int");
    for (int variable = 0; variable < variableCount; variable++) {
      script.declareFun("u" + variable, new Sort[0], sort);
      variables.add(script.term("u" + variable));
      script.assertTerm(createSignConstraint(variable));
      if (maxValue > 0) {
        script.assertTerm(
            script.term("<=", variables.get(variable), createConstant(BigFraction.of(maxValue))));
      }
    }
  }

  List<Term> getVariables() {
    return variables;
  }

  Term createSignConstraint(int variable) {
    return script.term("<=", createZero(), variables.get(variable));
  }

  Term createZero() {
    return createConstant(BigFraction.ZERO);
  }

  Term translate(Formula formula) {
    Term term = translated.get(formula);
    if (term == null) {
      cancellationToken.throwIfCancelled();
      term =
          switch (formula) {
            case Formula.Atom(var sum, boolean strict) ->
                strict
                    ? script.term("not", createAtMostZero(sum))
                    : createAtMostZero(LinearForm.ZERO.minus(sum));
            case Formula.And(var parts) ->
                join("and", parts.stream().map(this::translate), script.term("true"));
            case Formula.Or(var parts) ->
                join("or", parts.stream().map(this::translate), script.term("false"));
          };
      translated.put(formula, term);
    }
    return term;
  }

  private Term createAtMostZero(LinearForm sum) {
    Stream<Term> products =
        new TreeMap<>(sum.getPlainTerms())
            .entrySet().stream()
                .map(entry ->
                    script.term(
                        "*", createConstant(entry.getValue()), variables.get(entry.getKey())));
    return script.term("<=", join("+", products, createZero()), createZero());
  }

  private Term join(String operator, Stream<Term> parts, Term identity) {
    Term[] all = parts.toArray(Term[]::new);
    return switch (all.length) {
      case 0 -> identity;
      case 1 -> all[0];
      default -> script.term(operator, all);
    };
  }

  private Term createConstant(BigFraction value) {
    return Rational.valueOf(value.getNumerator(), value.getDenominator()).toTerm(sort);
  }
}
