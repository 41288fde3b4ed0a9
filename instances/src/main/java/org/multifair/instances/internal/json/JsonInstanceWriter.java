package org.multifair.instances.internal.json;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Valuation;

/// Writes multifair's own JSON, in the oldest format that holds the instance.
public final class JsonInstanceWriter {
  /// Deeper nodes are indented no further, or a comb's file would grow with its depth squared.
  private static final int MAX_INDENT_DEPTH = 20;

  private final Instance instance;
  private final boolean isIndented;
  private final boolean isLiteral;
  private final String comma;
  private final int[] items;
  private final Map<Integer, List<Limit>> limits;
  private final StringBuilder out = new StringBuilder();

  private JsonInstanceWriter(Instance instance, boolean isIndented, boolean isLiteral) {
    this.instance = instance;
    this.isIndented = isIndented;
    this.isLiteral = isLiteral;
    comma = isIndented ? ", " : ",";
    items = instance.distinctItems();
    limits = instance.limits().stream().collect(Collectors.groupingBy(Limit::node));
  }

  public static String writeIndented(Instance instance) {
    return new JsonInstanceWriter(instance, true, false).write() + "\n";
  }

  public static String writeSingleLine(Instance instance) {
    return new JsonInstanceWriter(instance, false, false).write();
  }

  /// Writes JSON for a parser that infers nothing: node names are unique, and decimals are strings.
  public static String writeLiteral(Instance instance) {
    return new JsonInstanceWriter(instance, true, true).write();
  }

  private String write() {
    String separator = "," + formatLineBreak(1);
    out.append('{')
        .append(formatLineBreak(1))
        .append(formatKey("format"))
        .append(getMinFormatVersion())
        .append(separator);
    if (!instance.description().isEmpty()) {
      out.append(formatKey("description"))
          .append(MessageFormatter.toJsonString(instance.description()))
          .append(separator);
    }
    out.append(formatKey("items"))
        .append(formatList(Arrays.stream(items).mapToObj(this::formatItem)))
        .append(separator);
    List<Limit> ofEachLeaf = limits.get(Limit.EACH_LEAF);
    if (ofEachLeaf != null) {
      out.append(formatKey("limits"))
          .append(
              ofEachLeaf.stream()
                  .map(this::formatLimit)
                  .collect(
                      Collectors.joining(
                          "," + formatLineBreak(2),
                          "[" + formatLineBreak(2),
                          formatLineBreak(1) + "]")))
          .append(separator);
    }
    out.append(formatKey("tree"));
    for (int node = 0; node < instance.hierarchy().size(); node++) {
      appendNode(node);
    }
    return out.append(formatLineBreak(0)).append('}').toString();
  }

  private int getMinFormatVersion() {
    if (instance.direction() == Direction.CHORES || !instance.ownUtilities().isEmpty()) {
      return 4;
    }
    if (!instance.limits().stream().allMatch(InstanceBuilder::isSimpleUpperBound)) {
      return 3;
    }
    return InstanceBuilder.hasCopiesOrLimits(instance) ? 2 : 1;
  }

  private void appendNode(int node) {
    Hierarchy tree = instance.hierarchy();
    String name = isLiteral ? tree.label(node) : tree.name(node);
    out.append('{')
        .append(formatKey("name"))
        .append(MessageFormatter.toJsonString(name))
        .append(comma);
    Numbers.formatExplicitWeight(tree, node)
        .ifPresent(weight -> appendField("weight", formatNumber(weight)));
    appendLimits(node);
    String rowKey = instance.direction() == Direction.CHORES ? "costs" : "utilities";
    if (!tree.isLeaf(node)) {
      Optional.ofNullable(instance.ownUtilities().get(node))
          .ifPresent(row -> appendField(rowKey, formatRow(row)));
      out.append(formatKey("children")).append('[').append(formatLineBreak(tree.depth(node) + 2));
      return;
    }
    out.append(formatKey(rowKey)).append(formatRow(instance.utilities(node))).append('}');
    int nextDepth = node + 1 < tree.size() ? tree.depth(node + 1) : 0;
    for (int depth = tree.depth(node); depth > nextDepth; depth--) {
      out.append(formatLineBreak(depth)).append("]}");
    }
    out.append(nextDepth > 0 ? "," + formatLineBreak(nextDepth + 1) : "");
  }

  private String formatRow(Valuation row) {
    return formatList(
        Arrays.stream(items).mapToObj(item -> formatNumber(Numbers.formatValue(row, item))));
  }

  /// Appends the limits of `node`: one as `capacity`, one as `forbidden`, and the rest as `limits`.
  private void appendLimits(int node) {
    List<Limit> rest = new ArrayList<>(limits.getOrDefault(node, List.of()));
    rest.stream()
        .filter(limit -> limit.items() == null && InstanceBuilder.isSimpleUpperBound(limit))
        .findFirst()
        .ifPresent(limit -> {
          appendField("capacity", Integer.toString(limit.atMost()));
          rest.remove(limit);
        });
    rest.stream()
        .filter(limit -> limit.forbids() && InstanceBuilder.isSimpleUpperBound(limit))
        .filter(limit -> !Set.of().equals(limit.items()))
        .findFirst()
        .ifPresent(limit -> {
          appendField("forbidden", formatNames(Objects.requireNonNull(limit.items())));
          rest.remove(limit);
        });
    if (!rest.isEmpty()) {
      appendField("limits", formatList(rest.stream().map(this::formatLimit)));
    }
  }

  private String formatItem(int item) {
    String name = MessageFormatter.toJsonString(instance.items().get(item));
    int copies = instance.copies(item);
    return copies == 1
        ? name
        : "{" + formatKey("name") + name + comma + formatKey("copies") + copies + "}";
  }

  private String formatLimit(Limit limit) {
    List<String> fields = new ArrayList<>();
    Set<String> itemNames = limit.items();
    if (itemNames != null) {
      fields.add(
          formatKey("items")
              + (limit.credits().isEmpty()
                  ? formatNames(itemNames)
                  : formatCredits(limit, itemNames)));
    }
    boolean hasUpperBound =
        limit.atMost() < Integer.MAX_VALUE || InstanceBuilder.isSimpleUpperBound(limit);
    if (limit.atLeast() > 0 || !hasUpperBound) {
      fields.add(formatKey("atLeast") + limit.atLeast());
    }
    if (hasUpperBound) {
      fields.add(formatKey("atMost") + limit.atMost());
    }
    return "{" + String.join(comma, fields) + "}";
  }

  private String formatCredits(Limit limit, Set<String> itemNames) {
    return itemNames.stream()
        .map(item ->
            MessageFormatter.toJsonString(item) + (isIndented ? ": " : ":") + limit.credits(item))
        .collect(Collectors.joining(comma, "{", "}"));
  }

  private void appendField(String key, String value) {
    out.append(formatKey(key)).append(value).append(comma);
  }

  private String formatKey(String key) {
    return '"' + key + (isIndented ? "\": " : "\":");
  }

  private String formatLineBreak(int depth) {
    return isIndented ? "\n" + "  ".repeat(Math.min(depth, MAX_INDENT_DEPTH)) : "";
  }

  private String formatNames(Set<String> names) {
    return formatList(names.stream().map(MessageFormatter::toJsonString));
  }

  private String formatList(Stream<String> elements) {
    return elements.collect(Collectors.joining(comma, "[", "]"));
  }

  private String formatNumber(String text) {
    boolean isUnquoted = Numbers.isDoubleSafe(text) && !(isLiteral && text.contains("."));
    return isUnquoted ? text : '"' + text + '"';
  }
}
