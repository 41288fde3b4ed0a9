package org.multifair.search.internal.heuristic;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/// Moves on a candidate's tree and item counts. The worst instances come in families, so most moves
/// copy existing parts, in all equal subtrees at once.
final class SizeMoves {
  /// Consecutive members of a family seldom differ by more copies or items.
  private static final int MAX_INCREMENT = 4;

  private final SearchSpace space;
  private final SplittableRandom random;

  SizeMoves(SearchSpace space, SplittableRandom random) {
    this.space = space;
    this.random = random;
  }

  /// Applies random moves to the tree, the item counts, or both, as a next member often needs.
  CandidateInstance mutateSize(CandidateInstance candidate) {
    CandidateInstance changed = candidate;
    for (int edits = space.tree() == null ? random.nextInt(3) : 0; edits > 0; edits--) {
      changed = changed.withRoot(mutateTree(changed.root()));
    }
    return changed.root().equals(candidate.root()) || random.nextBoolean()
        ? mutateCounts(changed)
        : changed;
  }

  private CandidateInstance mutateCounts(CandidateInstance candidate) {
    int kindIndex = random.nextInt(candidate.countKinds());
    int count = candidate.counts()[kindIndex];
    int spareItems = space.maxItems() - candidate.countItems();
    return switch (random.nextInt(8)) {
      case 0 -> candidate.withNewKindLike(kindIndex);
      case 1, 2 -> candidate.withCount(kindIndex, count - 1);
      case 3, 4 ->
          candidate.withCount(kindIndex, count + Math.min(spareItems, random.nextInt(1, 4)));
      default -> candidate.withCount(kindIndex, random.nextInt(1, count + spareItems + 1));
    };
  }

  private Subtree mutateTree(Subtree root) {
    List<Subtree> parts = root.listDistinctSubtrees();
    Subtree part = parts.get(random.nextInt(parts.size()));
    Subtree edited;
    if (random.nextInt(10) == 0) {
      edited = part.withContentOf(parts.get(random.nextInt(parts.size())));
    } else if (part.isLeaf() || random.nextInt(12) == 0) {
      Subtree unit = space.hasFreeWeights() ? part.withWeight(1) : part;
      edited = part.withChildren(Collections.nCopies(random.nextInt(2, 4), unit));
    } else {
      edited = part.withChildren(mutateChildren(part.children));
    }
    return random.nextInt(4) > 0 ? root.replaceAll(part, edited) : root.replaceLast(part, edited);
  }

  private List<Subtree> mutateChildren(List<Subtree> siblings) {
    List<Subtree> children = new ArrayList<>(siblings);
    int index = random.nextInt(children.size());
    Subtree child = children.get(index);
    switch (random.nextInt(10)) {
      case 0, 1, 2 -> children.remove(index);
      case 3 -> {
        children.remove(index);
        children.addAll(index, child.isLeaf() ? List.of(child) : child.children);
      }
      case 4 -> {
        List<Subtree> run = children.subList(index, random.nextInt(index, children.size()) + 1);
        if (run.size() > 1 && run.size() < children.size()) {
          Subtree group = child.withContentOf(Subtree.ofChildren(List.copyOf(run)));
          run.clear();
          children.add(index, group);
        }
      }
      case 5 -> Collections.swap(children, index, random.nextInt(children.size()));
      default -> children.addAll(index, Collections.nCopies(random.nextInt(1, 4), child));
    }
    return children;
  }

  /// Returns `candidate`, and its variants whose root has only copies of one of its children.
  /// Random moves make those children differ, and then one edit no longer reaches them all.
  List<CandidateInstance> listUniformVariants(CandidateInstance candidate) {
    Subtree root = candidate.root();
    Set<Subtree> roots = new LinkedHashSet<>(List.of(root));
    List<Subtree> children = space.tree() == null ? root.children : List.of();
    for (Subtree child : children.stream().distinct().toList()) {
      for (int copies = 2; copies <= children.size() && !child.isLeaf(); copies++) {
        roots.add(root.withChildren(Collections.nCopies(copies, child)));
      }
    }
    return roots.stream().map(candidate::withRoot).toList();
  }

  /// Returns the variants with more copies of one child, in all equal subtrees, and more items of
  /// one kind, by increasing size. Either increment may be 0.
  List<CandidateInstance> listLarger(CandidateInstance candidate) {
    Subtree root = candidate.root();
    List<Subtree> roots = new ArrayList<>(List.of(root));
    for (Subtree part : space.tree() == null ? root.listDistinctSubtrees() : List.<Subtree>of()) {
      for (Subtree child : part.children.stream().distinct().toList()) {
        List<Subtree> children = new ArrayList<>(part.children);
        for (int copies = 1; copies <= MAX_INCREMENT; copies++) {
          children.add(children.indexOf(child), child);
          roots.add(root.replaceAll(part, part.withChildren(List.copyOf(children))));
        }
      }
    }
    roots.removeIf(grown -> grown.leafCount > space.maxLeaves());
    List<CandidateInstance> options = new ArrayList<>();
    int spareItems = Math.min(MAX_INCREMENT, space.maxItems() - candidate.countItems());
    for (Subtree grown : roots) {
      options.add(candidate.withRoot(grown));
      for (int kindIndex = 0; kindIndex < candidate.countKinds(); kindIndex++) {
        for (int increment = 1; increment <= spareItems; increment++) {
          options.add(
              candidate
                  .withRoot(grown)
                  .withCount(kindIndex, candidate.counts()[kindIndex] + increment));
        }
      }
    }
    options.sort(Comparator.comparingInt(option -> option.root().leafCount * option.countItems()));
    return options;
  }

  /// Returns the variants with one leaf or one item fewer.
  List<CandidateInstance> listSmaller(CandidateInstance candidate) {
    List<CandidateInstance> options = new ArrayList<>();
    Subtree root = candidate.root();
    for (Subtree part : space.tree() == null ? root.listDistinctSubtrees() : List.<Subtree>of()) {
      for (Subtree child : part.children.stream().filter(Subtree::isLeaf).distinct().toList()) {
        List<Subtree> others = new ArrayList<>(part.children);
        others.remove(child);
        Subtree everywhere = root.replaceAll(part, part.withChildren(others));
        Subtree once = root.replaceLast(part, part.withChildren(others));
        options.add(candidate.withRoot(everywhere));
        if (!once.equals(everywhere)) {
          options.add(candidate.withRoot(once));
        }
      }
    }
    for (int kindIndex = 0; kindIndex < candidate.countKinds(); kindIndex++) {
      options.add(candidate.withCount(kindIndex, candidate.counts()[kindIndex] - 1));
    }
    return options;
  }
}
