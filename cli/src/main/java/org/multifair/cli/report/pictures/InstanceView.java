package org.multifair.cli.report.pictures;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.multifair.cli.text.ComparisonResult;
import org.multifair.cli.text.LimitFormatter;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Envy;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;

/// The view model of a picture or a report: an instance with an optional, evaluated allocation.
///
/// @param tightest the allocation's comparison with the minimum α, if that is finite
/// @param showAll whether to draw everything, however large
public record InstanceView(
    Instance instance,
    Optional<Allocation> allocation,
    Condition condition,
    Optional<ComparisonResult> tightest,
    List<Limit> brokenLimits,
    boolean showAll) {

  /// Evaluates `allocation`, if present, against `condition` and the limits, and returns the view.
  public static InstanceView evaluateAllocation(
      Instance instance, Optional<Allocation> allocation, Condition condition, boolean showAll) {
    return new InstanceView(
        instance,
        allocation,
        condition,
        allocation.flatMap(present -> ComparisonResult.findTightest(present, condition)),
        allocation.map(Checker::brokenLimits).orElse(List.of()),
        showAll);
  }

  public InstanceView withoutShowAll() {
    return new InstanceView(instance, allocation, condition, tightest, brokenLimits, false);
  }

  public Hierarchy getTree() {
    return instance.hierarchy();
  }

  public Optional<Envy> getTightestEnvy() {
    return tightest.map(ComparisonResult::envy);
  }

  /// Returns the allocation's minimum α; ∞ if there is no allocation or no finite α.
  public Alpha getAlpha() {
    return getTightestEnvy().map(Envy::alpha).orElse(Alpha.INFINITE);
  }

  public boolean isInTightestPair(int node) {
    return getTightestEnvy()
        .filter(pair -> pair.envier() == node || pair.rival() == node)
        .isPresent();
  }

  boolean hasBrokenLimit(int node) {
    return brokenLimits.stream().anyMatch(limit -> limit.node() == node);
  }

  /// Returns how many copies of the item of `goodIndex` are allocated to `leaf`.
  public int countHeldCopies(int leaf, int goodIndex) {
    int firstCopy = instance.firstCopy(goodIndex);
    IntStream copies = IntStream.range(firstCopy, firstCopy + instance.copies(goodIndex));
    return allocation
        .map(present -> (int) copies.filter(copy -> present.owner(copy) == leaf).count())
        .orElse(0);
  }

  /// Returns the tightest upper limit on the number of goods of `node` itself, if there is one.
  public OptionalInt getCapacity(int node) {
    return instance.limits().stream()
        .filter(limit -> limit.items() == null && limit.atMost() < Integer.MAX_VALUE)
        .filter(limit ->
            limit.node() == node || (limit.node() == Limit.EACH_LEAF && getTree().isLeaf(node)))
        .mapToInt(Limit::atMost)
        .min();
  }

  /// Returns a predicate on good indices: whether the good is forbidden to `node` or an ancestor.
  public IntPredicate getForbiddenGoods(int node) {
    Set<String> names = new HashSet<>();
    for (Limit limit : instance.limits()) {
      if (limit.forbids() && getTree().contains(limit.node(), node)) {
        names.addAll(Objects.requireNonNull(limit.items()));
      }
    }
    return goodIndex -> names.contains(getItemName(goodIndex));
  }

  public String getItemName(int goodIndex) {
    return instance.items().get(goodIndex);
  }

  /// Returns the item name of `goodIndex` with its number of copies.
  public String formatItemHeading(int goodIndex) {
    return getItemName(goodIndex) + TextFormatter.formatMultiplier(instance.copies(goodIndex));
  }

  /// Returns the instance's size, as in "9 nodes, 6 leaves, 7 items".
  public String formatSize() {
    int itemCount = instance.distinctItems().length;
    return String.join(
            ", ",
            TextFormatter.formatCount(getTree().size(), "node"),
            TextFormatter.formatCount(getTree().leafCount(), "leaf"),
            TextFormatter.formatCount(
                itemCount, TextFormatter.isChores(instance) ? "chore" : "item"))
        + (itemCount == instance.itemCount()
            ? ""
            : " in " + TextFormatter.formatCount(instance.itemCount(), "copy"));
  }

  public Optional<String> formatTightestPair() {
    return tightest.map(ComparisonResult::formatAsTightest);
  }

  /// Returns the limits in one sentence; empty if there are none.
  Optional<String> formatLimitsCaption() {
    return Optional.of(LimitFormatter.formatLimits(instance, showAll))
        .filter(limits -> !limits.isEmpty())
        .map(limits ->
            "Limits: " + TextFormatter.joinNames(limits, showAll ? limits.size() : 4, "; ") + ".");
  }
}
