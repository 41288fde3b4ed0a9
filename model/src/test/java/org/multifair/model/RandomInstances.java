package org.multifair.model;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.conditions.Conditions;

/// Generates edge-case instances: ties, zeros, single children, huge and nearly equal numbers.
public final class RandomInstances {
  private RandomInstances() {}

  /// Returns `instance` as goods or as chores, and with own rows, as `variant` allows.
  public static Instance applyVariant(Random random, Instance instance, Generated.Variant variant) {
    if (variant == Generated.Variant.GOODS) {
      return instance;
    }
    Hierarchy tree = instance.hierarchy();
    int[] items = instance.distinctItems();
    boolean isChores = variant == Generated.Variant.CHORES || random.nextBoolean();
    // An offset gives a forbidden chore a positive cost.
    int offset = isChores && !instance.limits().isEmpty() ? random.nextInt(2) : 0;
    List<Valuation> rows =
        instance.utilities().stream()
            .map(row ->
                Valuation.of(
                    Arrays.stream(items).mapToObj(item -> row.get(item).add(offset)).toList()))
            .toList();
    Map<Integer, Valuation> ownRows = new LinkedHashMap<>();
    for (int node = 0; node < tree.size() && variant == Generated.Variant.ANY; node++) {
      if (!tree.isLeaf(node) && random.nextInt(3) > 0) {
        ownRows.put(
            node, Valuation.of(Arrays.stream(items).mapToLong(_ -> random.nextInt(4)).toArray()));
      }
    }
    return Instance.of(tree, rows)
        .withDirection(isChores ? Direction.CHORES : Direction.GOODS)
        .withOwnUtilities(ownRows)
        .withCopies(Arrays.stream(items).map(instance::copies).toArray())
        .withLimits(instance.limits());
  }

  /// Returns an instance without copies or limits, biased toward the maximum size.
  public static Instance generateInstance(Random random, int maxLeaves, int maxItems) {
    Hierarchy tree = generateHierarchy(random, drawBiasedTowardMax(random, maxLeaves - 1) + 1);
    int itemCount = drawBiasedTowardMax(random, maxItems);
    int distribution = random.nextInt(7);
    boolean hasEqualItems = random.nextInt(3) == 0;
    int[] sourceColumns =
        IntStream.range(0, itemCount)
            .map(itemIndex -> hasEqualItems ? random.nextInt(2) : itemIndex)
            .toArray();
    List<Valuation> rows = new ArrayList<>();
    for (int leaf = 0; leaf < tree.leafCount(); leaf++) {
      int scale = 1 << random.nextInt(4);
      List<BigFraction> row =
          Stream.generate(() -> generateUtility(random, distribution, scale))
              .limit(itemCount + 2L)
              .toList();
      boolean repeatsPreviousRow = leaf > 0 && random.nextInt(4) == 0;
      rows.add(repeatsPreviousRow ? rows.get(leaf - 1) : Valuation.of(row).select(sourceColumns));
    }
    return Instance.of(tree, rows);
  }

  public static Instance generateWithCopies(Random random, int maxLeaves, int maxGoods) {
    Instance plain = generateInstance(random, maxLeaves, maxGoods - random.nextInt(3));
    int[] copies = new int[plain.itemCount()];
    Arrays.fill(copies, 1);
    for (int goodCount = copies.length; goodCount > 0 && goodCount < maxGoods; goodCount++) {
      copies[random.nextInt(copies.length)]++;
    }
    return plain.withCopies(copies);
  }

  /// Returns an instance with copies and upper limits, which need not be laminar or feasible.
  public static Instance generateWithUpperLimits(Random random, int maxLeaves, int maxGoods) {
    Instance plain = generateWithCopies(random, maxLeaves, maxGoods);
    List<Limit> limits = new ArrayList<>();
    for (int remaining = random.nextInt(4); remaining >= 0; remaining--) {
      int size = plain.hierarchy().size();
      int node = random.nextBoolean() || size == 1 ? Limit.EACH_LEAF : 1 + random.nextInt(size - 1);
      Set<String> items = new LinkedHashSet<>(plain.items());
      items.removeIf(item -> random.nextBoolean());
      int minBound = node == Limit.EACH_LEAF ? 1 : 0;
      limits.add(
          random.nextInt(3) == 0
              ? Limit.capacity(node, minBound + random.nextInt(3))
              : new Limit(node, items, minBound + random.nextInt(2)));
    }
    return plain.withLimits(limits);
  }

