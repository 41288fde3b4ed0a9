package org.multifair.instances.internal.io;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.InputException;
import org.multifair.model.Node;

/// Collects the children of one node, and rejects duplicate names.
public final class ChildList {
  private final List<Node> nodes = new ArrayList<>();
  private final Set<String> names = new HashSet<>();

  /// Adds `child`; for a duplicate name, throws what `createError` returns for the message.
  public void add(Node child, Function<String, InputException> createError) {
    if (child.name() != null && !names.add(child.name())) {
      throw createError.apply(
          "two children of one node are named " + MessageFormatter.quote(child.name()));
    }
    nodes.add(child);
  }

  public List<Node> getNodes() {
    return nodes;
  }
}
