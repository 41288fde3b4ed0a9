package org.multifair.model;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/// A lower and an upper bound on the number of goods from a set of items in one node's bundle.
/// Capacities, minimum loads, forbidden or required items, "one copy each", conflicting courses and
/// caps per category are all limits. A good may count more than once, like a course's credits.
///
/// @param node the constrained node, or [#EACH_LEAF]
/// @param items the names of the items whose copies count; null for all the items
/// @param atLeast 0 for no lower bound
/// @param atMost [Integer#MAX_VALUE] for no upper bound
/// @param credits the coefficient of one good, by item name; the default is 1
public record Limit(
    int node, @Nullable Set<String> items, int atLeast, int atMost, Map<String, Integer> credits) {
  /// The `node` of a limit that applies to every leaf separately.
  public static final int EACH_LEAF = -1;

  /// Accepts `atLeast > atMost`, which no allocation satisfies. Removes credits equal to 1.
  public Limit {
    if (atLeast < 0 || atMost < 0) {
      throw new InputException(
          "atLeast and atMost must be at least 0, but were " + atLeast + " and " + atMost);
    }
    items = items == null ? null : Collections.unmodifiableSet(new LinkedHashSet<>(items));
    Map<String, Integer> nonDefault = new LinkedHashMap<>();
    for (Map.Entry<String, Integer> credit : credits.entrySet()) {
      if (items == null || !items.contains(credit.getKey())) {
        throw new InputException(
            "item \"%s\" has credits in a limit that does not name it".formatted(credit.getKey()));
      }
      if (credit.getValue() < 1) {
        throw new InputException(
            "the credits of item \"%s\" must be at least 1, but were %d"
                .formatted(credit.getKey(), credit.getValue()));
      }
      if (credit.getValue() > 1) {
        nonDefault.put(credit.getKey(), credit.getValue());
      }
    }
    credits = nonDefault.isEmpty() ? Map.of() : Collections.unmodifiableMap(nonDefault);
  }

  /// Creates a limit of `atMost` goods of `items` on `node`.
  public Limit(int node, @Nullable Set<String> items, int atMost) {
    this(node, items, 0, atMost, Map.of());
  }

  /// Returns the limit that `node` holds `atLeast` goods or more in total.
  public static Limit leastLoad(int node, int atLeast) {
    return new Limit(node, null, atLeast, Integer.MAX_VALUE, Map.of());
  }

  /// Returns the limit that `node` holds `atMost` goods or fewer in total.
  public static Limit capacity(int node, int atMost) {
    return new Limit(node, null, atMost);
  }

  /// Returns the limit that `node` holds none of `items`.
  public static Limit forbidden(int node, Collection<String> items) {
    return new Limit(node, new LinkedHashSet<>(items), 0);
  }

  public Limit withNode(int newNode) {
    return new Limit(newNode, items, atLeast, atMost, credits);
  }

  /// Returns whether this limit forbids named items to one node, whose leaves then value them at 0.
  public boolean forbids() {
    return node != EACH_LEAF && items != null && atMost == 0;
  }

  /// Returns the nodes of `tree` that this limit applies to.
  public int[] nodes(Hierarchy tree) {
    return node == EACH_LEAF ? tree.leaves() : new int[] {node};
  }

  /// Returns whether the goods named `itemName` count toward this limit.
  public boolean counts(String itemName) {
    return items == null || items.contains(itemName);
  }

  /// Returns the coefficient of one good named `itemName`: 0 if it does not count, by default 1.
  public int credits(String itemName) {
    return counts(itemName) ? credits.getOrDefault(itemName, 1) : 0;
  }

  /// Returns the total credits of the goods of the leaves below `holder`. The sum saturates at
  /// [Integer#MAX_VALUE], which compares with both bounds as the true sum does.
  public int computeLoad(Allocation allocation, int holder) {
    BundleTable table = allocation.table;
    long sum = 0;
    for (int entry = table.getStart(holder); entry < table.getEnd(holder); entry++) {
      String itemName = allocation.instance().getItemNames().get(table.itemIndices[entry]);
      sum += (long) table.getCopyCount(entry) * credits(itemName);
    }
    return (int) Math.min(sum, Integer.MAX_VALUE);
  }

  /// Returns the load ([#computeLoad]) of each of [#nodes]. "One copy each" is one limit per item,
  /// so a limit visits only its own items' entries in `entriesByItem`.
  int[] computeLoads(Allocation allocation, Map<String, List<Integer>> entriesByItem) {
    Hierarchy tree = allocation.instance().hierarchy();
    if (node != EACH_LEAF || items == null) {
      return Arrays.stream(nodes(tree)).map(holder -> computeLoad(allocation, holder)).toArray();
    }
    BundleTable table = allocation.table;
    int[] loads = new int[tree.leafCount()];
    for (String itemName : items) {
      long creditsPerGood = credits(itemName);
      for (int entry : entriesByItem.getOrDefault(itemName, List.of())) {
        int leafIndex = tree.leafIndex(allocation.owner(table.goodIndices[entry]));
        long load = loads[leafIndex] + creditsPerGood * table.getCopyCount(entry);
        loads[leafIndex] = (int) Math.min(load, Integer.MAX_VALUE);
      }
    }
    return loads;
  }
}
