package org.multifair.search.theorems;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.search.internal.enumeration.CommonValuations;
import org.multifair.search.internal.enumeration.InstanceEdits;

/// The instances that a universal claim is about.
public record Hypotheses(
    Valuations valuations, boolean leafCountWeights, boolean normalized, int maxHeight) {
  /// Every instance.
  public static final Hypotheses NONE =
      new Hypotheses(Valuations.GENERAL, false, false, Integer.MAX_VALUE);

  public Hypotheses {
    if (maxHeight < 1) {
      throw new InputException("maxHeight must be at least 1, but was " + maxHeight);
    }
  }

  public Hypotheses withValuations(Valuations newValuations) {
    return new Hypotheses(newValuations, leafCountWeights, normalized, maxHeight);
  }

  public Hypotheses withLeafCountWeights() {
    return new Hypotheses(valuations, true, normalized, maxHeight);
  }

  public Hypotheses withNormalization() {
    return new Hypotheses(valuations, leafCountWeights, true, maxHeight);
  }

  public Hypotheses withMaxHeight(int height) {
    return new Hypotheses(valuations, leafCountWeights, normalized, height);
  }

  /// Returns the instance of `tree` and `rows`, adjusted to meet these hypotheses except for the
  /// height. Returns empty if it cannot be normalized.
  Optional<Instance> createInstance(Hierarchy tree, List<Valuation> rows) {
    List<Valuation> shared =
        Arrays.stream(tree.leaves())
            .mapToObj(leaf ->
                rows.get(
                    tree.leafIndex(CommonValuations.findRepresentative(tree, leaf, valuations))))
            .toList();
    if (normalized && shared.stream().anyMatch(row -> row.total().signum() == 0)) {
      return Optional.empty();
    }
    Instance instance = Instance.of(leafCountWeights ? tree.withLeafCountWeights() : tree, shared);
    return Optional.of(
        InstanceEdits.scaleToIntegers(normalized ? instance.normalized() : instance));
  }
}
