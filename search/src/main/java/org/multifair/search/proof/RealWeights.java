package org.multifair.search.proof;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;

/// All positive real weights.
///
/// @param maxRatio the maximum ratio between the weights of siblings; null for no bound
public record RealWeights(@JsonProperty("maxRatio") @Nullable BigFraction maxRatio) {
  public static final RealWeights ALL = new RealWeights(null);

  public RealWeights {
    if (maxRatio != null && maxRatio.compareTo(BigFraction.ONE) < 0) {
      throw new InputException(
          "maxRatio must be at least 1, but was " + Fractions.format(maxRatio));
    }
  }

  /// Returns whether the weights of `tree` satisfy `maxRatio`.
  public boolean contains(Hierarchy tree) {
    return maxRatio == null
        || IntStream.range(1, tree.size())
            .allMatch(node ->
                Arrays.stream(tree.children(tree.parent(node)))
                    .mapToObj(sibling -> tree.weight(node).divide(tree.weight(sibling)))
                    .allMatch(ratio -> ratio.compareTo(maxRatio) <= 0));
  }

  public String describe() {
    return "all positive real weights"
        + (maxRatio == null ? "" : " with siblings' ratios up to " + Fractions.format(maxRatio));
  }
}