  /// Returns an instance with copies, lower and upper limits, and credits. The bounds are near the
  /// loads of one random allocation, so that they are tight but usually feasible.
  public static Instance generateWithLowerLimits(Random random, int maxLeaves, int maxGoods) {
    Instance plain = generateWithCopies(random, maxLeaves, maxGoods);
    int[] leaves = plain.hierarchy().leaves();
    boolean isRoundRobin = random.nextBoolean();
    int[] owners = new int[plain.itemCount()];
    Arrays.setAll(
        owners,
        goodIndex ->
            leaves[isRoundRobin ? goodIndex % leaves.length : random.nextInt(leaves.length)]);
    Allocation reference = Allocation.of(plain, owners);
    return plain.withLimits(
        Stream.generate(() -> generateLimitNear(random, reference))
            .limit(1 + random.nextInt(4))
            .toList());
  }

  /// Returns a limit whose bounds are within 1 of the loads in `reference`, or absent.
  private static Limit generateLimitNear(Random random, Allocation reference) {
    Hierarchy tree = reference.instance().hierarchy();
    int node = random.nextInt(3) == 0 ? Limit.EACH_LEAF : random.nextInt(tree.size());
    List<String> names = new ArrayList<>(new LinkedHashSet<>(reference.instance().items()));
    Collections.shuffle(names, random);
    int limitType = random.nextInt(4);
    int size = Math.min(names.size(), limitType == 1 ? 1 : 1 + random.nextInt(names.size() + 1));
    Set<String> items = limitType == 0 ? null : new LinkedHashSet<>(names.subList(0, size));
    Map<String, Integer> credits = new LinkedHashMap<>();
    if (limitType == 3) {
      // Occasionally use credits whose sums overflow an int.
      int unit = random.nextInt(8) == 0 ? 500_000_000 : 1;
      names.subList(0, size).forEach(name -> credits.put(name, unit * (1 + random.nextInt(4))));
    }
    Limit unbounded = new Limit(node, items, 0, Integer.MAX_VALUE, credits);
    IntSummaryStatistics loads =
        Arrays.stream(unbounded.nodes(tree))
            .map(holder -> unbounded.computeLoad(reference, holder))
            .summaryStatistics();
    long atLeast = Math.max(0, loads.getMin() + (random.nextInt(6) == 0 ? 1L : -random.nextInt(2)));
    long atMost = Math.max(atLeast, (long) loads.getMax() + random.nextInt(2));
    int boundType = random.nextInt(4);
    return new Limit(
        node,
        items,
        boundType == 0 ? 0 : (int) Math.min(atLeast, Integer.MAX_VALUE - 1),
        boundType >= 2 ? Integer.MAX_VALUE : (int) Math.min(atMost, Integer.MAX_VALUE - 1),
        credits);
  }

  /// Returns the result of [#generateWithUpperLimits] or of [#generateWithLowerLimits], with equal
  /// probability.
  public static Instance generateWithAnyLimits(Random random, int maxLeaves, int maxGoods) {
    return random.nextInt(4) < 2
        ? generateWithUpperLimits(random, maxLeaves, maxGoods)
        : generateWithLowerLimits(random, maxLeaves, maxGoods);
  }

