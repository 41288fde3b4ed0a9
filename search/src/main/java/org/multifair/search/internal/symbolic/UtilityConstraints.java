package org.multifair.search.internal.symbolic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.enumeration.InstanceEdits;

/// Encodes the restrictions on utilities that sharing variables cannot express, and adds the
/// auxiliary variables that they need to `symbolic`.
record UtilityConstraints(SymbolicInstance symbolic) {
  /// Returns the constraints for the pattern's `maxColumns` and for `utilityClass`.
  List<Formula> encode(UtilityClass utilityClass) {
    EqualityPattern pattern = symbolic.getPattern();
    List<Formula> constraints = new ArrayList<>();
    if (pattern.maxColumns() < pattern.countItemKinds()) {
      constraints.addAll(encodeMaxColumns(pattern));
    }
    List<LinearForm> utilities =
        Arrays.stream(symbolic.getTree().leaves())
            .boxed()
            .flatMap(leaf ->
                IntStream.range(0, symbolic.getItemCount())
                    .mapToObj(itemIndex -> symbolic.getUtility(leaf, itemIndex)))
            .distinct()
            .toList();
    if (utilityClass == UtilityClass.POSITIVE || utilityClass == UtilityClass.BIVALUED) {
      utilities.forEach(utility -> constraints.add(utility.greaterThan(LinearForm.ZERO)));
    }
    if (utilityClass == UtilityClass.BINARY || utilityClass == UtilityClass.BIVALUED) {
      // Formulas are homogeneous, so even the binary utility 1 is a variable.
      LinearForm high = createLevel("high", true);
      LinearForm low =
          utilityClass == UtilityClass.BINARY ? LinearForm.ZERO : createLevel("low", false);
      utilities.forEach(
          utility -> constraints.add(Formula.or(utility.equalTo(low), utility.equalTo(high))));
    }
    if (utilityClass == UtilityClass.ORDERED) {
      for (int first = 0; first < symbolic.getItemCount(); first++) {
        for (int second = 0; second < first; second++) {
          constraints.add(
              Formula.or(encodeDominance(first, second), encodeDominance(second, first)));
        }
      }
    }
    return constraints;
  }

  /// Creates the variable for the highest or the lowest utility of the instance.
  private LinearForm createLevel(String name, boolean isHighest) {
    return symbolic.createVariable(
        name,
        Hierarchy.ROOT,
        0,
        instance -> {
          var utilities = InstanceEdits.listUtilities(instance);
          return isHighest ? Collections.max(utilities) : Collections.min(utilities);
        });
  }

  /// Encodes that every leaf values the item `better` at least as much as the item `worse`.
  private Formula encodeDominance(int better, int worse) {
    return Formula.allOf(
        Arrays.stream(symbolic.getTree().leaves())
            .mapToObj(leaf ->
                symbolic.getUtility(leaf, better).atLeast(symbolic.getUtility(leaf, worse))));
  }

  /// Constrains each item's column to equal one of `maxColumns` columns of auxiliary variables.
  private List<Formula> encodeMaxColumns(EqualityPattern pattern) {
    int[] nodes = symbolic.getRowNodes();
    int leafCount = symbolic.getTree().leafCount();
    int[] rows =
        IntStream.range(0, nodes.length)
            .filter(row -> row >= leafCount || pattern.findFirstEqualLeaf(row) == row)
            .toArray();
    List<List<LinearForm>> columns = new ArrayList<>(List.of(getColumn(rows, 0)));
    while (columns.size() < pattern.maxColumns()) {
      int kindIndex = columns.size();
      columns.add(
          Arrays.stream(rows)
              .mapToObj(row ->
                  symbolic.createVariable(
                      "kind",
                      nodes[row],
                      kindIndex,
                      instance -> getDistinctColumn(instance, kindIndex).get(row)))
              .toList());
    }
    List<Formula> constraints = new ArrayList<>();
    for (int itemIndex = 1; itemIndex < symbolic.getItemCount(); itemIndex++) {
      List<LinearForm> own = getColumn(rows, itemIndex);
      constraints.add(
          Formula.anyOf(
              columns.stream().limit(itemIndex + 1L).map(column -> encodeEqual(column, own))));
    }
    return constraints;
  }

  private List<LinearForm> getColumn(int[] rows, int itemIndex) {
    int[] nodes = symbolic.getRowNodes();
    return Arrays.stream(rows).mapToObj(row -> symbolic.getUtility(nodes[row], itemIndex)).toList();
  }

  private static Formula encodeEqual(List<LinearForm> first, List<LinearForm> second) {
    return Formula.allOf(
        IntStream.range(0, first.size()).mapToObj(row -> first.get(row).equalTo(second.get(row))));
  }

  private static Valuation getDistinctColumn(Instance instance, int kindIndex) {
    List<Valuation> columns = EqualityPattern.getColumns(instance).stream().distinct().toList();
    return columns.get(Math.min(kindIndex, columns.size() - 1));
  }
}
