package org.multifair.instances;

import java.io.File;
import java.io.Reader;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.instances.internal.io.DefaultNames;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.io.TreeTraversal;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Node;
import org.multifair.model.Valuation;

/// A hierarchy to put over the leaves of an instance.
final class TreeOverlay {
  private static final String GROUPS_PREFIX = "groups:";

  /// Builds the tree for a given number of agents.
  private final IntFunction<Node> treeFactory;

  private TreeOverlay(IntFunction<Node> shape) {
    this.treeFactory = shape;
  }

  /// Parses the value of `--tree`: a file, inline Newick, a tree class, `flat` or `groups:SIZE`.
  static TreeOverlay of(String text, ReaderOptions options) {
    File file = new File(text);
    if (file.exists() && !file.isDirectory()) {
      return read(file.toPath(), options);
    }
    String keyword = text.strip().toLowerCase(Locale.ROOT);
    if (keyword.startsWith("(") || keyword.startsWith("[")) {
      return parseNewick(text, "--tree");
    }
    for (TreeClass shape : TreeClass.values()) {
      if (keyword.equals(shape.toString())) {
        return new TreeOverlay(shape::buildUnnamed);
      }
    }
    if (keyword.equals("flat")) {
      return new TreeOverlay(TreeClass::buildFlat);
    }
    if (keyword.matches(GROUPS_PREFIX + "[1-9]\\d{0,8}")) {
      int size = Integer.parseInt(keyword.substring(GROUPS_PREFIX.length()));
      return new TreeOverlay(agentCount -> buildGroups(agentCount, size));
    }
    throw new InputException(
        "--tree",
        MessageFormatter.quote(text)
            + " is not a file, a Newick tree such as ((a,b),c), or one of balanced, comb, partial,"
            + " flat and groups:SIZE");
  }

  private static TreeOverlay read(Path file, ReaderOptions options) {
    return Source.read(
        file,
        options,
        source -> {
          StringWriter text = new StringWriter();
          try (Reader in = source.openText()) {
            in.transferTo(text);
          }
          return parseNewick(text.toString(), source.getName());
        });
  }

  private static TreeOverlay parseNewick(String text, String source) {
    Node root = NewickParser.parse(text, source);
    return new TreeOverlay(agentCount -> root);
  }

  private static Node buildGroups(int agentCount, int groupSize) {
    List<Node> groups = new ArrayList<>();
    for (int remainingCount = agentCount; remainingCount > 0; remainingCount -= groupSize) {
      List<Node> members = TreeClass.buildFlat(Math.min(remainingCount, groupSize)).children();
      groups.add(new Node("group" + (groups.size() + 1), null, members));
    }
    SizeLimit.NODES.check(1L + groups.size() + agentCount);
    return new Node(null, null, groups);
  }

  /// Returns `instance` under this tree. Leaves match agents by name if any does, otherwise in
  /// order.
  Instance applyTo(Instance instance, Consumer<String> warnings) {
    Hierarchy oldTree = instance.hierarchy();
    if (!instance.ownUtilities().isEmpty()) {
      throw new InputException(
          "--tree would replace node %s, which has a row of its own; remove that row"
              .formatted(
                  MessageFormatter.quote(
                      oldTree.label(instance.ownUtilities().keySet().iterator().next()))));
    }
    int[] oldLeaves = oldTree.leaves();
    List<String> agents = Arrays.stream(oldLeaves).mapToObj(oldTree::label).toList();
    Node root = treeFactory.apply(agents.size());
    List<Node> nodes = TreeTraversal.listPostOrder(root);
    List<Node> leaves = nodes.stream().filter(node -> node.children().isEmpty()).toList();
    Set<String> usedNames = new HashSet<>(agents);
    nodes.stream().map(Node::name).filter(Objects::nonNull).forEach(usedNames::add);
    List<String> leafNames = leaves.stream().map(Node::name).filter(Objects::nonNull).toList();
    boolean hasDefaultNames = DefaultNames.areNumbered(agents);
    Map<String, Integer> rows = indexRowsByName(agents, leafNames);
    boolean matchesByName = leafNames.stream().anyMatch(rows::containsKey);
    int[] rowOfLeaf =
        matchesByName
            ? matchLeavesByName(leaves, rows, agents)
            : IntStream.range(0, leaves.size()).toArray();
    if (leaves.size() != agents.size()) {
      throw new InputException(
          "the tree has %s, but the data has %s"
              .formatted(
                  MessageFormatter.formatCount(leaves.size(), "leaf"),
                  MessageFormatter.formatCount(agents.size(), "agent")));
    }
    if (!matchesByName && !leafNames.isEmpty() && !hasDefaultNames) {
      warnings.accept("no leaf of the tree is named after an agent, so they are paired in order");
    }
    if (oldTree.height() > 1) {
      warnings.accept("--tree replaces its hierarchy, and the weights of its internal nodes");
    }
    Deque<Node> newLeaves = new ArrayDeque<>();
    for (int index = 0; index < rowOfLeaf.length; index++) {
      Node leaf = leaves.get(index);
      String name =
          hasDefaultNames && !matchesByName && leaf.name() != null
              ? leaf.name()
              : agents.get(rowOfLeaf[index]);
      BigFraction weight =
          leaf.weight() != null ? leaf.weight() : oldTree.weight(oldLeaves[rowOfLeaf[index]]);
      newLeaves.add(new Node(name, weight, List.of()));
    }
    Node newRoot = replaceLeaves(root, newLeaves);
    String name = newRoot.name() != null ? newRoot.name() : DefaultNames.createRootName(usedNames);
    Hierarchy tree = Hierarchy.of(new Node(name, newRoot.weight(), newRoot.children()));
    return replaceHierarchy(instance, tree, rowOfLeaf);
  }

