package org.multifair.benchmarks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Node;
import org.multifair.model.Valuation;

/// Generates instances of realistic sizes. `scaleFactor` multiplies the leaf and good counts.
final class LargeInstances {
  private static final int COURSE_COUNT = 30;
  private static final int MAX_COURSES_PER_STUDENT = 4;

  private LargeInstances() {}

  /// Returns 500 students in programmes of 50. Each takes up to four courses, and each course once.
  static Instance generateCourseAllocation(int scaleFactor, Random random) {
    int studentCount = 500 * scaleFactor;
    Hierarchy tree = buildTwoLevelTree(studentCount / 50, _ -> Collections.nCopies(50, Node.of()));
    long[] popularity = random.longs(COURSE_COUNT, 20, 80).toArray();
    Instance instance =
        buildInstance(
            tree,
            _ -> Arrays.stream(popularity).map(mean -> mean + random.nextInt(-20, 20)).toArray());
    int seatsPerCourse = studentCount * (MAX_COURSES_PER_STUDENT - 1) / COURSE_COUNT;

    return instance
        .withCopies(
            random.ints(COURSE_COUNT, seatsPerCourse * 3 / 4, seatsPerCourse * 3 / 2).toArray())
        .withLimits(createLimits(instance, MAX_COURSES_PER_STUDENT));
  }

  /// Returns 500 staff in wards of 25, for 42 shifts with 30 to 60 places each. Each takes up to
  /// five shifts, and each shift once. The numbers are utilities or costs, by `direction`.
  static Instance generateShifts(Direction direction, Random random) {
    long[] means = random.longs(42, 20, 80).toArray();
    Instance instance =
        buildInstance(
            buildTwoLevelTree(20, _ -> Collections.nCopies(25, Node.of())),
            _ -> Arrays.stream(means).map(mean -> mean + random.nextInt(-19, 20)).toArray());
    return instance
        .withDirection(direction)
        .withCopies(random.ints(means.length, 30, 61).toArray())
        .withLimits(createLimits(instance, 5));
  }

  /// Returns the limits that give each leaf up to `capacity` goods, and each item at most once.
  private static List<Limit> createLimits(Instance instance, int capacity) {
    List<Limit> limits = new ArrayList<>(List.of(Limit.capacity(Limit.EACH_LEAF, capacity)));
    instance.items().forEach(item -> limits.add(new Limit(Limit.EACH_LEAF, Set.of(item), 1)));
    return limits;
  }

  /// Returns 50 branches with weights 1 to 3, in regions of ten. They share 30,000 pallets of 3
  /// items, and each has capacity 900.
  static Instance generateFoodBanks(int scaleFactor, Random random) {
    IntFunction<List<Node>> branches =
        _ ->
            random
                .ints(10, 1, 4)
                .mapToObj(weight -> new Node(null, BigFraction.of(weight), List.of()))
                .toList();
    return buildInstance(
            buildTwoLevelTree(5 * scaleFactor, branches), _ -> random.longs(3, 1, 21).toArray())
        .withCopies(10_000 * scaleFactor, 10_000 * scaleFactor, 10_000 * scaleFactor)
        .withLimits(List.of(Limit.capacity(Limit.EACH_LEAF, 900)));
  }

  /// Returns 3,000 applicants in districts of 150. Each takes one of 3,000 seats at ten schools.
  static Instance generateSchoolChoice(int scaleFactor, Random random) {
    int[] seatCounts = new int[10];
    Arrays.fill(seatCounts, 300 * scaleFactor);
    Hierarchy tree = buildTwoLevelTree(20 * scaleFactor, _ -> Collections.nCopies(150, Node.of()));
    return buildInstance(tree, _ -> random.longs(seatCounts.length, 1, 10).toArray())
        .withCopies(seatCounts)
        .withLimits(List.of(Limit.capacity(Limit.EACH_LEAF, 1)));
  }

  /// Returns two regions, each with 30 leaves of weight 1, and one of weight 30 whose utilities are
  /// 1,000 times as high. With just under two goods per light leaf, no allocation is fair.
  static Instance generateWideTree(int scaleFactor, Random random) {
    int lightLeafCount = 30 * scaleFactor;
    List<Node> children =
        new ArrayList<>(List.of(new Node(null, BigFraction.of(lightLeafCount), List.of())));
    children.addAll(Collections.nCopies(lightLeafCount, Node.of()));
    int goodCount = 4 * lightLeafCount - 3;
    return buildInstance(
        buildTwoLevelTree(2, _ -> children),
        leaf ->
            random
                .longs(goodCount, 999, 1002)
                .map(utility -> leaf % (lightLeafCount + 1) == 0 ? 1000 * utility : utility)
                .toArray());
  }

  private static Hierarchy buildTwoLevelTree(
      int regionCount, IntFunction<List<Node>> childrenOfRegion) {
    List<Node> regions =
        IntStream.range(0, regionCount)
            .mapToObj(region -> new Node(null, null, childrenOfRegion.apply(region)))
            .toList();
    return Hierarchy.of(new Node(null, null, regions));
  }

  private static Instance buildInstance(Hierarchy tree, IntFunction<long[]> utilitiesOfLeaf) {
    return Instance.of(
        tree,
        IntStream.range(0, tree.leafCount()).mapToObj(utilitiesOfLeaf).map(Valuation::of).toList());
  }
}
