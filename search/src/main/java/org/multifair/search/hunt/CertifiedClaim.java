package org.multifair.search.hunt;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.multifair.instances.Newick;
import org.multifair.model.Condition;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.search.internal.cegis.ProofHeader;
import org.multifair.search.proof.RealWeights;
import org.multifair.solver.Certification;

/// The claim of a hunt's "none", as `verifier/verify_hunt.py` reads it. It is public only for the
/// command line.
public final class CertifiedClaim {

  private CertifiedClaim() {}

  /// Returns why the verifier cannot check `hunt`, or empty if it can.
  public static Optional<String> findUnsupportedReason(Hunt hunt) {
    Condition notion = hunt.condition();
    if (hunt.target() != Hunt.Target.EXISTENCE) {
      return Optional.of("the verifier covers only hunts against existence");
    }
    if (!Certification.supports(notion)) {
      return Optional.of(
          "the verifier covers only notions as text without maximin shares, and not " + notion);
    }
    if (!hunt.scope().equals(keepSupportedSettings(hunt.scope()))) {
      return Optional.of(
          "the verifier covers only real utilities, normalized or not and otherwise unrestricted,"
              + " with leaf-count, given or real weights");
    }
    return Optional.empty();
  }

  /// Copies only the settings that the claim states, so that a new setting is never ignored.
  private static Scope keepSupportedSettings(Scope scope) {
    Scope supported =
        Scope.createUnrestricted(
                scope.tree(),
                scope.maxLeaves(),
                scope.maxHeight(),
                scope.minItems(),
                scope.maxItems())
            .withDirection(scope.direction());
    supported = scope.normalized() ? supported.withNormalization() : supported;
    RealWeights realWeights = scope.realWeights();
    return realWeights == null ? supported : supported.withRealWeights(realWeights);
  }

  /// Returns the scope of `hunt` as maps, lists, integers and strings.
  ///
  /// @throws UnsupportedFeatureException if [#findUnsupportedReason] gives a reason
  public static Map<String, Object> toScopeJson(Hunt hunt) {
    Optional<String> reason = findUnsupportedReason(hunt);
    if (reason.isPresent()) {
      throw new UnsupportedFeatureException(reason.get());
    }
    Scope scope = hunt.scope();
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("weights", "leaf-count");
    if (scope.tree() == null) {
      json.put("maxLeaves", scope.maxLeaves());
      json.put("maxHeight", scope.maxHeight());
    } else {
      Hierarchy tree = Newick.parse(scope.tree());
      json.put("tree", ProofHeader.toNestedLists(tree, Hierarchy.ROOT));
      json.put(
          "weights",
          IntStream.range(1, tree.size()).mapToObj(tree::weight).map(Fractions::format).toList());
    }
    RealWeights realWeights = scope.realWeights();
    if (realWeights != null) {
      json.put("weights", "real");
      if (realWeights.maxRatio() != null) {
        json.put("maxRatio", Fractions.format(realWeights.maxRatio()));
      }
    }
    json.put("minItems", scope.minItems());
    json.put("maxItems", scope.maxItems());
    json.put("normalized", scope.normalized());
    return json;
  }
}
