package org.multifair.search.internal.smt;

import de.uni_freiburg.informatik.ultimate.logic.Annotation;
import de.uni_freiburg.informatik.ultimate.logic.ApplicationTerm;
import de.uni_freiburg.informatik.ultimate.logic.NoopScript;
import de.uni_freiburg.informatik.ultimate.logic.Term;
import de.uni_freiburg.informatik.ultimate.smtinterpol.proof.MinimalProofChecker;
import de.uni_freiburg.informatik.ultimate.smtinterpol.proof.ProofLiteral;
import de.uni_freiburg.informatik.ultimate.smtinterpol.proof.ProofRules;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;
import org.multifair.model.math.Rationals;
import org.multifair.search.internal.cdcl.Inference;
import org.multifair.search.internal.symbolic.Formula;

/// Verifies a CDCL refutation with SMTInterpol's proof checker; SMTInterpol could take hours to
/// find such a proof itself.
///
/// The checker gets one step at a time, to bound memory. Each premise is a hole, filled only with a
/// clause that the checker has derived itself, so an invalid step cannot pass.
final class SmtInterpolReplay {
  private final Assertions script = new Assertions();
  private final ErrorFlagLogger errors = new ErrorFlagLogger();
  private final IdentityHashMap<Inference, ProofLiteral[]> derived = new IdentityHashMap<>();
  private final SmtTerms terms;
  private final ProofRules rules;
  private final MinimalProofChecker checker;

  /// The minimal script that the checker needs: a list of assertions.
  private static final class Assertions extends NoopScript {
    private final List<Term> all = new ArrayList<>();

    @Override
    public LBool assertTerm(Term term) {
      all.add(term);
      return LBool.UNKNOWN;
    }

    @Override
    public Term[] getAssertions() {
      return all.toArray(Term[]::new);
    }
  }

  private SmtInterpolReplay(Query query, CancellationToken cancellationToken) {
    terms = new SmtTerms(script, query.names().size(), query.maxValue(), cancellationToken);
    query.assertions().forEach(formula -> script.assertTerm(terms.translate(formula)));
    rules = new ProofRules(script.getTheory());
    checker = new MinimalProofChecker(script, errors);
  }

  /// Checks that the proof ending in `lastStep` derives the empty clause from `query`.
  ///
  /// @return false on timeout
  /// @throws DefectException if the checker rejects the proof
  static boolean confirmRefutation(
      Query query, Inference lastStep, CancellationToken cancellationToken) {
    try {
      if (!new SmtInterpolReplay(query, cancellationToken)
          .isRefutation(lastStep, cancellationToken)) {
        throw new DefectException(
            "SMTInterpol's checker rejects the proof of:\n" + query.toSmtLib());
      }
      return true;
    } catch (CancellationException _) {
      return false;
    }
  }

  private boolean isRefutation(Inference lastStep, CancellationToken cancellationToken) {
    Deque<Inference> stack = new ArrayDeque<>(List.of(lastStep));
    while (!stack.isEmpty() && !errors.hasError()) {
      cancellationToken.throwIfCancelled();
      Inference step = stack.element();
      int previousSize = stack.size();
      if (step instanceof Inference.Resolution(var premises)) {
        premises.stream().filter(each -> !derived.containsKey(each)).forEach(stack::push);
      }
      if (stack.size() == previousSize) {
        derived.computeIfAbsent(
            stack.pop(), ready -> checker.getProvedClause(translateStep(ready)));
      }
    }
    return !errors.hasError() && getDerivedClause(lastStep).length == 0;
  }

  private ProofLiteral[] getDerivedClause(Inference step) {
    return Objects.requireNonNull(derived.get(step));
  }

  private Term translateStep(Inference step) {
    return switch (step) {
      case Inference.Assertion(Formula formula) ->
          eliminateNegations(rules.asserted(terms.translate(formula)), List.of(formula));
      case Inference.AndElimination(var whole, int position) ->
          eliminateNegations(
              rules.andElim(position, terms.translate(whole)),
              List.of(whole.parts().get(position)));
      case Inference.OrElimination(var whole) ->
          whole.parts().isEmpty()
              ? rules.falseElim()
              : eliminateNegations(rules.orElim(terms.translate(whole)), whole.parts());
      case Inference.Farkas sum -> translateFarkas(sum);
      case Inference.Resolution(var premises) -> translateResolution(premises);
    };
  }

  /// Turns each strict atom in `literals`, which is a "not" term, into a negative literal.
  private Term eliminateNegations(Term proof, List<Formula> literals) {
    Term result = proof;
    for (Formula literal : literals) {
      if (literal instanceof Formula.Atom atom && atom.strict()) {
        result =
            rules.resolutionRule(
                terms.translate(atom), result, rules.notElim(terms.translate(atom)));
      }
    }
    return result;
  }

  private Term translateFarkas(Inference.Farkas sum) {
    List<Term> rows = new ArrayList<>();
    List<BigInteger> multipliers = new ArrayList<>(sum.multipliers());
    Map<Term, Term> sources = new HashMap<>();
    Map<Integer, BigFraction> total = new TreeMap<>();
    for (int index = 0; index < multipliers.size(); index++) {
      Formula.Atom atom = sum.atoms().get(index);
      BigInteger multiplier = multipliers.get(index);
      atom.sum()
          .getPlainTerms()
          .forEach((variable, coefficient) ->
              total.merge(variable, coefficient.multiply(multiplier), BigFraction::add));
      if (atom.strict()) {
        Term left = getFirstArgument(getFirstArgument(terms.translate(atom)));
        rows.add(script.term("<", terms.createZero(), left));
        sources.put(rows.get(index), rules.total(left, terms.createZero()));
      } else {
        rows.add(terms.translate(atom));
      }
    }
    // The checker requires exact cancellation, so sign constraints absorb the residuals.
    total.forEach((variable, residual) -> {
      if (residual.signum() != 0) {
        rows.add(terms.createSignConstraint(variable));
        // The residual is an integer, as all coefficients and multipliers are.
        multipliers.add(Rationals.floor(residual.negate()));
        sources.put(
            terms.createSignConstraint(variable),
            rules.asserted(terms.createSignConstraint(variable)));
      }
    });
    Term proof = rules.farkas(rows.toArray(Term[]::new), multipliers.toArray(BigInteger[]::new));
    for (Term row : rows) {
      Term source = sources.get(row);
      proof = source == null ? proof : rules.resolutionRule(row, source, proof);
    }
    return proof;
  }

  private static Term getFirstArgument(Term term) {
    return ((ApplicationTerm) term).getParameters()[0];
  }

  private Term translateResolution(List<Inference> premises) {
    ProofLiteral[] last = getDerivedClause(premises.getLast());
    Set<ProofLiteral> resolvent = new HashSet<>(List.of(last));
    Term proof = createHole(last);
    for (int index = premises.size() - 2; index >= 0; index--) {
      ProofLiteral[] premise = getDerivedClause(premises.get(index));
      for (ProofLiteral pivot : premise) {
        if (resolvent.remove(pivot.negate())) {
          resolvent.addAll(List.of(premise));
          resolvent.remove(pivot);
          proof =
              pivot.getPolarity()
                  ? rules.resolutionRule(pivot.getAtom(), createHole(premise), proof)
                  : rules.resolutionRule(pivot.getAtom(), proof, createHole(premise));
          break;
        }
      }
    }
    return proof;
  }

  private Term createHole(ProofLiteral[] clause) {
    return rules.oracle(clause, new Annotation[0]);
  }
}
