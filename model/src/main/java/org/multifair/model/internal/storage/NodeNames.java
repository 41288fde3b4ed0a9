package org.multifair.model.internal.storage;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.InputException;

/// The nodes' names, and the unique labels that distinguish nodes with the same name.
public final class NodeNames {
  private final String[] names;
  private final int[] parents;
  private final Map<String, Integer> occurrences = new HashMap<>();
  private volatile @Nullable Map<String, Integer> nodesByLabel;

  /// Replaces each null in `declared` by the node's breadth-first number.
  public NodeNames(@Nullable String[] declared, int[] parents, int[] depths) {
    this.parents = parents;
    names = new String[declared.length];
    Set<String> usedNames = new HashSet<>(Arrays.asList(declared));
    List<Integer> breadthFirst =
        IntStream.range(0, declared.length)
            .boxed()
            .sorted(Comparator.comparingInt(node -> depths[node]))
            .toList();
    int number = 0;
    for (int node : breadthFirst) {
      number++;
      String name = declared[node];
      if (name == null) {
        name = Integer.toString(number);
        while (usedNames.contains(name)) {
          name += "'";
        }
      }
      names[node] = name;
      occurrences.merge(name, 1, Integer::sum);
    }
    requireDistinctLabels();
  }

  private void requireDistinctLabels() {
    Set<Map.Entry<Integer, String>> siblings = new HashSet<>();
    for (int node = 1; node < names.length; node++) {
      if (!siblings.add(Map.entry(parents[node], names[node]))) {
        throw new InputException(
            "node \""
                + getLabel(parents[node])
                + "\" has two children named \""
                + names[node]
                + '"');
      }
    }
    // Only a slash in a name can make it look like another node's path.
    if (occurrences.size() < names.length
        && Arrays.stream(names).anyMatch(name -> name.contains("/"))) {
      nodesByLabel = buildLabelIndex();
    }
  }

  public String getName(int node) {
    return names[node];
  }

  /// Returns the name of `node` if it is unique, otherwise its path.
  public String getLabel(int node) {
    return occurrences.getOrDefault(names[node], 0) == 1 ? names[node] : getPath(node);
  }

  private String getPath(int node) {
    Deque<String> segments = new ArrayDeque<>();
    for (int ancestor = node; ancestor > 0; ancestor = parents[ancestor]) {
      segments.push(names[ancestor]);
    }
    return node == 0 ? "/" : String.join("/", segments);
  }

  /// Returns the node whose label or path is `label`.
  public OptionalInt findNode(String label) {
    Map<String, Integer> index = nodesByLabel;
    if (index == null) {
      index = buildLabelIndex();
      nodesByLabel = index;
    }
    Integer node = index.get(label);
    if (node != null) {
      return OptionalInt.of(node);
    }
    return IntStream.range(1, names.length)
        .filter(candidate -> label.endsWith(names[candidate]) && getPath(candidate).equals(label))
        .findFirst();
  }

  private Map<String, Integer> buildLabelIndex() {
    Map<String, Integer> index = new HashMap<>();
    for (int node = 0; node < names.length; node++) {
      if (index.put(getLabel(node), node) != null) {
        throw new InputException(
            "two nodes would both be called \"" + getLabel(node) + "\"; rename one");
      }
    }
    return index;
  }

  public List<String> toList() {
    return List.of(names);
  }
}
