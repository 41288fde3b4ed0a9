package org.multifair.search.internal.heuristic;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Hierarchy;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.enumeration.PatternEnumerator;
import org.multifair.search.internal.enumeration.TreeEnumerator;

/// Enumerates the templates with two kinds of leaf and two of item on small trees, smallest first.
final class SmallTemplates {
  // The number of patterns grows quickly, so larger sizes are left to sampling.
  private static final int MAX_LEAVES = 6;
  private static final int MAX_FIXED_TREE_LEAVES = 16;
  private static final int MAX_ITEM_COUNTS = 16;

  /// A slice enumerates all templates before it, so the list wraps around at this length.
  private static final int MAX_TEMPLATES = 10_000;

  private record TreeAndItems(Hierarchy tree, int itemCount) {}

  private SmallTemplates() {}

  /// Returns `count` templates from the index `from`, wrapping around at the end.
  static List<CandidateInstance> listSlice(SearchSpace space, long from, int count) {
    if (space.tree() != null && space.maxLeaves() > MAX_FIXED_TREE_LEAVES) {
      return List.of();
    }
    int start = (int) (from % MAX_TEMPLATES);
    List<TreeAndItems> sizes = new ArrayList<>();
    List<EqualityPattern> patterns = new ArrayList<>();
    for (TreeAndItems size : listSizes(space)) {
      for (EqualityPattern pattern : listPatterns(space, size)) {
        if (patterns.size() == start + count) {
          break;
        }
        sizes.add(size);
        patterns.add(pattern);
      }
    }
    return IntStream.range(start, start + count)
        .map(index -> index % patterns.size())
        .mapToObj(index -> toTemplate(space, sizes.get(index).tree(), patterns.get(index)))
        .toList();
  }

  private static PatternEnumerator listPatterns(SearchSpace space, TreeAndItems size) {
    return new PatternEnumerator(
        size.tree(),
        size.itemCount(),
        Valuations.GENERAL,
        Math.min(2, space.maxLeafKinds()),
        Math.min(2, space.maxItemKinds()),
        PatternEnumerator.Ordering.NONE);
  }

  private static List<TreeAndItems> listSizes(SearchSpace space) {
    TreeEnumerator shapes = new TreeEnumerator(false);
    List<Hierarchy> trees =
        space.tree() != null
            ? List.of(space.tree())
            : IntStream.rangeClosed(2, Math.min(MAX_LEAVES, space.maxLeaves()))
                .boxed()
                .flatMap(leaves -> shapes.listTrees(leaves, space.maxHeight()).stream())
                .map(Hierarchy::of)
                .toList();
    return IntStream.rangeClosed(space.minItems(), space.maxItems())
        .limit(MAX_ITEM_COUNTS)
        .boxed()
        .flatMap(itemCount -> trees.stream().map(tree -> new TreeAndItems(tree, itemCount)))
        .sorted(Comparator.comparingInt(size -> size.tree().leafCount() * size.itemCount()))
        .toList();
  }

  private static CandidateInstance toTemplate(
      SearchSpace space, Hierarchy tree, EqualityPattern pattern) {
    int[] counts = new int[pattern.countItemKinds()];
    pattern.itemKinds().forEach(kind -> counts[kind]++);
    return new CandidateInstance(
        space.toSubtree(tree, Hierarchy.ROOT, leaf -> new long[] {pattern.leafKinds().get(leaf)}),
        counts);
  }
}
