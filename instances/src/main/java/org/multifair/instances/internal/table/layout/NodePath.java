package org.multifair.instances.internal.table.layout;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.support.SizeLimit;

/// A node in a trie of names. Equal paths under one root are the same object, so comparing or
/// hashing a path takes constant time at any depth.
public final class NodePath {
  private final NodePath parent;
  private final String name;
  private final int depth;
  private final Map<String, NodePath> children = new HashMap<>();

  private NodePath(@Nullable NodePath parent, String name) {
    this.parent = parent == null ? this : parent;
    this.name = name;
    depth = parent == null ? 0 : parent.depth + 1;
    SizeLimit.DEPTH.check(depth);
  }

  public static NodePath createRoot() {
    return new NodePath(null, "");
  }

  /// Returns the descendant that `names` lead to, creating it if necessary.
  public NodePath resolve(List<String> names) {
    NodePath node = this;
    for (String childName : names) {
      NodePath current = node;
      node = current.children.computeIfAbsent(childName, _ -> new NodePath(current, childName));
    }
    return node;
  }

  /// Returns the parent; the root is its own.
  public NodePath getParent() {
    return parent;
  }

  public String getName() {
    return name;
  }

  public int getDepth() {
    return depth;
  }

  public boolean isRoot() {
    return depth == 0;
  }

  public boolean hasChildren() {
    return !children.isEmpty();
  }

  /// Streams this node and its ancestors, upwards, without the root.
  public Stream<NodePath> streamAncestors() {
    return Stream.iterate(this, node -> !node.isRoot(), NodePath::getParent);
  }
}
