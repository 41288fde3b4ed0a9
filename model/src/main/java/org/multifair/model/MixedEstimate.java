package org.multifair.model;

import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;

/// A named linear combination of basic estimates, taken item by item at each node.
public record MixedEstimate(String name, Map<Estimate, BigFraction> factors) implements Estimator {
  public MixedEstimate {
    if (factors.isEmpty() || factors.values().stream().anyMatch(factor -> factor.signum() <= 0)) {
      throw new InputException("factors must be positive and not empty, but were " + factors);
    }
    factors = Collections.unmodifiableMap(new EnumMap<>(factors));
  }

  @Override
  public Valuation of(Instance instance, int node) {
    return combine(factors.keySet().stream().map(estimate -> estimate.of(instance, node)));
  }

  @Override
  public List<Valuation> ofAll(Instance instance, CancellationToken cancellationToken) {
    List<List<Valuation>> tables =
        factors.keySet().stream()
            .map(estimate -> estimate.ofAll(instance, cancellationToken))
            .toList();
    return IntStream.range(0, instance.hierarchy().size())
        .mapToObj(node -> combine(tables.stream().map(table -> table.get(node))))
        .toList();
  }

  private Valuation combine(Stream<Valuation> rows) {
    return Aggregation.MEAN.foldScaled(rows.toList(), List.copyOf(factors.values()));
  }

  @Override
  public double[][] approximateAll(
      Hierarchy tree,
      Direction direction,
      IntToDoubleFunction weights,
      IntFunction<double @Nullable []> rows) {
    double[][] sums = new double[tree.size()][];
    factors.forEach((estimate, factor) -> {
      double[][] table = estimate.approximateAll(tree, direction, weights, rows);
      for (int node = 0; node < sums.length; node++) {
        sums[node] = sums[node] == null ? new double[table[node].length] : sums[node];
        Aggregation.MEAN.fold(sums[node], table[node], factor.doubleValue(), false);
      }
    });
    return sums;
  }

  /// Returns the right-hand side of its definition, such as `1/2 * pess + 1/2 * opt`.
  public String formatFactors() {
    return factors.entrySet().stream()
        .map(entry -> Fractions.format(entry.getValue()) + " * " + entry.getKey())
        .collect(Collectors.joining(" + "));
  }

  @Override
  public String toString() {
    return name;
  }
}
