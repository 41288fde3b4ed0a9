package org.multifair.search.internal.heuristic;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;

/// The Pareto front of instances under three objectives to minimize: leaves, items and α.
public final class ParetoFront<T> {
  /// A larger instance is kept only if its α is below this multiple of a smaller one's.
  private static final double MARGIN = 0.999;

  private final Function<T, SizeAndAlpha> measure;
  private final List<T> members = new ArrayList<>();

  /// An instance's size and α.
  public record SizeAndAlpha(int leaves, int items, double alpha) {
    boolean dominates(SizeAndAlpha other) {
      boolean smaller = leaves < other.leaves || items < other.items;
      return leaves <= other.leaves
          && items <= other.items
          && alpha * (smaller ? MARGIN : 1) <= other.alpha;
    }
  }

  public ParetoFront(Function<T, SizeAndAlpha> measure) {
    this.measure = measure;
  }

  /// Adds `offered` unless a member dominates it, and removes the members that it dominates.
  public void offer(T offered) {
    SizeAndAlpha sizeAndAlpha = measure.apply(offered);
    if (members.stream().map(measure).noneMatch(member -> member.dominates(sizeAndAlpha))) {
      members.removeIf(member -> sizeAndAlpha.dominates(measure.apply(member)));
      members.add(offered);
      members.sort(Comparator.comparingDouble(member -> measure.apply(member).alpha()));
    }
  }

  /// Returns the members with α below `cutoff`, by increasing α.
  public List<T> listBelow(double cutoff) {
    return members.stream().takeWhile(member -> measure.apply(member).alpha() < cutoff).toList();
  }

  boolean hasAnyBelow(double cutoff) {
    return !members.isEmpty() && measure.apply(members.getFirst()).alpha() < cutoff;
  }
}
