package org.multifair.solver.internal.mip;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.certificate.Premise;
import org.multifair.solver.internal.certificate.Reason;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.NodePair;
import org.multifair.solver.internal.problem.Prover;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;

/// Checks a Lagrangian refutation independently of branch and cut: it sums the encoding's own rows
/// exactly, and shows that no allocation satisfies the sum. Any multipliers give a valid sum, so
/// bad ones can make the check fail, but never make it unsound.
///
/// @param notion the part of the condition whose comparisons have the multipliers
public record MultiplierAudit(Notion notion, Reason.Lagrangian multipliers) implements Prover {
  @Override
  public SearchResult decide(DecisionProblem original, Allocation hint, Budget budget) {
    DecisionProblem problem = original.withCondition(notion);
    KindTable kinds = new KindTable(problem.instance(), budget);
    LinearModel model = new LinearModel();
    CountEncoding counts =
        new CountEncoding(problem, kinds, new RowFitter(model, Integer.MAX_VALUE), budget);
    Encoding encoding = new Encoding(problem, counts);
    List<WeightedPair> pairs =
        multipliers.rows().stream().map(row -> WeightedPair.of(row, problem, kinds)).toList();
    // The multipliers are rounded to integers, after a shift that preserves about 64 bits of each.
    int bits =
        pairs.stream()
            .mapToInt(weighted -> weighted.multiplier.getDenominator().bitLength())
            .max()
            .orElse(0);
    BigInteger[] sum = new BigInteger[model.getVariables().size()];
    Arrays.fill(sum, BigInteger.ZERO);
    BigInteger bound = BigInteger.ZERO;
    for (WeightedPair weighted : pairs) {
      budget.throwIfCancelled();
      BigInteger multiplier =
          Rationals.floor(weighted.multiplier.multiply(BigInteger.ONE.shiftLeft(bits + Long.SIZE)));
      Row row = encoding.createCappedRow(weighted.pair, weighted.cap);
      for (Row.Term term : row.terms()) {
        sum[term.variable()] = sum[term.variable()].add(term.coefficient().multiply(multiplier));
      }
      bound = bound.add(row.bound().multiply(multiplier));
    }
    return counts.maximizeSum(sum).compareTo(bound) < 0
        ? new SearchResult.Refuted(SolverComponent.MULTIPLIER_AUDIT)
        : new SearchResult.Unknown();
  }

  private record WeightedPair(NodePair pair, BigFraction cap, BigFraction multiplier) {

    /// Converts `row`, a comparison cut, into a multiplier for [Encoding#createCappedRow].
    static WeightedPair of(Reason.WeightedPremise row, DecisionProblem problem, KindTable kinds) {
      Premise.ComparisonCut premise = (Premise.ComparisonCut) row.premise();
      NodePair pair = premise.pair();
      Valuation estimates = kinds.getEstimates(problem.getNotion().estimate(), pair.envier());
      // If the notion drops no good, the highest value serves as a cap without effect.
      int kindIndex =
          premise.caps().isEmpty() ? estimates.ranking()[0] : premise.caps().getFirst().kindIndex();
      BigFraction cap = kindIndex == Premise.ZERO_CAP ? BigFraction.ZERO : estimates.get(kindIndex);
      // The encoding's row is the pair's inequality times this scale.
      BigInteger scale =
          kinds
              .getDenominator(pair.envier())
              .multiply(Encoding.computeFactor(problem, kinds, pair).getDenominator())
              .multiply(cap.getDenominator());
      BigFraction multiplier = BigFraction.of(2).pow(row.exponent()).multiply(row.significand());
      return new WeightedPair(pair, cap, multiplier.divide(scale));
    }
  }
}