  /// Returns `instance` under `tree`, whose i-th leaf takes the row `rowOfLeaf[i]` and its limits.
  private static Instance replaceHierarchy(Instance instance, Hierarchy tree, int[] rowOfLeaf) {
    int[] distinct = instance.distinctItems();
    List<String> items = Arrays.stream(distinct).mapToObj(instance.items()::get).toList();
    boolean hasNoCopies = distinct.length == instance.itemCount();
    List<Valuation> utilities =
        Arrays.stream(rowOfLeaf)
            .mapToObj(instance.utilities()::get)
            .map(row -> hasNoCopies ? row : row.select(distinct))
            .toList();
    int[] leaves = tree.leaves();
    int[] leafOfRow = new int[rowOfLeaf.length];
    Arrays.stream(leaves).forEach(leaf -> leafOfRow[rowOfLeaf[tree.leafIndex(leaf)]] = leaf);
    Hierarchy oldTree = instance.hierarchy();
    List<Limit> limits = new ArrayList<>();
    for (Limit limit : instance.limits()) {
      int node = limit.node();
      if (node == Limit.EACH_LEAF || node == Hierarchy.ROOT) {
        limits.add(limit);
      } else if (oldTree.isLeaf(node) || (limit.atMost() == 0 && limit.atLeast() == 0)) {
        Arrays.stream(oldTree.leaves(node))
            .forEach(leaf -> limits.add(limit.withNode(leafOfRow[oldTree.leafIndex(leaf)])));
      } else {
        throw new InputException(
            "--tree would replace node %s, which has a limit; remove that limit, or drop them all with --ignore-limits"
                .formatted(MessageFormatter.quote(oldTree.label(node))));
      }
    }
    Instance limited =
        Instance.of(tree, items, utilities)
            .withDirection(instance.direction())
            .withDescription(instance.description())
            .withLimits(limits);
    return InstanceBuilder.withCopies(
        limited, Arrays.stream(distinct).map(instance::copies).toArray());
  }

  /// Maps each agent's name to its row index, or its number from 1 if `leafNames` has only those.
  private static Map<String, Integer> indexRowsByName(List<String> agents, List<String> leafNames) {
    Map<String, Integer> rows = new HashMap<>();
    for (int row = 0; row < agents.size(); row++) {
      rows.put(agents.get(row), row);
      // Other programs write a space in a Newick name as an underscore.
      rows.putIfAbsent(agents.get(row).replace(' ', '_'), row);
    }
    List<String> numbers = DefaultNames.createNumberedNames("", agents.size());
    if (leafNames.stream().noneMatch(rows::containsKey)
        && Set.copyOf(leafNames).containsAll(numbers)) {
      numbers.forEach(number -> rows.put(number, Integer.parseInt(number) - 1));
    }
    return rows;
  }

  /// Returns each leaf's row index. Unnamed leaves take the remaining rows in order.
  private static int[] matchLeavesByName(
      List<Node> leaves, Map<String, Integer> rows, List<String> agents) {
    int[] rowOfLeaf = new int[leaves.size()];
    BitSet used = new BitSet();
    for (int index = 0; index < rowOfLeaf.length; index++) {
      String name = leaves.get(index).name();
      if (name != null) {
        Integer row = rows.get(name);
        if (row == null) {
          throw new InputException(
              "the tree's leaf "
                  + MessageFormatter.quote(name)
                  + " is not an agent"
                  + MessageFormatter.formatSuggestion(name, agents));
        }
        if (used.get(row)) {
          throw new InputException("the tree has " + MessageFormatter.quote(name) + " twice");
        }
        used.set(row);
        rowOfLeaf[index] = row;
      }
    }
    int unusedRow = used.nextClearBit(0);
    for (int index = 0; index < rowOfLeaf.length; index++) {
      if (leaves.get(index).name() == null) {
        rowOfLeaf[index] = unusedRow;
        unusedRow = used.nextClearBit(unusedRow + 1);
      }
    }
    if (unusedRow < agents.size()) {
      throw new InputException(
          "the tree has no leaf for the agent " + MessageFormatter.quote(agents.get(unusedRow)));
    }
    return rowOfLeaf;
  }

  /// Returns a copy of `root` whose leaves are removed from the queue `leaves`, left to right.
  private static Node replaceLeaves(Node root, Deque<Node> leaves) {
    return TreeTraversal.<Node, Node>fold(
        root,
        Node::children,
        (node, children) ->
            children.isEmpty() ? leaves.remove() : new Node(node.name(), node.weight(), children));
  }
}
