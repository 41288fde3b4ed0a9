package org.multifair.cli.text;

import static org.multifair.cli.text.TextFormatter.formatCount;
import static org.multifair.cli.text.TextFormatter.formatGoods;
import static org.multifair.cli.text.TextFormatter.formatNode;
import static org.multifair.cli.text.TextFormatter.joinNames;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.multifair.model.Allocation;
import org.multifair.model.Instance;
import org.multifair.model.Limit;

/// Describes an instance's limits, and an allocation's violations of them.
public final class LimitFormatter {
  private static final int MAX_NAMES = 6;

  private LimitFormatter() {}

  /// Returns a sentence for each limit, ordered by node, with those on every leaf first. Equal
  /// upper bounds on single items share a sentence.
  ///
  /// @param showAll whether to name every item of a long list
  public static List<String> formatLimits(Instance instance, boolean showAll) {
    int maxNames = showAll ? Integer.MAX_VALUE : MAX_NAMES;
    Map<Limit, List<String>> itemsByBound = new LinkedHashMap<>();
    List<Map.Entry<Integer, String>> sentences = new ArrayList<>();
    for (Limit limit : instance.limits()) {
      Set<String> items = limit.items();
      if (items != null && items.size() == 1 && limit.atMost() > 0 && isUpperBoundOnly(limit)) {
        Limit key = Limit.capacity(limit.node(), limit.atMost());
        itemsByBound.computeIfAbsent(key, _ -> new ArrayList<>()).addAll(items);
      } else {
        String rule = formatSubject(instance, limit) + " " + formatRule(limit, maxNames);
        sentences.add(Map.entry(limit.node(), rule));
      }
    }
    int itemCount = instance.distinctItems().length;
    itemsByBound.forEach((limit, items) -> {
      String itemsText =
          items.size() > 1 && Set.copyOf(items).size() == itemCount
              ? "each item"
              : (items.size() > 1 ? "each of " : "") + joinNames(items, maxNames);
      String rule =
          "%s may hold at most %s of %s"
              .formatted(
                  formatSubject(instance, limit), formatCount(limit.atMost(), "copy"), itemsText);
      sentences.add(Map.entry(limit.node(), rule));
    });
    return sentences.stream().sorted(Map.Entry.comparingByKey()).map(Map.Entry::getValue).toList();
  }

  /// Returns what the node of `limit` holds in `allocation`, and the bound that it violates.
  public static String formatViolation(Allocation allocation, Limit limit) {
    Instance instance = allocation.instance();
    int[] countedGoods =
        Arrays.stream(allocation.bundle(limit.node()))
            .filter(good -> allocation.owner(good) != Allocation.NOBODY)
            .filter(good -> limit.counts(instance.items().get(good)))
            .toArray();
    String held =
        limit.items() == null
            ? formatCount(countedGoods.length, "item")
            : joinNames(formatGoods(instance, countedGoods), MAX_NAMES);
    if (countedGoods.length == 0 && limit.items() != null) {
      held = "none";
    } else if (!limit.credits().isEmpty()) {
      long credits =
          Arrays.stream(countedGoods)
              .mapToLong(good -> limit.credits(instance.items().get(good)))
              .sum();
      held += " (" + formatCount(credits, "credit") + ")";
    }
    String violatedBound =
        limit.computeLoad(allocation, limit.node()) < limit.atLeast()
            ? "must hold at least " + formatQuantity(limit, limit.atLeast(), MAX_NAMES)
            : "may hold " + formatUpperBound(limit, MAX_NAMES);
    return "%s holds %s, but %s".formatted(formatSubject(instance, limit), held, violatedBound);
  }

  private static boolean isUpperBoundOnly(Limit limit) {
    return limit.atLeast() == 0 && limit.credits().isEmpty();
  }

  private static String formatSubject(Instance instance, Limit limit) {
    return limit.node() == Limit.EACH_LEAF
        ? "each leaf"
        : formatNode(instance.hierarchy(), limit.node());
  }

  private static String formatRule(Limit limit, int maxNames) {
    if (limit.atLeast() == 0) {
      return "may hold " + formatUpperBound(limit, maxNames);
    }
    if (limit.atMost() == Integer.MAX_VALUE) {
      return "must hold at least " + formatQuantity(limit, limit.atLeast(), maxNames);
    }
    String range =
        limit.atLeast() == limit.atMost()
            ? "exactly "
            : String.format(Locale.ROOT, "at least %,d and at most ", limit.atLeast());
    return "must hold " + range + formatQuantity(limit, limit.atMost(), maxNames);
  }

  private static String formatUpperBound(Limit limit, int maxNames) {
    Set<String> items = limit.items();
    if (limit.atMost() > 0) {
      return "at most " + formatQuantity(limit, limit.atMost(), maxNames);
    }
    if (items == null) {
      return "nothing";
    }
    return (items.size() == 1 ? "no " : "none of ") + joinNames(items, maxNames);
  }

  /// Returns `quantity` in the unit that `limit` counts, as in "2 copies of van".
  private static String formatQuantity(Limit limit, int quantity, int maxNames) {
    Set<String> items = limit.items();
    if (items == null) {
      return formatCount(quantity, "item");
    }
    if (!limit.credits().isEmpty()) {
      List<String> credited =
          items.stream().map(item -> item + " (" + limit.credits(item) + ")").toList();
      return formatCount(quantity, "credit") + " of " + joinNames(credited, maxNames);
    }
    String count = items.size() == 1 ? formatCount(quantity, "copy") : Integer.toString(quantity);
    return count + " of " + joinNames(items, maxNames);
  }
}
