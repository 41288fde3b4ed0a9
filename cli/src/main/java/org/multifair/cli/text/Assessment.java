package org.multifair.cli.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Limit;
import org.multifair.model.conditions.Conditions;

/// The result of checking an allocation against its instance's limits and a condition.
///
/// @param alpha the minimum α of the condition's comparisons
/// @param dominating an allocation that Pareto-dominates it; searched only if `condition` needs it
/// @param isParetoSearchFinished false if that search was cancelled
public record Assessment(
    Allocation allocation,
    Condition condition,
    Alpha alpha,
    List<Limit> brokenLimits,
    Optional<Allocation> dominating,
    boolean isParetoSearchFinished) {
  public static final String SHARE_TIMEOUT_MESSAGE =
      "the time ran out in the search for a maximin share";

  private static final int MAX_LIST_LINES = 10;

  /// Checks `allocation`. Returns empty if the search for a maximin share was cancelled, so that
  /// even α is unknown.
  ///
  /// @param tokenSupplier called only if `condition` needs a search: for maximin shares or Pareto
  ///   optimality
  public static Optional<Assessment> compute(
      Allocation allocation, Condition condition, Supplier<CancellationToken> tokenSupplier) {
    boolean hasMaximinShares =
        Conditions.hasMaximinShares(condition, allocation.instance().hierarchy());
    CancellationToken cancellationToken =
        hasMaximinShares || condition.needsParetoOptimality()
            ? tokenSupplier.get()
            : CancellationToken.NONE;
    try {
      CancellationToken alphaToken = hasMaximinShares ? cancellationToken : CancellationToken.NONE;
      Alpha alpha = Checker.alpha(allocation, condition, alphaToken);
      return Optional.of(computeWithAlpha(allocation, condition, alpha, cancellationToken));
    } catch (CancellationException _) {
      return Optional.empty();
    }
  }

  private static Assessment computeWithAlpha(
      Allocation allocation,
      Condition condition,
      Alpha alpha,
      CancellationToken cancellationToken) {
    List<Limit> brokenLimits = Checker.brokenLimits(allocation);
    try {
      Optional<Allocation> dominating =
          condition.needsParetoOptimality()
              ? Conditions.findDominatingAllocation(allocation, cancellationToken)
              : Optional.empty();
      return new Assessment(allocation, condition, alpha, brokenLimits, dominating, true);
    } catch (CancellationException _) {
      return new Assessment(allocation, condition, alpha, brokenLimits, Optional.empty(), false);
    }
  }

  /// Returns whether all checks pass; empty if that depends on a cancelled Pareto search.
  public Optional<Boolean> isAccepted() {
    boolean fails = !alpha.isFair() || !brokenLimits.isEmpty() || dominating.isPresent();
    return fails || isParetoSearchFinished ? Optional.of(!fails) : Optional.empty();
  }

  /// Returns whether the allocation is Pareto optimal; empty if that is not required or is unknown.
  public Optional<Boolean> isParetoOptimal() {
    return Optional.of(dominating.isEmpty())
        .filter(_ -> isParetoSearchFinished && condition.needsParetoOptimality());
  }

  /// Returns the verdict, then each broken limit, then a line if the allocation is partial.
  public List<String> formatLines(boolean showAll) {
    List<String> lines = new ArrayList<>();
    if (brokenLimits.isEmpty()) {
      String verdict =
          isAccepted().map(isAccepted -> isAccepted ? "Fair" : "Unfair").orElse("Unknown");
      lines.add(verdict + ": the allocation is " + formatFairness(false) + ".");
    } else {
      lines.add(
          "Not allowed: the allocation breaks "
              + TextFormatter.formatCount(brokenLimits.size(), "limit")
              + ".");
      lines.addAll(
          TextFormatter.formatList(
              brokenLimits,
              getMaxListLines(showAll),
              limit -> LimitFormatter.formatViolation(allocation, limit)));
      lines.add("Limits apart, it is " + formatFairness(false) + ".");
    }
    formatUnallocated(allocation)
        .ifPresent(unallocated -> lines.add("It is partial, with " + unallocated + "."));
    return lines;
  }

  /// Returns the phrase that follows "the allocation is", as in "not `M[agno]-WEF1`; α = 9/10".
  ///
  /// @param useColon whether a colon precedes the α, for a sentence that has none yet
  public String formatFairness(boolean useColon) {
    String paretoText =
        isParetoOptimal()
            .map(this::formatParetoStatus)
            .orElse("not known to be Pareto optimal, because the search ended early");
    List<Condition> parts = ComparisonResult.getPartsWithAlpha(condition);
    if (parts.isEmpty()) {
      return paretoText;
    }
    Function<Boolean, String> formatTitles =
        satisfied ->
            parts.stream()
                .filter(part ->
                    satisfied
                        == (parts.size() == 1 ? alpha.isFair() : Checker.isFair(allocation, part)))
                .map(part -> (satisfied ? "" : "not ") + part.title())
                .collect(Collectors.joining(" and "));
    String satisfied = formatTitles.apply(true);
    String prefix;
    if (alpha.isFair()) {
      prefix = satisfied + (useColon ? ":" : ", with");
    } else {
      prefix =
          (satisfied.isEmpty() ? "" : satisfied + " but ")
              + formatTitles.apply(false)
              + (useColon ? ":" : ";");
    }
    return prefix
        + " α = "
        + TextFormatter.formatExactAlpha(alpha)
        + (condition.needsParetoOptimality() ? ". It is " + paretoText : "");
  }

  private String formatParetoStatus(boolean isUndominated) {
    if (!isUndominated) {
      return "not Pareto optimal";
    }
    return brokenLimits.isEmpty()
        ? "Pareto optimal"
        : "dominated by no allocation within the limits";
  }

  /// Returns lines on the leaves that gain in the dominating allocation; none if there is none.
  public List<String> formatParetoGains(boolean showAll) {
    if (dominating.isEmpty()) {
      return List.of();
    }
    Allocation improvement = dominating.get();
    Hierarchy tree = allocation.instance().hierarchy();
    List<Integer> gainingLeaves =
        Arrays.stream(tree.leaves())
            .filter(leaf ->
                allocation
                        .instance()
                        .direction()
                        .compare(improvement.value(leaf), allocation.value(leaf))
                    > 0)
            .boxed()
            .toList();
    List<String> lines = new ArrayList<>();
    lines.add("Another allocation dominates it: no leaf loses, and");
    lines.addAll(
        TextFormatter.formatList(
            gainingLeaves,
            getMaxListLines(showAll),
            leaf ->
                "%s %s %s instead of %s"
                    .formatted(
                        TextFormatter.formatNode(tree, leaf),
                        TextFormatter.isChores(allocation.instance()) ? "bears" : "gets",
                        TextFormatter.formatNumber(improvement.value(leaf)),
                        TextFormatter.formatNumber(allocation.value(leaf)))));
    return lines;
  }

  /// Returns a phrase such as "3 items left at the root"; empty if `allocation` is complete.
  public static Optional<String> formatUnallocated(Allocation allocation) {
    long unallocatedCount =
        Arrays.stream(allocation.owners()).filter(owner -> owner == Allocation.NOBODY).count();
    return unallocatedCount == 0
        ? Optional.empty()
        : Optional.of(TextFormatter.formatCount(unallocatedCount, "item") + " left at the root");
  }

  public static int getMaxListLines(boolean showAll) {
    return showAll ? Integer.MAX_VALUE : MAX_LIST_LINES;
  }
}
