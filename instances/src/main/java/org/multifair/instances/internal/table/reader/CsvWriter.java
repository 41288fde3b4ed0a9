package org.multifair.instances.internal.table.reader;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import org.multifair.instances.internal.io.DefaultNames;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.table.cells.HeaderCategory;
import org.multifair.instances.internal.table.cells.Sheet;
import org.multifair.instances.internal.table.cells.TextCells;
import org.multifair.instances.internal.table.cells.Title;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Valuation;

/// Writes an instance as a table.
public final class CsvWriter {
  private final Instance instance;
  private final Hierarchy tree;
  private final int[] items;
  private final boolean hasLimits;
  private final Map<Integer, Integer> capacities = new HashMap<>();
  private final Map<Integer, Set<String>> forbidden = new HashMap<>();
  private final StringBuilder out = new StringBuilder();

  private CsvWriter(Instance instance) {
    this.instance = instance;
    tree = instance.hierarchy();
    items = instance.distinctItems();
    hasLimits = InstanceBuilder.hasCopiesOrLimits(instance);
  }

  public static String write(Instance instance) {
    if (instance.hierarchy().size() == 1) {
      throw new InputException("a table cannot hold a root that is a leaf; use JSON");
    }
    if (!instance.ownUtilities().isEmpty()) {
      throw new InputException(
          "a table cannot distinguish an internal node's own row from a subtotal; use JSON");
    }
    if (instance.direction() == Direction.CHORES
        && instance.utilities().stream().allMatch(row -> row.total().signum() == 0)) {
      throw new InputException(
          "a table cannot distinguish chores that all cost 0 from goods; use JSON");
    }
    CsvWriter writer = new CsvWriter(instance);
    instance.limits().forEach(writer::addLimit);
    requireDistinctSpellings(instance.hierarchy());
    return writer.formatTable();
  }

  /// Records `limit` as capacities or forbidden items; throws if a table cannot hold it.
  private void addLimit(Limit limit) {
    int node = limit.node();
    if (!InstanceBuilder.isSimpleUpperBound(limit)) {
      throw new InputException(
          "a table cannot hold "
              + (limit.atLeast() > 0 ? "a least load or a required item" : "a limit with credits")
              + "; use JSON");
    }
    if (node == Hierarchy.ROOT || (limit.items() != null && !limit.forbids())) {
      throw new InputException(
          "a table cannot hold a limit on "
              + (node == Hierarchy.ROOT ? "the root" : "some of the items, such as one copy each")
              + "; use JSON");
    }
    for (int limitedNode : node == Limit.EACH_LEAF ? tree.leaves() : new int[] {node}) {
      if (limit.items() == null) {
        capacities.merge(limitedNode, limit.atMost(), Math::min);
      } else {
        forbidden.computeIfAbsent(limitedNode, key -> new HashSet<>()).addAll(limit.items());
      }
    }
  }

  private String formatTable() {
    int height = tree.height();
    // The position of the capacities distinguishes this layout from the one without limits, in
    // which an item
    // or an agent may be called anything.
    appendRow(
        String.join(",", DefaultNames.createNumberedNames("level", height)),
        "capacity",
        "weight",
        item -> formatName(instance.items().get(item)));
    String[] path = new String[height];
    for (int index = 1; index < tree.size(); index++) {
      int node = index;
      int depth = tree.depth(node);
      path[depth - 1] = formatName(tree.name(node));
      Arrays.fill(path, depth, height, "");
      String weight = Numbers.formatExplicitWeight(tree, node).orElse("");
      if (tree.isLeaf(node)
          || !weight.isEmpty()
          || capacities.containsKey(node)
          || forbidden.containsKey(node)) {
        Set<String> forbiddenItems = forbidden.getOrDefault(node, Set.of());
        appendRow(
            String.join(",", path),
            Objects.toString(capacities.get(node), ""),
            weight,
            item -> formatCell(node, item, forbiddenItems.contains(instance.items().get(item))));
      }
    }
    if (items.length < instance.itemCount()) {
      appendRow(
          "copies" + ",".repeat(height - 1),
          "",
          "",
          item -> Integer.toString(instance.copies(item)));
    }
    return out.toString();
  }

  /// Formats a rating. Costs are negated, so that a reader without `--chores` rejects them.
  private String formatCell(int node, int item, boolean isForbidden) {
    if (!tree.isLeaf(node)) {
      return isForbidden ? "conflict" : "";
    }
    Valuation row = instance.utilities(node);
    boolean isNonzeroCost =
        instance.direction() == Direction.CHORES && row.numerator(item).signum() > 0;
    if (isForbidden && instance.direction() == Direction.CHORES) {
      throw new InputException(
          "a table cannot hold the cost of %s, which is forbidden to %s; use JSON"
              .formatted(
                  MessageFormatter.quote(instance.items().get(item)),
                  MessageFormatter.quote(tree.label(node))));
    }
    return isForbidden ? "conflict" : (isNonzeroCost ? "-" : "") + Numbers.formatValue(row, item);
  }

  private void appendRow(
      String levels, String capacity, String weight, IntFunction<String> formatItem) {
    out.append(levels).append(hasLimits ? "," + capacity : "").append(',').append(weight);
    for (int item : items) {
      out.append(',').append(formatItem.apply(item));
    }
    out.append('\n');
  }

  private String formatName(String name) {
    if (name.isEmpty() || !Sheet.trim(name).equals(name) || name.indexOf(0) >= 0) {
      throw new InputException(
          "a table cannot hold the name %s, which is empty or has blank characters around it; use JSON"
              .formatted(MessageFormatter.quote(name)));
    }
    if (hasLimits && Title.of(name).hasCategory(HeaderCategory.COPIES, HeaderCategory.CAPACITY)) {
      throw new InputException(
          "a table with limits cannot hold the name %s, which would be read as a limit's label; use JSON"
              .formatted(MessageFormatter.quote(name)));
    }
    return TextCells.escapeName(name);
  }

  private static void requireDistinctSpellings(Hierarchy tree) {
    Set<String> siblings = new HashSet<>();
    for (int node = 1; node < tree.size(); node++) {
      if (!siblings.add(tree.parent(node) + " " + NameNormalizer.normalize(tree.name(node)))) {
        throw new InputException(
            "a table cannot distinguish the two siblings named %s; use JSON"
                .formatted(MessageFormatter.quote(tree.name(node))));
      }
    }
  }
}
