package org.multifair.instances.internal.io;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.multifair.model.Node;

/// Traverses trees iteratively, because recursion to a depth of 1,000 can overflow the stack.
public final class TreeTraversal {
  private record Visit<T, R>(T node, Iterator<T> rest, List<R> results) {}

  private TreeTraversal() {}

  /// Combines each node with its children's results, from left to right and children first.
  public static <T, R> R fold(
      T root, Function<T, Collection<T>> children, BiFunction<T, List<R>, R> combine) {
    Function<T, Visit<T, R>> enter =
        node -> new Visit<>(node, children.apply(node).iterator(), new ArrayList<>());
    Deque<Visit<T, R>> stack = new ArrayDeque<>();
    stack.push(enter.apply(root));
    while (true) {
      Visit<T, R> visit = stack.element();
      if (visit.rest().hasNext()) {
        stack.push(enter.apply(visit.rest().next()));
        continue;
      }
      R result = combine.apply(stack.pop().node(), visit.results());
      if (stack.isEmpty()) {
        return result;
      }
      stack.element().results().add(result);
    }
  }

  /// Returns all nodes under `root` in post-order.
  public static List<Node> listPostOrder(Node root) {
    List<Node> all = new ArrayList<>();
    TreeTraversal.<Node, Boolean>fold(root, Node::children, (node, results) -> all.add(node));
    return all;
  }
}
