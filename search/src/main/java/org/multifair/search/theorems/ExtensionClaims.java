package org.multifair.search.theorems;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.multifair.algorithms.Algorithm;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;

/// The claims about chores and about a node's own utilities; docs/results.md has the proofs.
final class ExtensionClaims {
  private static final String SOURCE = "Not in the paper";

  private ExtensionClaims() {}

  static List<Claim> listAll() {
    Conclusion ownWef1 = Conclusion.fair(Algorithm.WRR_OWN, Conditions.parse("own-wef1"));
    return List.of(
        new Claim(
            "chores-mwrr",
            "For chores, MWRR in reverse is always M[pess]-WEF1",
            SOURCE,
            Ruling.Status.CONFIRMED,
            new Claim.Universal(
                Hypotheses.NONE,
                Conclusion.fair(Algorithm.MWRR, Notion.PESS_WEF1),
                Direction.CHORES)),
        new Claim(
            "own-wef1",
            "The algorithm wrr-own is always M[own]-WEF1",
            SOURCE,
            Ruling.Status.TESTED,
            new Claim.Universal(Hypotheses.NONE, withOwnRows(ownWef1))));
  }

  /// Returns `conclusion`, applied after giving most internal nodes a pseudorandom own row.
  private static Conclusion withOwnRows(Conclusion conclusion) {
    return new Conclusion(
        instance -> {
          Map<Integer, Valuation> ownRows = drawOwnRows(instance);
          return conclusion
              .violationFinder
              .apply(instance.withOwnUtilities(ownRows))
              .map(violation -> "with the own rows " + ownRows + ", " + violation);
        },
        Optional.empty());
  }

  /// Draws rows that depend only on `instance`, so that a refutation can be repeated.
  private static Map<Integer, Valuation> drawOwnRows(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    SplittableRandom random = new SplittableRandom(instance.toString().hashCode());
    Map<Integer, Valuation> ownRows = new TreeMap<>();
    for (int node = 1; node < tree.size(); node++) {
      if (!tree.isLeaf(node) && random.nextInt(4) > 0) {
        long range = 1L << random.nextInt(1, 9);
        ownRows.put(node, Valuation.of(random.longs(instance.itemCount(), 0, range).toArray(), 1));
      }
    }
    return ownRows;
  }
}
