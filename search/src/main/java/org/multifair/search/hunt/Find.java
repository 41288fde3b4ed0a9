package org.multifair.search.hunt;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Alpha;
import org.multifair.model.Instance;
import org.multifair.search.internal.heuristic.ParetoFront;

/// A counterexample, verified by the exact checker.
///
/// @param alpha the algorithm's α on it, or for non-existence the best α
/// @param engines for non-existence, the engines that proved it: two for a hunt's answer
/// @param smaller in a worst-case hunt, the worst counterexamples with fewer leaves or items, by
///   decreasing α
public record Find(
    @JsonProperty("instance") Instance instance,
    @JsonProperty("alpha") Alpha alpha,
    @JsonProperty("engines") List<String> engines,
    @JsonProperty("smaller") List<Find> smaller) {
  public Find(Instance instance, Alpha alpha, List<String> engines, @Nullable List<Find> smaller) {
    this.instance = instance;
    this.alpha = alpha;
    this.engines = List.copyOf(engines);
    // Absent from journals of release 0.1.0.
    this.smaller = smaller == null ? List.of() : List.copyOf(smaller);
  }

  public Find(Instance instance, Alpha alpha, List<String> engines) {
    this(instance, alpha, engines, List.of());
  }

  /// Returns the counterexample with the lowest α and then the smallest size, with the Pareto front
  /// of the others as its [#smaller].
  static Optional<Find> mergeWorst(List<Find> counterexamples) {
    ParetoFront<Find> front = new ParetoFront<>(Find::getSizeAndAlpha);
    counterexamples.stream()
        .flatMap(each -> Stream.concat(Stream.of(each), each.smaller.stream()))
        .forEach(each -> front.offer(each.withSmaller(List.of())));
    Comparator<Find> byAlpha = Comparator.comparing(Find::alpha);
    return counterexamples.stream()
        .min(
            byAlpha
                .thenComparingInt(each -> each.getSizeAndAlpha().leaves())
                .thenComparingInt(each -> each.getSizeAndAlpha().items()))
        .map(worst ->
            worst.withSmaller(
                front.listBelow(Double.POSITIVE_INFINITY).stream()
                    .filter(worst::isWorseThan)
                    .sorted(byAlpha.reversed())
                    .toList()));
  }

  private Find withSmaller(List<Find> others) {
    return new Find(instance, alpha, engines, others);
  }

  private ParetoFront.SizeAndAlpha getSizeAndAlpha() {
    return new ParetoFront.SizeAndAlpha(
        instance.hierarchy().leafCount(), instance.itemCount(), alpha.doubleValue());
  }

  /// Returns whether this has a lower α than `other`, or `other` is null.
  boolean isWorseThan(@Nullable Find other) {
    return other == null || !alpha.isAtLeast(other.alpha);
  }
}
