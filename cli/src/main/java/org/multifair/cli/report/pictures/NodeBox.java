package org.multifair.cli.report.pictures;

import java.util.ArrayList;
import java.util.List;
import org.multifair.cli.text.Labels;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Hierarchy;

/// One box in a drawing of the tree. Boxes are listed in preorder.
///
/// @param parentIndex the index of the parent box in that list, or -1 for the root
/// @param skipsLevels whether nodes are omitted between the parent box and this one
/// @param lines the name, then the details; printable, but not escaped for any format
public record NodeBox(int parentIndex, boolean skipsLevels, Kind kind, List<String> lines) {
  /// Determines the style of a box.
  public enum Kind {
    GROUP,
    LEAF,
    /// One of the two nodes of the tightest pair.
    TIGHTEST,
    /// A node that breaks a limit.
    LIMIT_BROKEN,
    /// A placeholder for nodes that are not drawn.
    OMITTED
  }

  private static final int MAX_NAME_LENGTH = 24;
  private static final int MAX_LINE_LENGTH = 18;
  private static final int MAX_ITEMS = 8;

  /// The leaf count that fits a page. Twice as many fit if each number has its own line.
  private static final int MAX_WIDE_LEAVES = 8;

  public static NodeBox of(InstanceView view, int node, int parentIndex, boolean skipsLevels) {
    Hierarchy tree = view.getTree();
    List<String> lines = new ArrayList<>(List.of(truncateName(view, tree.name(node))));
    List<String> numbers = new ArrayList<>();
    if (node != Hierarchy.ROOT) {
      numbers.add(Labels.formatEquation("w", Labels.formatNumber(tree.weight(node))));
    }
    view.allocation()
        .ifPresent(allocation ->
            numbers.add(
                Labels.formatEquation(
                    TextFormatter.isChores(view.instance()) ? "c" : "v",
                    Labels.formatNumber(allocation.value(node)))));
    if (tree.leafCount() > MAX_WIDE_LEAVES && tree.leafCount() <= 2 * MAX_WIDE_LEAVES) {
      lines.addAll(numbers);
    } else if (!numbers.isEmpty()) {
      lines.add(String.join(", ", numbers));
    }
    view.allocation()
        .ifPresent(allocation -> lines.addAll(formatBundle(view, node, allocation.bundle(node))));
    view.getCapacity(node).ifPresent(capacity -> lines.add("capacity " + capacity));
    if (view.hasBrokenLimit(node)) {
      lines.add("breaks a limit");
      return new NodeBox(parentIndex, skipsLevels, Kind.LIMIT_BROKEN, lines);
    }
    Kind kind = tree.isLeaf(node) ? Kind.LEAF : Kind.GROUP;
    return new NodeBox(
        parentIndex, skipsLevels, view.isInTightestPair(node) ? Kind.TIGHTEST : kind, lines);
  }

  public static NodeBox ofOmittedNodes(int parentIndex, int omittedCount) {
    return new NodeBox(
        parentIndex,
        true,
        Kind.OMITTED,
        List.of(TextFormatter.formatCount(omittedCount, "more node")));
  }

  private static String truncateName(InstanceView view, String name) {
    return Labels.truncate(name, view.showAll() ? 10 * MAX_NAME_LENGTH : MAX_NAME_LENGTH);
  }

  private static List<String> formatBundle(InstanceView view, int node, int[] bundle) {
    if (!view.getTree().isLeaf(node) || bundle.length == 0) {
      return List.of(
          bundle.length == 0 ? "nothing" : TextFormatter.formatCount(bundle.length, "item"));
    }
    List<String> names = TextFormatter.formatGoods(view.instance(), bundle);
    int shownCount = view.showAll() || names.size() <= MAX_ITEMS ? names.size() : MAX_ITEMS - 2;
    List<String> parts = new ArrayList<>();
    for (int index = 0; index < shownCount; index++) {
      parts.add(truncateName(view, names.get(index)) + (index + 1 < shownCount ? "," : ""));
    }
    if (shownCount < names.size()) {
      parts.add("and " + (names.size() - shownCount) + " more");
    }
    return Labels.wrapWords(parts, MAX_LINE_LENGTH);
  }
}
