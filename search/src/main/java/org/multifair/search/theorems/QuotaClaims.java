package org.multifair.search.theorems;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Algorithm;
import org.multifair.model.Estimate;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Conditions;

/// The guarantees of the quota algorithms, and their tightness; docs/results.md has the proofs. The
/// algorithms have no symbolic counterpart, so their claims are only tested.
final class QuotaClaims {
  private static final String SOURCE = "Not in the paper";

  private QuotaClaims() {}

  static List<Claim> listAll() {
    String wef = Estimate.AGNO + "-wef:1,1";
    return List.of(
        createTestedClaim(
            "quota",
            "The algorithm quota is always M[agno]-WEF(1, 1) and M[agno]-WPROP1",
            Conclusion.fair(Algorithm.QUOTA, Conditions.parse(wef + "+agno-wprop1"))),
        createTestedClaim(
            "wrr-quota",
            "The algorithm wrr-quota is always M[agno]-WEF(1, 1), and M[agno]-WEF1 if siblings"
                + " below the top level have equal weights",
            Conclusion.fair(Algorithm.WRR_QUOTA, Conditions.parse(wef))
                .and(withUnitLowerWeights(Conclusion.fair(Algorithm.WRR_QUOTA, Notion.AGNO_WEF1)))),
        new Claim(
            "only-one-one",
            "If x < 1 or y < 1, an M[agno]-WEF(x, y) allocation need not exist",
            SOURCE,
            Ruling.Status.CONFIRMED,
            new Claim.Existential(WefTightnessWitness::checkClaim)));
  }

  private static Claim createTestedClaim(String id, String statement, Conclusion conclusion) {
    Claim.Basis basis = new Claim.Universal(Hypotheses.NONE, conclusion);
    return new Claim(id, statement, SOURCE, Ruling.Status.TESTED, basis);
  }

  /// Returns `conclusion`, applied after setting all weights below the top level to 1.
  private static Conclusion withUnitLowerWeights(Conclusion conclusion) {
    return new Conclusion(
        instance ->
            conclusion
                .violationFinder
                .apply(setLowerWeightsToOne(instance))
                .map(violation -> "with the weight 1 below the top level, " + violation),
        Optional.empty());
  }

  private static Instance setLowerWeightsToOne(Instance instance) {
    Hierarchy tree = instance.hierarchy();
    List<BigFraction> weights =
        IntStream.range(0, tree.size())
            .mapToObj(node -> tree.depth(node) > 1 ? BigFraction.ONE : tree.weight(node))
            .toList();
    return Instance.of(tree.withWeights(weights), instance.utilities());
  }
}
