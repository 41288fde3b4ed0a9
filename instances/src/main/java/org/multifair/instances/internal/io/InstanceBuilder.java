package org.multifair.instances.internal.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Valuation;

/// Collects the copies, limits, direction and own rows that a file declares, and builds its
/// instance.
public final class InstanceBuilder {
  /// The order in which files list them, so that every format gives an equal instance.
  private static final Comparator<Limit> LIMIT_ORDER =
      Comparator.comparingInt(Limit::node)
          .thenComparingInt(limit ->
              limit.node() == Limit.EACH_LEAF || limit.items() == null
                  ? 0
                  : limit.forbids() ? 1 : 2);

  private final Source source;
  private final Map<String, Integer> copies = new HashMap<>();
  private final List<Limit> limits = new ArrayList<>();

  private final Map<Integer, LeafRow> ownRows = new TreeMap<>();
  private Direction direction;

  public InstanceBuilder(Source source) {
    this.source = source;
    direction = source.getOptions().getDirection();
  }

  public void setDirection(Direction newDirection) {
    direction = newDirection;
  }

  public void addOwnRow(int node, LeafRow row) {
    ownRows.put(node, row);
  }

  /// Adds what a table's `row` for the internal `node` states: forbidden items, and with
  /// `--own-utilities` its numbers.
  public void addInternalRow(int node, LeafRow row, List<String> items) {
    if (!row.forbidden().isEmpty()) {
      addLimit(Limit.forbidden(node, row.forbidden().stream().map(items::get).toList()));
    }
    if (source.getOptions().has(ReaderOption.OWN_UTILITIES) && row.hasNumbers()) {
      addOwnRow(node, row);
    }
  }

  public void setCopies(String item, int count) {
    copies.put(item, count);
  }

  public void addLimit(Limit limit) {
    limits.add(limit);
  }

  /// Builds the instance from `rows`, one for each leaf. Items with 0 copies are dropped, unless
  /// `--ignore-limits` discards the copies and limits.
  public Instance build(Hierarchy tree, List<String> items, List<LeafRow> rows) {

    if (items.isEmpty()) {
      source.warn("there are no items, so every notion holds");
    }
    int[] leaves = tree.leaves();
    for (int index = 0; index < leaves.length; index++) {
      if (!rows.get(index).forbidden().isEmpty()) {
        addLimit(
            Limit.forbidden(
                leaves[index],
                rows.get(index).forbidden().stream().sorted().map(items::get).toList()));
      }
    }
    BiFunction<Integer, LeafRow, Valuation> completeRow =
        direction == Direction.CHORES
            ? new MissingCosts(source, tree, items, this::hasCopies)::completeRow
            : (_, row) -> row.utilities();
    List<Valuation> utilities =
        IntStream.range(0, leaves.length)
            .mapToObj(index -> completeRow.apply(leaves[index], rows.get(index)))
            .toList();
    Map<Integer, Valuation> ownUtilities = new TreeMap<>();
    ownRows.forEach((node, row) -> ownUtilities.put(node, completeRow.apply(node, row)));
    Instance unlimited =
        Instance.of(tree, items, utilities).withDirection(direction).withOwnUtilities(ownUtilities);
    if (source.getOptions().has(ReaderOption.IGNORE_LIMITS)
        || (limits.isEmpty() && copies.isEmpty())) {
      return unlimited;
    }
    limits.sort(LIMIT_ORDER);
    Instance available = removeAbsentItems(unlimited);
    int[] counts =
        available.items().stream().mapToInt(item -> copies.getOrDefault(item, 1)).toArray();
    return withCopies(available.withLimits(limits), counts);
  }

  private boolean hasCopies(String item) {
    return copies.getOrDefault(item, 1) > 0;
  }

  private Instance removeAbsentItems(Instance unlimited) {
    List<String> absent = unlimited.items().stream().filter(item -> !hasCopies(item)).toList();
    if (absent.isEmpty()) {
      return unlimited;
    }
    source.warn("omitted items with 0 copies: " + MessageFormatter.quoteFirstFew(absent));
    Predicate<String> hasCopies = this::hasCopies;
    limits.replaceAll(limit -> restrictLimit(limit, hasCopies));
    limits.removeIf(limit -> Set.of().equals(limit.items()) && limit.atLeast() == 0);
    int[] keptItems =
        IntStream.range(0, unlimited.itemCount())
            .filter(item -> hasCopies.test(unlimited.items().get(item)))
            .toArray();
    Instance selected = unlimited.selectGoods(keptItems);
    return Instance.of(
            unlimited.hierarchy(),
            unlimited.items().stream().filter(hasCopies).toList(),
            selected.utilities())
        .withDirection(direction)
        .withOwnUtilities(selected.ownUtilities());
  }

  private static Limit restrictLimit(Limit limit, Predicate<String> hasCopies) {
    if (limit.items() == null) {
      return limit;
    }
    Set<String> items = new LinkedHashSet<>(limit.items().stream().filter(hasCopies).toList());
    Map<String, Integer> credits = new LinkedHashMap<>(limit.credits());
    credits.keySet().retainAll(items);
    return new Limit(limit.node(), items, limit.atLeast(), limit.atMost(), credits);
  }

  /// Calls [Instance#withCopies] after checking that `counts` sum to at most [SizeLimit#GOODS].
  public static Instance withCopies(Instance instance, int[] counts) {
    long goodCount = Arrays.stream(counts).asLongStream().sum();
    if (goodCount > SizeLimit.GOODS.max) {
      throw new InputException(
          "with each copy counted, this is " + SizeLimit.GOODS.formatViolation());
    }
    return goodCount == counts.length && goodCount == instance.itemCount()
        ? instance
        : instance.withCopies(counts);
  }

  /// Returns whether the instance has any copies or limits.
  public static boolean hasCopiesOrLimits(Instance instance) {
    return !instance.limits().isEmpty() || instance.distinctItems().length < instance.itemCount();
  }

  /// Returns whether the limit has no lower bound and no credits, so that format 2 holds it.
  public static boolean isSimpleUpperBound(Limit limit) {
    return limit.atLeast() == 0 && limit.credits().isEmpty();
  }
}
