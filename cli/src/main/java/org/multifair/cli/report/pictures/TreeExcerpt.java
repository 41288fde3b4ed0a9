package org.multifair.cli.report.pictures;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.multifair.model.Envy;
import org.multifair.model.Hierarchy;

/// Selects the nodes to draw: all of a small tree, otherwise its top, the tightest pair, and some
/// nodes that break a limit.
public final class TreeExcerpt {
  private static final int MAX_COMPLETE_NODES = 40;
  private static final int MAX_TOP_NODES = 15;
  private static final int MAX_CHILDREN = 4;

  /// A longer path from the root to the tightest pair is drawn with levels omitted.
  private static final int MAX_PATH_LENGTH = 6;

  private TreeExcerpt() {}

  public static boolean showsAllNodes(InstanceView view) {
    return view.showAll() || view.getTree().size() <= MAX_COMPLETE_NODES;
  }

  public static List<NodeBox> createBoxes(InstanceView view) {
    return showsAllNodes(view)
        ? createAllBoxes(view)
        : createSelectedBoxes(view, selectNodes(view));
  }

  /// Returns a box for every node, indexed by node.
  static List<NodeBox> createAllBoxes(InstanceView view) {
    return IntStream.range(0, view.getTree().size())
        .mapToObj(node -> NodeBox.of(view, node, view.getTree().parent(node), false))
        .toList();
  }

  /// Returns the nodes to draw. The top is chosen breadth-first, round-robin over a level's
  /// parents.
  private static BitSet selectNodes(InstanceView view) {
    Hierarchy tree = view.getTree();
    BitSet selected = new BitSet();
    selected.set(Hierarchy.ROOT);
    List<Integer> level = List.of(Hierarchy.ROOT);
    while (!level.isEmpty()) {
      List<Integer> nextLevel = new ArrayList<>();
      for (int childIndex = 0; childIndex < MAX_CHILDREN; childIndex++) {
        for (int parent : level) {
          if (childIndex < tree.childCount(parent) && selected.cardinality() < MAX_TOP_NODES) {
            nextLevel.add(tree.child(parent, childIndex));
            selected.set(tree.child(parent, childIndex));
          }
        }
      }
      level = nextLevel;
    }
    if (view.getTightestEnvy().isPresent()) {
      Envy pair = view.getTightestEnvy().get();
      selected.set(pair.rival());
      int remainingLevels = tree.depth(pair.envier()) <= MAX_PATH_LENGTH ? MAX_PATH_LENGTH : 2;
      for (int node = pair.envier(); node > 0 && remainingLevels-- > 0; node = tree.parent(node)) {
        selected.set(node);
      }
    }
    view.brokenLimits().stream().limit(MAX_CHILDREN).forEach(limit -> selected.set(limit.node()));
    return selected;
  }

  private static List<NodeBox> createSelectedBoxes(InstanceView view, BitSet selected) {
    List<NodeBox> boxes = new ArrayList<>();
    addSubtreeBoxes(view, selected, Hierarchy.ROOT, -1, boxes);
    return boxes;
  }

  /// Appends the boxes of `node` and its selected descendants, each under its nearest selected
  /// ancestor, and a placeholder for the omitted ones. Few nodes are selected, so recursion is
  /// safe.
  private static void addSubtreeBoxes(
      InstanceView view, BitSet selected, int node, int parentIndex, List<NodeBox> boxes) {
    Hierarchy tree = view.getTree();
    int boxIndex = boxes.size();
    boxes.add(
        NodeBox.of(view, node, parentIndex, parentIndex >= 0 && !selected.get(tree.parent(node))));
    int omittedCount = tree.end(node) - node - 1;
    int descendant = selected.nextSetBit(node + 1);
    while (tree.contains(node, descendant)) {
      addSubtreeBoxes(view, selected, descendant, boxIndex, boxes);
      omittedCount -= tree.end(descendant) - descendant;
      descendant = selected.nextSetBit(tree.end(descendant));
    }
    if (omittedCount > 0) {
      boxes.add(NodeBox.ofOmittedNodes(boxIndex, omittedCount));
    }
  }
}
