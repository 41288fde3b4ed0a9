package org.multifair.instances.internal.json;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.ChildList;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.LeafRow;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Node;

/// Reads multifair's own JSON format.
public final class JsonInstanceReader {
  /// Format 2 adds copies and limits, 3 lower bounds and credits, 4 costs and own rows.
  private static final int FORMAT = 4;

  private static final List<String> KEYS =
      List.of("format", "description", "items", "limits", "tree");
  private static final List<String> NODE_KEYS =
      List.of(
          "name", "weight", "children", "utilities", "costs", "capacity", "forbidden", "limits");

  /// A node whose closing brace is still to come.
  private static final class OpenNode {
    final int index;
    final String location;
    final ChildList children = new ChildList();
    @Nullable String name;
    @Nullable BigFraction weight;
    boolean hasRow;
    boolean isInChildren;

    OpenNode(int index, String location) {
      this.index = index;
      this.location = location;
    }
  }

  private final JsonCursor json;
  private final JsonRows rows;
  private final InstanceBuilder builder;
  private final JsonLimits limits;

  /// The node of each row, in the order of the file.
  private final List<Integer> rowNodes = new ArrayList<>();

  /// The key of the rows so far, `utilities` or `costs`; empty before the first.
  private String rowKey = "";

  /// The first internal node that has a row.
  private @Nullable OpenNode firstOwnRowNode;

  private int nodeCount;

  private JsonInstanceReader(JsonCursor json) {
    this.json = json;
    rows = new JsonRows(json);
    builder = new InstanceBuilder(json.getSource());
    limits = new JsonLimits(json, builder);
  }

  public static Instance read(Source source) throws IOException {
    return JsonCursor.read(source, json -> new JsonInstanceReader(json).readInstance());
  }

  private Instance readInstance() throws IOException {
    json.require(json.isObject(), "an object with \"items\" and \"tree\"");
    String description = "";
    List<String> items = null;
    Node root = null;
    int format = FORMAT;
    while (json.nextField()) {
      switch (json.getKey()) {
        case "format" -> format = json.requireVersion("instance", FORMAT);
        case "$schema" -> json.readText("the address of a schema");
        case "description" -> description = json.isNull() ? "" : json.readText("a description");
        case "items" -> items = limits.readItems();
        case "limits" -> {
          if (!json.isNull()) {
            limits.readLimits(Limit.EACH_LEAF);
          }
        }
        case "tree" -> root = readTree();
        default -> throw json.createUnknownKeyError(KEYS);
      }
    }
    json.requireEnd("instance");
    if (root == null || items == null) {
      throw json.createError(
          "", "the key \"" + (root == null ? "tree" : "items") + "\" is missing");
    }
    if (firstOwnRowNode != null && format < 4) {
      throw json.createError(
          firstOwnRowNode.location,
          "%s has both children and %s; a node's own row needs format 4"
              .formatted(formatNode(firstOwnRowNode), rowKey));
    }
    try {
      Hierarchy tree = Hierarchy.of(root);
      limits.flushLimits(items);
      return buildInstance(tree, items).withDescription(description);
    } catch (InputException e) {
      throw e.withSource(json.getSource().getName(), "");
    }
  }

  private Instance buildInstance(Hierarchy tree, List<String> items) {
    int[] nodeOfRow = rowNodes.stream().mapToInt(Integer::intValue).toArray();
    List<LeafRow> allRows = rows.resolveRows(tree, nodeOfRow, items);
    List<LeafRow> leafRows = new ArrayList<>();
    for (int index = 0; index < nodeOfRow.length; index++) {
      int node = nodeOfRow[index];
      if (tree.isLeaf(node)) {
        leafRows.add(allRows.get(index));
      } else {
        builder.addOwnRow(node, allRows.get(index));
      }
    }
    if (rowKey.equals("costs")) {
      builder.setDirection(Direction.CHORES);
    }
    return builder.build(tree, items, leafRows);
  }

  private Node readTree() throws IOException {
    Deque<OpenNode> stack = new ArrayDeque<>();
    stack.push(startNode(0));
    while (true) {
      OpenNode node = stack.element();
      if (node.isInChildren) {
        node.isInChildren = json.nextElement();
        if (node.isInChildren) {
          stack.push(startNode(stack.size()));
        }
      } else if (json.nextField()) {
        readNodeField(node);
      } else {
        Node finished = finishNode(stack.pop());
        if (stack.isEmpty()) {
          return finished;
        }
        stack.element().children.add(finished, cause -> json.createError(node.location, cause));
      }
    }
  }

  private OpenNode startNode(int depth) throws IOException {
    SizeLimit.DEPTH.check(depth);
    SizeLimit.NODES.check(++nodeCount);
    json.require(json.isObject(), "a node: an object with \"children\" or \"utilities\"");
    return new OpenNode(nodeCount - 1, json.getLocation());
  }

  private void readNodeField(OpenNode node) throws IOException {
    if (json.isNull() && NODE_KEYS.contains(json.getKey())) {
      return;
    }
    switch (json.getKey()) {
      case "name" -> node.name = json.readText("a name");
      case "weight" -> node.weight = Numbers.parseWeight(json.readText("a weight"));
      case "children" -> {
        json.require(json.isList(), "a list of children");
        node.isInChildren = true;
      }
      case "utilities", "costs" -> {
        if (!rowKey.isEmpty() && !rowKey.equals(json.getKey())) {
          throw json.createError(
              json.getLocation(),
              "the file has both \"utilities\" and \"costs\"; an instance has goods or chores, not both");
        }
        rowKey = json.getKey();
        rowNodes.add(node.index);
        rows.readRow();
        node.hasRow = true;
      }
      case "capacity" -> limits.readCapacity(node.index);
      case "forbidden" -> limits.readForbidden(node.index);
      case "limits" -> limits.readLimits(node.index);
      default -> throw json.createUnknownKeyError(NODE_KEYS);
    }
  }

  private Node finishNode(OpenNode node) {
    if (!node.hasRow && node.children.getNodes().isEmpty()) {
      throw json.createError(
          node.location,
          formatNode(node)
              + " has neither children nor "
              + (rowKey.isEmpty() ? "utilities" : rowKey));
    }
    if (firstOwnRowNode == null && node.hasRow && !node.children.getNodes().isEmpty()) {
      firstOwnRowNode = node;
    }
    return new Node(node.name, node.weight, node.children.getNodes());
  }

  private static String formatNode(OpenNode node) {
    return node.name == null ? "this node" : "node " + MessageFormatter.quote(node.name);
  }
}
