package org.multifair.algorithms.localsearch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.multifair.algorithms.Mwrr;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.RandomConditions;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;

/// Compares the cost tables with the exact checker and with each other.
class CostTableTest {
  private static Allocation drawStart(Random random) {
    Hierarchy tree = RandomInstances.generateHierarchy(random, 2 + random.nextInt(5));
    List<Valuation> utilities =
        Stream.generate(() -> Valuation.of(random.longs(9, 0, 6).toArray()))
            .limit(tree.leafCount())
            .toList();
    int maxCopies = random.nextBoolean() ? 1 : 12;
    return Mwrr.allocate(
        Instance.of(tree, utilities).withCopies(random.ints(9, 1, maxCopies + 1).toArray()));
  }

  private static List<Comparison> listComparisons(Condition condition, Hierarchy tree) {
    return IntStream.range(1, tree.size())
        .boxed()
        .flatMap(node -> condition.comparisons(tree, node).stream())
        .toList();
  }

  /// Returns a transfer of some of an owner's copies to another leaf, or a swap for another item.
  private static Exchange drawExchange(Random random, MutableAllocation allocation) {
    int itemIndex = random.nextInt(allocation.distinctItems.getItemCount());
    int giver = allocation.getOwner(itemIndex, random.nextInt(allocation.getOwnerCount(itemIndex)));
    int[] otherLeaves =
        Arrays.stream(allocation.getInstance().hierarchy().leaves())
            .filter(taker -> taker != giver)
            .toArray();
    int taker = otherLeaves[random.nextInt(otherLeaves.length)];
    int copies = 1 + random.nextInt(allocation.getOwnedCopyCount(giver, itemIndex));
    if (allocation.getItemCount(taker) == 0
        || allocation.getItem(taker, 0) == itemIndex
        || random.nextBoolean()) {
      return new Exchange(giver, taker, itemIndex, copies, Exchange.NO_ITEM, 0);
    }
    int returnItem = allocation.getItem(taker, 0);
    return new Exchange(
        giver,
        taker,
        itemIndex,
        copies,
        returnItem,
        1 + random.nextInt(allocation.getOwnedCopyCount(taker, returnItem)));
  }

  /// An allocation, and 30 exchanges that are valid when applied to it in order.
  record Scenario(Allocation start, List<Exchange> exchanges) {}

  @Provide
  Arbitrary<Scenario> scenarios() {
    return ModelArbitraries.from(random -> {
      Allocation start = drawStart(random);
      MutableAllocation allocation = new MutableAllocation(start);
      List<Exchange> exchanges = new ArrayList<>();
      while (exchanges.size() < 30) {
        exchanges.add(drawExchange(random, allocation));
        allocation.applyExchange(exchanges.getLast());
      }
      return new Scenario(start, exchanges);
    });
  }

  @Property(seed = "1")
  void envyTableMatchesComparisonTableCostDeltas(
      @ForAll("scenarios") Scenario scenario, @ForAll Notion notion) {
    Allocation start = scenario.start();
    CostTable envyTable = CostTable.of(new MutableAllocation(start), notion);
    CostTable comparisonTable =
        CostTable.of(
            new MutableAllocation(start), listComparisons(notion, start.instance().hierarchy()));
    envyTable.setTargetAlpha(1.1, CancellationToken.NONE);
    comparisonTable.setTargetAlpha(1.1, CancellationToken.NONE);
    for (Exchange exchange : scenario.exchanges()) {
      assertThat(envyTable.computeCostDelta(exchange))
          .isCloseTo(comparisonTable.computeCostDelta(exchange), within(1e-5));
      envyTable.applyExchange(exchange);
      comparisonTable.applyExchange(exchange);
    }
  }

  @Property(seed = "2")
  void comparisonTableIsReversibleAndMatchesChecker(
      @ForAll("scenarios") Scenario scenario, @ForAll long conditionSeed) {
    Allocation start = scenario.start();
    Condition condition = RandomConditions.generateCondition(conditionSeed);
    CostTable table =
        CostTable.of(
            new MutableAllocation(start), listComparisons(condition, start.instance().hierarchy()));
    table.setTargetAlpha(1e6, CancellationToken.NONE);
    for (Exchange exchange : scenario.exchanges()) {
      double forwardDelta = table.computeCostDelta(exchange);
      table.applyExchange(exchange);
      assertThat(-table.computeCostDelta(exchange.reversed()))
          .isCloseTo(forwardDelta, within(1e-6 * (1e3 + Math.abs(forwardDelta))));
      Alpha exactAlpha = Checker.alpha(table.allocation.takeSnapshot().get(), condition);
      assertThat(table.computeMinAlpha()).isCloseTo(exactAlpha.doubleValue(), within(1e-7));
    }
  }

  @Property(seed = "3")
  void worstEnvyTableMatchesChecker(@ForAll("scenarios") Scenario scenario, @ForAll Notion notion) {
    CostTable table = new WorstEnvyTable(new MutableAllocation(scenario.start()), notion);
    table.setTargetAlpha(1.01, CancellationToken.NONE);
    for (Exchange exchange : scenario.exchanges()) {
      assertThat(table.computeCostDelta(exchange)).isFinite();
      table.applyExchange(exchange);
      double exactAlpha =
          Checker.alpha(table.allocation.takeSnapshot().get(), notion).doubleValue();
      assertThat(Math.min(table.computeMinAlpha(), 1.01))
          .isCloseTo(Math.min(exactAlpha, 1.01), within(1e-7));
    }
  }
}
