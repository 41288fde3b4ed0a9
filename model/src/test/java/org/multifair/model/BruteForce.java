package org.multifair.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;

/// The test oracle: enumerates the paper's definitions, sharing no arithmetic with the product.
public final class BruteForce {
  private final Instance instance;
  private final Hierarchy tree;
  private final boolean isChores;
  private final Map<List<Object>, BigFraction> estimateCache = new HashMap<>();
  private final Map<List<Object>, BigFraction> shareCache = new HashMap<>();
  private final Set<List<BigFraction>> feasibleProfiles = new HashSet<>();

  public BruteForce(Instance instance) {
    this.instance = instance;
    this.tree = instance.hierarchy();
    isChores = instance.direction() == Direction.CHORES;
  }

  /// Returns every complete allocation within the limits.
  public Stream<Allocation> enumerateAllocations() {
    return enumerateWithOwners(tree.leaves());
  }

  /// Returns every allocation within the limits, partial or complete.
  public Stream<Allocation> enumeratePartialAllocations() {
    return enumerateWithOwners(
        IntStream.concat(IntStream.of(Allocation.NOBODY), IntStream.of(tree.leaves())).toArray());
  }

  private Stream<Allocation> enumerateWithOwners(int[] owners) {
    return enumerateAssignments(owners, instance.itemCount())
        .map(a -> Allocation.of(instance, a))
        .filter(this::satisfiesLimits);
  }

  public boolean satisfiesLimits(Allocation allocation) {
    return satisfiesLimits(allocation, true);
  }

  public boolean satisfiesUpperLimits(Allocation allocation) {
    return satisfiesLimits(allocation, false);
  }

