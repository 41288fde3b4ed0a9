package org.multifair.search.internal.cegis;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Hierarchy;
import org.multifair.search.internal.symbolic.RatioBound;
import org.multifair.search.run.Codec;

/// The first line of a stored refutation: what it proves, and how its formulas were derived.
///
/// @param tree as [#toNestedLists] returns it
/// @param region the weights that it covers
/// @param relaxedOver a superset of `region`, whose corners the formulas use
/// @param products the corners that the variables' suffixes index, in a product relaxation
/// @param pickers the picking sequence of [SymmetryBreaking]
/// @param variableNames the variables' names, by index
public record ProofHeader(
    @JsonProperty("tree") List<?> tree,
    @JsonProperty("items") int itemCount,
    @JsonProperty("cell") List<RatioBound> region,
    @JsonProperty("relaxedOver") List<RatioBound> relaxedOver,
    @JsonProperty("products") List<Family> products,
    @JsonProperty("pickers") List<Integer> pickers,
    @JsonProperty("unknowns") List<String> variableNames) {
  /// The weight shares of the children of `parent`, at each corner of the region.
  public record Family(
      @JsonProperty("parent") int parent,
      @JsonProperty("corners") List<List<BigFraction>> corners) {}

  /// Returns the subtree of `node` as the list of its children, so a leaf is an empty list.
  public static List<?> toNestedLists(Hierarchy tree, int node) {
    return Arrays.stream(tree.children(node))
        .mapToObj(child -> toNestedLists(tree, child))
        .toList();
  }

  String toJson() {
    return Codec.write(this);
  }
}