  /// Returns the name of one or two built-in conditions that proofs cover, sometimes with `po`.
  public static String generateConditionName(Random random) {
    List<String> names = new ArrayList<>(Conditions.names());
    names.removeIf(name -> name.matches("po|any|.*mms"));
    Supplier<String> drawName =
        () ->
            names
                .get(random.nextInt(names.size()))
                .replace(
                    ":1,1", List.of(":1,1", ":0,1", ":1/2,1/3", ":2/3,0").get(random.nextInt(4)));
    return drawName.get()
        + (random.nextInt(3) == 0 ? "+" + drawName.get() : "")
        + (random.nextInt(3) == 0 ? "+po" : "");
  }

  /// Returns the name of a maximin share condition, sometimes joined with others.
  public static String generateMaximinConditionName(Random random) {
    return Estimate.values()[random.nextInt(4)]
        + (random.nextBoolean() ? "-mms" : "-pmms")
        + (random.nextInt(3) == 0 ? "+" + generateConditionName(random) : "");
  }

  public static String generateAnyConditionName(Random random) {
    return switch (random.nextInt(8)) {
      case 0 -> "any";
      case 1, 2 -> generateMaximinConditionName(random);
      default -> generateConditionName(random);
    };
  }

  /// Returns a tree with `leafCount` leaves, and leaf-count, integer or fractional weights.
  public static Hierarchy generateHierarchy(Random random, int leafCount) {
    Hierarchy tree = Hierarchy.of(generateShape(random, leafCount));
    int distribution = random.nextInt(5);
    Supplier<BigFraction> weight =
        () ->
            switch (distribution) {
              case 2 -> BigFraction.of(1 + random.nextInt(6));
              case 3 -> BigFraction.of(1 + random.nextInt(30), 1 + random.nextInt(30));
              default -> BigFraction.of(1 + random.nextInt(2)).add(generatePerturbation(random));
            };
    return distribution < 2
        ? tree
        : tree.withWeights(Stream.generate(weight).limit(tree.size()).toList());
  }

  /// Returns a complete allocation, or sometimes a partial one.
  public static Allocation generateAllocation(Random random, Instance instance) {
    int[] leaves = instance.hierarchy().leaves();
    boolean isPartial = random.nextInt(4) == 0;
    int[] owners = new int[instance.itemCount()];
    for (int goodIndex = 0; goodIndex < owners.length; goodIndex++) {
      boolean isUnallocated = isPartial && random.nextInt(3) == 0;
      owners[goodIndex] = isUnallocated ? Allocation.NOBODY : leaves[random.nextInt(leaves.length)];
    }
    return Allocation.of(instance, owners);
  }

  private static int drawBiasedTowardMax(Random random, int max) {
    return Math.max(
        random.nextInt(max + 1), Math.max(random.nextInt(max + 1), random.nextInt(max + 1)));
  }

  private static Node generateShape(Random random, int leafCount) {
    if (random.nextInt(12) == 11) {
      return Node.of(generateShape(random, leafCount));
    }
    List<Node> children = new ArrayList<>();
    for (int remaining = leafCount; leafCount > 1 && remaining > 0; ) {
      int size = 1 + random.nextInt(Math.min(remaining, leafCount - 1));
      children.add(generateShape(random, size));
      remaining -= size;
    }
    return new Node(null, null, children);
  }

  private static BigFraction generateUtility(Random random, int distribution, int scale) {
    return switch (distribution) {
      case 0 -> BigFraction.of(random.nextInt(3));
      case 1 -> BigFraction.of(scale);
      case 2 -> BigFraction.of(random.nextInt(100) * scale);
      case 3 -> BigFraction.of(random.nextInt(12), 1 + random.nextInt(12));
      case 4 -> BigFraction.of(scale).add(generatePerturbation(random));
      case 5 -> BigFraction.of(scale * (995 + random.nextInt(10)));
      default ->
          BigFraction.of(BigInteger.TEN.pow(200 * random.nextInt(3)))
              .multiply(random.nextInt(3))
              .add(random.nextInt(3));
    };
  }

  /// Returns 0, 1 or 2 times 10^-25, which a double cannot add to 1.
  private static BigFraction generatePerturbation(Random random) {
    return BigFraction.of(BigInteger.valueOf(random.nextInt(3)), BigInteger.TEN.pow(25));
  }
}
