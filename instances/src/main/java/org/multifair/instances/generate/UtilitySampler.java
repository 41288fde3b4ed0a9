package org.multifair.instances.generate;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Hierarchy;
import org.multifair.model.Valuation;

/// Propagates preference states down a tree, and rounds the leaves' utilities to multiples of
/// 10^-6.
final class UtilitySampler {
  private static final long DENOMINATOR = 1_000_000;
  private static final int MAX_DRAWS = 1000;

  private UtilitySampler() {}

  /// Draws every leaf's utilities; empty if `normalized` and some leaf draws only zeros.
  static Optional<List<Valuation>> drawRows(
      Hierarchy tree, PreferenceState root, Valuations valuations, boolean normalized) {
    List<Valuation> rows = new ArrayList<>(tree.leafCount());
    Deque<PreferenceState> ancestors = new ArrayDeque<>();
    for (int node = 0; node < tree.size(); ) {
      int parent = tree.parent(node);
      Supplier<PreferenceState> stateSupplier = () -> root;
      if (node != Hierarchy.ROOT) {
        // The last child pops its parent's state, so a comb needs two states at any depth.
        PreferenceState parentState =
            tree.end(node) == tree.end(parent) ? ancestors.pop() : ancestors.element();
        stateSupplier = () -> parentState.drawChild(parent == Hierarchy.ROOT);
      }
      if (valuations.copiesPrevious(tree, node)) {
        rows.addAll(Collections.nCopies(tree.leafCount(node), rows.get(rows.size() - 1)));
        node = tree.end(node);
        continue;
      }
      if (tree.isLeaf(node)) {
        Valuation row =
            normalized
                ? drawNormalizedRow(stateSupplier)
                : roundDown(stateSupplier.get().drawUtilities());
        if (row == null) {
          return Optional.empty();
        }
        rows.add(row);
      } else {
        ancestors.push(stateSupplier.get());
      }
      node++;
    }
    return Optional.of(rows);
  }

  private static Valuation roundDown(double[] values) {
    long[] numerators = new long[values.length];
    for (int item = 0; item < numerators.length; item++) {
      numerators[item] = (long) (values[item] * DENOMINATOR);
    }
    return Valuation.of(numerators, DENOMINATOR);
  }

  /// Draws a row that sums to 1; null if all `MAX_DRAWS` draws are zero.
  private static @Nullable Valuation drawNormalizedRow(Supplier<PreferenceState> stateSupplier) {
    for (int draw = 0; draw < MAX_DRAWS; draw++) {
      double[] values = stateSupplier.get().drawUtilities();
      double total = 0;
      for (double value : values) {
        total += value;
      }
      if (values.length == 0 || total > 0) {
        return normalize(values, total);
      }
    }
    return null;
  }

  /// Divides `values` by `total`. Rounding the prefix sums keeps the sum at 1 and zeros at 0.
  private static Valuation normalize(double[] values, double total) {
    long[] numerators = new long[values.length];
    double sum = 0;
    long previousPrefix = 0;
    for (int item = 0; item < numerators.length; item++) {
      sum += values[item];
      long roundedPrefix = (long) (sum / total * DENOMINATOR + 0.5);
      numerators[item] = roundedPrefix - previousPrefix;
      previousPrefix = roundedPrefix;
    }
    return Valuation.of(numerators, DENOMINATOR);
  }
}
