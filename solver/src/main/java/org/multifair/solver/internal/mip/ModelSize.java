package org.multifair.solver.internal.mip;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.multifair.model.Amount;
import org.multifair.model.Comparison;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Valuation;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.TooLargeException;

/// Counts an encoding's terms without building it, so that an oversized one is rejected at once.
final class ModelSize {
  private final KindTable kinds;
  private final Hierarchy tree;
  private final boolean hasValueVariables;
  private final IdentityHashMap<Valuation, Profile> profiles = new IdentityHashMap<>();

  /// The number of kinds with a positive value in a row, and of distinct positive values.
  private record Profile(long positiveCount, long levelCount) {}

  private ModelSize(DecisionProblem problem, KindTable kinds, boolean hasValueVariables) {
    this.kinds = kinds;
    this.hasValueVariables = hasValueVariables;
    tree = problem.getTree();
  }

  /// Throws [TooLargeException] if the rows of all comparisons would not fit in memory.
  static void checkTermCount(DecisionProblem problem, KindTable kinds, boolean hasValueVariables) {
    ModelSize size = new ModelSize(problem, kinds, hasValueVariables);
    long termCount = 0;
    for (int node = 1; node < size.tree.size(); node++) {
      for (Comparison comparison : problem.getComparisons(node)) {
        for (Comparison.Inequality inequality : comparison.alternatives()) {
          termCount += 1 + size.countTerms(inequality.own()) + size.countTerms(inequality.due());
        }
      }
      TooLargeException.checkTermCount(termCount);
    }
  }

  private long countTerms(Amount amount) {
    return amount.terms().stream()
        .mapToLong(term ->
            switch (term.goods()) {
              case Goods.Received received -> countTerms(received);
              case Goods.Estimated estimated -> countTerms(estimated, term);
              case Goods.MaximinShare share ->
                  throw DecisionProblem.createUnexpectedShareException(share);
            })
        .sum();
  }

  private long countTerms(Goods.Received goods) {
    return hasValueVariables
        ? 0
        : Arrays.stream(tree.leaves(goods.holder()))
            .mapToLong(leaf -> getProfile(kinds.getUtilities(leaf)).positiveCount())
            .sum();
  }

  private long countTerms(Goods.Estimated goods, Amount.Term term) {
    Profile profile = getProfile(kinds.getEstimates(goods.estimate(), goods.judge()));
    // Each level has a variable that occurs in three rows, one of which lists its kinds.
    long extremeTerms = term.count() > 0 ? profile.positiveCount() + 3 * profile.levelCount() : 0;
    return extremeTerms + (term.part().dropsSelected() ? profile.positiveCount() : 0);
  }

  private Profile getProfile(Valuation row) {
    return profiles.computeIfAbsent(
        row,
        _ -> {
          List<BigInteger> positive =
              IntStream.range(0, row.size())
                  .mapToObj(row::numerator)
                  .filter(numerator -> numerator.signum() > 0)
                  .toList();
          return new Profile(positive.size(), new HashSet<>(positive).size());
        });
  }
}