  private boolean satisfiesLimits(Allocation allocation, boolean withLowerBounds) {
    for (Limit limit : instance.limits()) {
      for (int node = 0; node < tree.size(); node++) {
        if (limit.node() == Limit.EACH_LEAF ? tree.isLeaf(node) : limit.node() == node) {
          long load =
              getBundle(allocation, node).stream()
                  .map(instance.items()::get)
                  .filter(name -> limit.items() == null || limit.items().contains(name))
                  .mapToLong(name -> limit.credits().getOrDefault(name, 1))
                  .sum();
          if ((limit.atMost() < Integer.MAX_VALUE && load > limit.atMost())
              || (withLowerBounds && load < limit.atLeast())) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /// Returns the feasible complete allocations; with `po` in `condition`, the Pareto optimal ones.
  public Stream<Allocation> enumerateCandidates(String condition) {
    return enumerateAllocations()
        .filter(a -> !List.of(condition.split("\\+")).contains("po") || isParetoOptimal(a));
  }

  public boolean isParetoOptimal(Allocation allocation) {
    if (feasibleProfiles.isEmpty()) {
      enumerateAllocations().map(this::computeUtilityProfile).forEach(feasibleProfiles::add);
    }
    List<BigFraction> own = computeUtilityProfile(allocation);
    return feasibleProfiles.stream()
        .noneMatch(other ->
            !other.equals(own)
                && IntStream.range(0, own.size())
                    .allMatch(i -> (isChores ? -1 : 1) * other.get(i).compareTo(own.get(i)) >= 0));
  }

  private List<BigFraction> computeUtilityProfile(Allocation allocation) {
    return IntStream.of(tree.leaves()).mapToObj(leaf -> computeValue(allocation, leaf)).toList();
  }

  /// Returns the α under a `condition` name, such as `opt-wef:1,1+leaves-ef1`.
  public Alpha computeAlpha(Allocation allocation, String condition) {
    Alpha minAlpha = Alpha.INFINITE;
    for (String part : condition.split("\\+")) {
      String[] segments = part.split("-");
      for (int j = 1; j < tree.size() && !part.matches("po|any"); j++) {
        minAlpha =
            minAlpha.min(
                segments[0].equals("leaves")
                    ? computeLeafAlpha(allocation, segments[1], j)
                    : computeNodeAlpha(
                        allocation,
                        Stream.of(Estimate.values())
                            .filter(estimate -> estimate.toString().equals(segments[0]))
                            .findFirst()
                            .orElseThrow(),
                        segments[1],
                        j));
      }
    }
    return minAlpha;
  }

  private Alpha computeLeafAlpha(Allocation allocation, String rule, int j) {
    Alpha minAlpha = Alpha.INFINITE;
    for (int k : tree.leaves()) {
      if (tree.isLeaf(j) && k != j) {
        minAlpha =
            minAlpha.min(
                computeEnvyAlpha(allocation, Estimate.OPT, "w" + rule, j, k, BigFraction.ONE));
      }
    }
    return minAlpha;
  }

  private Alpha computeNodeAlpha(Allocation allocation, Estimate estimate, String rule, int j) {
    int parent = tree.parent(j);
    List<Integer> parentBundle =
        parent == 0
            ? IntStream.range(0, instance.itemCount()).boxed().toList()
            : getBundle(allocation, parent);
    if (rule.equals("mms")) {
      return computeMaximinAlpha(
          allocation,
          estimate,
          j,
          estimateEachGood(estimate, j, parentBundle),
          tree.children(parent));
    }
    if (rule.equals("wprop1")) {
      List<Integer> missing = new ArrayList<>(parentBundle);
      missing.removeAll(getBundle(allocation, j));
      BigFraction best = max(estimateEachGood(estimate, j, missing));
      BigFraction weights =
          sum(IntStream.of(tree.children(parent)).mapToObj(tree::weight).toList());
      BigFraction due =
          sum(estimateEachGood(estimate, j, parentBundle)).multiply(tree.weight(j)).divide(weights);
      List<BigFraction> held = getHeldValues(allocation, estimate, j);
      return isChores
          ? Alpha.ratio(due, sum(held).subtract(max(held)))
          : Alpha.ratio(sum(held).add(best), due);
    }
    return IntStream.of(tree.children(parent))
        .filter(k -> k != j)
        .mapToObj(k -> computePairAlpha(allocation, estimate, rule, j, k))
        .reduce(Alpha.INFINITE, Alpha::min);
  }

  private Alpha computePairAlpha(
      Allocation allocation, Estimate estimate, String rule, int j, int k) {
    if (rule.equals("pmms")) {
      List<Integer> union =
          Stream.concat(getBundle(allocation, j).stream(), getBundle(allocation, k).stream())
              .toList();
      return computeMaximinAlpha(
          allocation, estimate, j, estimateEachGood(estimate, j, union), j, k);
    }
    if (rule.equals("wwef1")) {
      return computePairAlpha(allocation, estimate, "wef:1,0", j, k)
          .max(computePairAlpha(allocation, estimate, "wef:0,1", j, k));
    }
    return computeEnvyAlpha(
        allocation, estimate, rule, j, k, tree.weight(j).divide(tree.weight(k)));
  }

  /// Returns α(j, k) under `wef`, `wef1`, `wefx` or `wef:X,Y`. `ratio` is j's weight over k's.
  private Alpha computeEnvyAlpha(
      Allocation allocation, Estimate estimate, String rule, int j, int k, BigFraction ratio) {
    List<BigFraction> held = getHeldValues(allocation, estimate, j);
    List<BigFraction> rivalEstimates = estimateEachGood(estimate, j, getBundle(allocation, k));
    List<BigFraction> envied = isChores ? held : rivalEstimates;
    String[] xyParameters =
        (rule.startsWith("wef:") ? rule.substring(4) : rule.equals("wef") ? "0,0" : "1,0")
            .split(",");
    BigFraction item =
        rule.equals("wefx") && !envied.isEmpty() ? Collections.min(envied) : max(envied);
    BigFraction increasedSide =
        sum(isChores ? rivalEstimates : held).add(item.multiply(Fractions.parse(xyParameters[1])));
    BigFraction decreasedSide =
        sum(envied).subtract(item.multiply(Fractions.parse(xyParameters[0])));
    return isChores
        ? Alpha.ratio(increasedSide.multiply(ratio), decreasedSide)
        : Alpha.ratio(increasedSide, decreasedSide.multiply(ratio));
  }

  /// Returns what each good of `node` counts for: its real value, or under `own` that estimate.
  private List<BigFraction> getHeldValues(Allocation allocation, Estimate estimate, int node) {
    List<Integer> bundle = getBundle(allocation, node);
    return estimate == Estimate.OWN
        ? estimateEachGood(estimate, node, bundle)
        : bundle.stream()
            .map(good -> instance.utilities(allocation.owner(good)).get(good))
            .toList();
  }

  /// Returns the maximum of `values`, or 0 if there is none.
  private static BigFraction max(List<BigFraction> values) {
    return values.stream().max(Comparator.naturalOrder()).orElse(BigFraction.ZERO);
  }

  private Comparator<BigFraction> getPreferenceOrder() {
    return isChores ? Comparator.reverseOrder() : Comparator.naturalOrder();
  }

  /// Returns the α of `j` against its share of goods with `values`, partitioned among `sharers`.
  private Alpha computeMaximinAlpha(
      Allocation allocation, Estimate estimate, int j, List<BigFraction> values, int... sharers) {
    Function<int[], BigFraction> worstPerWeight =
        partition ->
            IntStream.of(sharers)
                .mapToObj(k ->
                    sum(IntStream.range(0, partition.length)
                            .filter(i -> partition[i] == k)
                            .mapToObj(values::get)
                            .toList())
                        .divide(tree.weight(k)))
                .min(getPreferenceOrder())
                .orElseThrow();
    BigFraction share =
        shareCache.computeIfAbsent(
            List.of(values, IntStream.of(sharers).boxed().toList()),
            _ ->
                enumerateAssignments(sharers, values.size())
                    .map(worstPerWeight)
                    .max(getPreferenceOrder())
                    .orElseThrow());
    BigFraction held = sum(getHeldValues(allocation, estimate, j)).divide(tree.weight(j));
    return isChores ? Alpha.ratio(share, held) : Alpha.ratio(held, share);
  }

  private List<BigFraction> estimateEachGood(Estimate estimate, int node, List<Integer> goods) {
    return goods.stream()
        .map(goodIndex -> computeEstimate(estimate, node, List.of(goodIndex)))
        .toList();
  }

  private static BigFraction sum(List<BigFraction> values) {
    return values.stream().reduce(BigFraction.ZERO, BigFraction::add);
  }

  private BigFraction computeValue(Allocation allocation, int node) {
    return sum(
        getBundle(allocation, node).stream()
            .map(goodIndex -> instance.utilities(allocation.owner(goodIndex)).get(goodIndex))
            .toList());
  }

  /// Returns the maximum α over all complete allocations, not capped at 1.
  public Alpha computeMaxAlpha(Notion notion) {
    return enumerateAllocations()
        .map(a -> computeAlpha(a, notion))
        .reduce(Alpha::max)
        .orElseThrow();
  }

  /// Returns the minimum α over all ordered sibling pairs.
  public Alpha computeAlpha(Allocation allocation, Notion notion) {
    Alpha minAlpha = Alpha.INFINITE;
    for (int j = 1; j < tree.size(); j++) {
      for (int k : tree.children(tree.parent(j))) {
        minAlpha = j == k ? minAlpha : minAlpha.min(computePairAlpha(allocation, notion, j, k));
      }
    }
    return minAlpha;
  }

  /// Returns α(j, k). WEF1 needs some good whose removal ends the envy; WEFX needs every good to.
  public Alpha computePairAlpha(Allocation allocation, Notion notion, int j, int k) {
    if (isChores) {
      return computePairAlpha(allocation, notion.estimate(), notion.relaxation().toString(), j, k);
    }
    BigFraction share = computeValue(allocation, j).divide(tree.weight(j));
    Function<List<Integer>, Alpha> alphaAgainst =
        goods ->
            Alpha.ratio(share, computeEstimate(notion.estimate(), j, goods).divide(tree.weight(k)));
    List<Integer> bundle = getBundle(allocation, k);
    Stream<Alpha> withoutOne =
        bundle.stream()
            .map(g -> bundle.stream().filter(h -> !h.equals(g)).toList())
            .map(alphaAgainst);
    return switch (notion.relaxation()) {
      case WEF -> alphaAgainst.apply(bundle);
      case WEF1 -> withoutOne.reduce(Alpha::max).orElse(Alpha.INFINITE);
      case WEFX -> withoutOne.reduce(Alpha::min).orElse(Alpha.INFINITE);
    };
  }

  /// Returns the maximum, minimum or expected welfare of assigning `goods` to the leaves of `node`.
  public BigFraction computeEstimate(Estimate estimate, int node, List<Integer> goods) {
    return estimateCache.computeIfAbsent(
        List.of(estimate, node, goods),
        _ -> {
          Stream<BigFraction> welfares =
              enumerateAssignments(tree.leaves(node), goods.size())
                  .map(owners -> computeWelfare(goods, owners));
          return switch (estimate) {
            case OPT -> welfares.max(getPreferenceOrder()).orElseThrow();
            case PESS -> welfares.min(getPreferenceOrder()).orElseThrow();
            case AGNO -> computeExpectedWelfare(node, goods);
            case OWN -> computeOwnEstimate(node, goods);
          };
        });
  }

  private BigFraction computeOwnEstimate(int node, List<Integer> goods) {
    Valuation row =
        tree.isLeaf(node) ? instance.utilities(node) : instance.ownUtilities().get(node);
    return sum(
        row != null
            ? goods.stream().map(row::get).toList()
            : IntStream.of(tree.children(node))
                .mapToObj(child -> computeOwnEstimate(child, goods).multiply(tree.share(child)))
                .toList());
  }

  private BigFraction computeExpectedWelfare(int node, List<Integer> goods) {
    BigFraction sum = BigFraction.ZERO;
    for (int leaf : tree.leaves(node)) {
      BigFraction share = BigFraction.ONE;
      for (int k = leaf; k != node; k = tree.parent(k)) {
        BigFraction totalWeight = BigFraction.ZERO;
        for (int sibling : tree.children(tree.parent(k))) {
          totalWeight = totalWeight.add(tree.weight(sibling));
        }
        share = share.multiply(tree.weight(k)).divide(totalWeight);
      }
      for (int goodIndex : goods) {
        sum = sum.add(instance.utilities(leaf).get(goodIndex).multiply(share));
      }
    }
    return sum;
  }

  private BigFraction computeWelfare(List<Integer> goods, int[] owners) {
    return IntStream.range(0, owners.length)
        .mapToObj(i -> instance.utilities(owners[i]).get(goods.get(i)))
        .reduce(BigFraction.ZERO, BigFraction::add);
  }

  private List<Integer> getBundle(Allocation allocation, int node) {
    return IntStream.range(0, instance.itemCount())
        .filter(goodIndex -> tree.contains(node, allocation.owner(goodIndex)))
        .boxed()
        .toList();
  }

  /// Returns every array of `goodCount` owners from `leaves`.
  private static Stream<int[]> enumerateAssignments(int[] leaves, int goodCount) {
    return LongStream.range(0, Math.round(Math.pow(leaves.length, goodCount)))
        .mapToObj(code -> {
          int[] owners = new int[goodCount];
          long remainder = code;
          for (int goodIndex = 0; goodIndex < goodCount; goodIndex++) {
            owners[goodIndex] = leaves[(int) (remainder % leaves.length)];
            remainder /= leaves.length;
          }
          return owners;
        });
  }
}
