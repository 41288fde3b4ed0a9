package org.multifair.instances.internal.io;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Node;

/// Names and a tree for data that comes without them.
public final class DefaultNames {
  public static final String AGENT_PREFIX = "a";
  public static final String VOTER_PREFIX = "v";

  private DefaultNames() {}

  /// Returns whether `agents` are the generated names a1, a2, ... or v1, v2, ...
  public static boolean areNumbered(List<String> agents) {
    return agents.equals(createNumberedNames(AGENT_PREFIX, agents.size()))
        || agents.equals(createNumberedNames(VOTER_PREFIX, agents.size()));
  }

  public static List<String> createNumberedNames(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(number -> prefix + number).toList();
  }

  public static List<String> createItemNames(int count) {
    return createNumberedNames("g", count);
  }

  /// Returns "root", with apostrophes appended until it is not in `usedNames`.
  public static String createRootName(Set<String> usedNames) {
    String name = "root";
    while (usedNames.contains(name)) {
      name += "'";
    }
    return name;
  }

  /// Returns a root with these agents as its children.
  public static Hierarchy buildFlatTree(List<String> agents) {
    if (agents.isEmpty()) {
      throw new InputException("there are no agents");
    }
    List<Node> leaves = agents.stream().map(name -> Node.of(name)).toList();
    return Hierarchy.of(new Node(createRootName(new HashSet<>(agents)), null, leaves));
  }
}
