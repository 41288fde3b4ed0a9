package org.multifair.instances.generate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.multifair.model.Hierarchy;
import org.multifair.model.Node;

/// Grows a tree from one leaf: a leaf chosen uniformly gets 2, 3 or 4 children, chosen uniformly
/// among the numbers that still let the tree end at its size.
///
/// @param countsLeaves whether the size counts leaves or all the nodes
record RandomTree(int size, boolean countsLeaves) {
  private static final int MAX_CHILDREN = 4;

  private static final class MutableNode {
    final List<MutableNode> children = new ArrayList<>();

    Node toNode() {
      return new Node(null, null, children.stream().map(MutableNode::toNode).toList());
    }
  }

  Hierarchy draw(UniformRandomProvider random) {
    MutableNode root = new MutableNode();
    List<MutableNode> leaves = new ArrayList<>(List.of(root));
    for (int remainingSize = size - 1; remainingSize > 0; ) {
      int childCount = 2 + random.nextInt(MAX_CHILDREN - 1);
      int nextRemainingSize = remainingSize - (countsLeaves ? childCount - 1 : childCount);
      if (nextRemainingSize >= 0 && (countsLeaves || nextRemainingSize != 1)) {
        Collections.swap(leaves, random.nextInt(leaves.size()), leaves.size() - 1);
        MutableNode parent = leaves.remove(leaves.size() - 1);
        Stream.generate(MutableNode::new).limit(childCount).forEach(parent.children::add);
        leaves.addAll(parent.children);
        remainingSize = nextRemainingSize;
      }
    }
    return Hierarchy.of(root.toNode());
  }
}
