package org.multifair.instances.internal.formats;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;

/// Collects the bundles of an allocation file. Whether it uses names or indexes is known only at
/// its end.
public final class AllocationBuilder {
  /// A leaf's or item's name or index, repeated `count` times.
  private record Reference(String text, String location, long count) {}

  private record Bundle(Reference leaf, List<Reference> items) {}

  private final Instance instance;
  private final Hierarchy tree;
  private final int[] leaves;
  private final Source source;
  private final Map<String, Integer> firstCopies = new LinkedHashMap<>();
  private final List<Bundle> bundles = new ArrayList<>();
  private int referenceCount;

  public AllocationBuilder(Instance instance, Source source) {
    this.instance = instance;
    this.source = source;
    tree = instance.hierarchy();
    leaves = tree.leaves();
    Arrays.stream(instance.distinctItems())
        .forEach(item -> firstCopies.put(instance.items().get(item), item));
  }

  boolean isItem(String name) {
    return firstCopies.containsKey(name);
  }

  /// Returns the label of the leaf at `leafIndex`, from the left.
  String getLeafLabel(int leafIndex) {
    if (leafIndex >= leaves.length) {
      throw new InputException(
          "there are more bundles than the " + MessageFormatter.formatCount(leaves.length, "leaf"));
    }
    return tree.label(leaves[leafIndex]);
  }

  void startBundle(String leaf, String location) {
    bundles.add(new Bundle(new Reference(leaf, location, 1), new ArrayList<>()));
  }

  /// Adds `copyCount` copies of `item` to the bundle last started.
  void addItem(String item, String location, int copyCount) {
    List<Reference> items = bundles.get(bundles.size() - 1).items();
    Reference last = items.isEmpty() ? null : items.get(items.size() - 1);
    Integer first = firstCopies.get(item);
    // An excess copy gets its own reference, so that the error has its location.
    if (last != null
        && last.text().equals(item)
        && first != null
        && last.count() + copyCount <= instance.copies(first)) {
      items.set(items.size() - 1, new Reference(item, last.location(), last.count() + copyCount));
    } else if (copyCount > 0) {
      SizeLimit.ITEMS.check(++referenceCount - countExtraCopies());
      items.add(new Reference(item, location, copyCount));
    }
  }

  /// Returns the number of goods beyond one of each item, which the limit on items does not count.
  int countExtraCopies() {
    return instance.itemCount() - firstCopies.size();
  }

  public Allocation toAllocation() {
    boolean leafIndices =
        areIndexes(bundles.stream().map(Bundle::leaf), label -> tree.find(label).isPresent());
    boolean itemIndices =
        areIndexes(bundles.stream().flatMap(bundle -> bundle.items().stream()), this::isItem);
    int[] distinct = instance.distinctItems();
    int[] assignedCounts = new int[instance.itemCount()];
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    for (Bundle bundle : bundles) {
      int leaf =
          leafIndices
              ? leaves[parseIndex(bundle.leaf(), leaves.length, "leaf")]
              : resolveLeaf(bundle.leaf());
      for (Reference reference : bundle.items()) {
        int item =
            itemIndices
                ? distinct[parseIndex(reference, distinct.length, "item")]
                : resolveItem(reference);
        int copies = instance.copies(item);
        int next = item + assignedCounts[item];
        int copyCount = (int) Math.min(reference.count(), copies - assignedCounts[item]);
        Arrays.fill(owners, next, next + copyCount, leaf);
        assignedCounts[item] += copyCount;
        if (copyCount < reference.count()) {
          String cause =
              copies == 1
                  ? "is repeated: it is already allocated to "
                      + MessageFormatter.quote(tree.label(owners[item]))
                  : "has only " + copies + " copies, which are already allocated";
          throw source.createError(
              reference.location(),
              "item " + MessageFormatter.quote(instance.items().get(item)) + " " + cause);
        }
      }
    }
    return Allocation.of(instance, owners);
  }

  /// Returns whether all `references` are numbers and none is a name.
  private static boolean areIndexes(Stream<Reference> references, Predicate<String> isName) {
    return references
        .map(Reference::text)
        .allMatch(text -> text.matches("\\d{1,9}") && !isName.test(text));
  }

  private int parseIndex(Reference reference, int count, String noun) {
    int index = Integer.parseInt(reference.text());
    if (index >= count) {
      throw source.createError(
          reference.location(),
          "no %s is named %d, and indices count from 0 to %d".formatted(noun, index, count - 1));
    }
    return index;
  }

  private int resolveItem(Reference reference) {
    Integer item = firstCopies.get(reference.text());
    if (item == null) {
      throw source.createError(
          reference.location(),
          "unknown item "
              + MessageFormatter.quote(reference.text())
              + MessageFormatter.formatSuggestion(reference.text(), firstCopies.keySet()));
    }
    return item;
  }

  private int resolveLeaf(Reference reference) {
    String label = reference.text();
    int node = tree.find(label).orElse(-1);
    if (node >= 0 && tree.isLeaf(node)) {
      return node;
    }
    String name = MessageFormatter.quote(label);
    if (node >= 0) {
      throw source.createError(
          reference.location(),
          "node " + name + " is not a leaf; give its items to the leaves below it");
    }
    for (int leaf : leaves) {
      if (tree.name(leaf).equals(label)) {
        throw source.createError(
            reference.location(),
            name
                + " is not unique; use a path such as "
                + MessageFormatter.quote(tree.label(leaf)));
      }
    }
    List<String> names = Arrays.stream(leaves).mapToObj(tree::name).toList();
    throw source.createError(
        reference.location(),
        "unknown leaf " + name + MessageFormatter.formatSuggestion(label, names));
  }
}
