package org.multifair.instances.generate;

import java.util.Collections;
import java.util.function.Function;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.Newick;
import org.multifair.instances.TreeClass;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Node;

/// Where a generator's trees come from: one given tree, or a class and a size. The classes are
/// those of [TreeClass], `flat` (a root over leaves) and `random` (2 to 4 children at each internal
/// node). Immutable.
public final class Trees {
  /// The [#name] of a given tree.
  public static final String GIVEN = "newick";

  private static final String FLAT = "flat";
  private static final String RANDOM = "random";

  private final String name;
  private final int nodes;
  private final int maxLeafCount;
  private final boolean hasCustomWeights;
  private final String options;
  private final Function<UniformRandomProvider, Hierarchy> sampler;

  private Trees(String name, Hierarchy tree, String options) {
    this.name = name;
    this.options = options;
    nodes = tree.size();
    maxLeafCount = tree.leafCount();
    hasCustomWeights = !tree.hasLeafCountWeights();
    sampler = random -> tree;
  }

  private Trees(RandomTree shape) {
    int size = shape.size();
    if (size < 1 || (size == 2 && !shape.countsLeaves())) {
      throw new InputException(
          "no random tree has %s %s, as every internal node has 2 to 4 children"
              .formatted(size, shape.countsLeaves() ? "leaves" : "nodes"));
    }
    SizeLimit.NODES.check(shape.countsLeaves() ? 2L * size - 1 : size);
    name = RANDOM;
    options = RANDOM + (shape.countsLeaves() ? " --leaves " : " --nodes ") + size;
    nodes = shape.countsLeaves() ? 2 * size - 1 : size;
    maxLeafCount = shape.countsLeaves() ? size : (3 * size + 1) / 4;
    hasCustomWeights = false;
    sampler = shape::draw;
  }

  /// Returns the distribution that always gives `tree`.
  public static Trees of(Hierarchy tree) {
    return new Trees(GIVEN, tree, "'" + Newick.format(tree).replace("'", "'\\''") + "'");
  }

  /// Returns the trees of the class `name` with `nodeCount` nodes.
  public static Trees withNodes(String name, int nodeCount) {
    return switch (name) {
      case RANDOM -> new Trees(new RandomTree(nodeCount, false));
      case FLAT -> withLeaves(FLAT, nodeCount - 1);
      default -> createFixed(name, parseTreeClass(name).withNodes(nodeCount));
    };
  }

  /// Returns the trees of the class `name` with `leafCount` leaves.
  public static Trees withLeaves(String name, int leafCount) {
    return switch (name) {
      case RANDOM -> new Trees(new RandomTree(leafCount, true));
      case FLAT -> createFixed(FLAT, buildFlatTree(leafCount));
      default -> createFixed(name, parseTreeClass(name).withLeaves(leafCount));
    };
  }

  /// Returns whether the text is a tree in Newick notation rather than the name of a class.
  public static boolean isNewick(String text) {
    return text.contains("(") || text.contains(";");
  }

  private static Trees createFixed(String name, Hierarchy tree) {
    return new Trees(name, tree, name + " --nodes " + tree.size());
  }

  private static Hierarchy buildFlatTree(int leafCount) {
    if (leafCount < 1) {
      throw new InputException("a flat tree has at least a root and one leaf");
    }
    SizeLimit.NODES.check(leafCount + 1L);
    return Hierarchy.of(new Node(null, null, Collections.nCopies(leafCount, Node.of())));
  }

  private static TreeClass parseTreeClass(String name) {
    for (TreeClass known : TreeClass.values()) {
      if (known.toString().equals(name)) {
        return known;
      }
    }
    throw new InputException(
        "unknown tree \"%s\"; choose balanced, comb, partial, flat, random, or Newick as in ((,),(,))"
            .formatted(name));
  }

  /// Returns the class, or [#GIVEN].
  public String name() {
    return name;
  }

  /// Returns the number of nodes; for random trees sized by their leaves, the most that they can
  /// have.
  public int nodes() {
    return nodes;
  }

  /// Returns the weighting scheme that leaves these trees' weights unchanged.
  public Weights ownWeights() {
    return hasCustomWeights ? Weights.GIVEN : Weights.LEAF_COUNT;
  }

  int getMaxLeafCount() {
    return maxLeafCount;
  }

  Hierarchy draw(UniformRandomProvider random) {
    return sampler.apply(random);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Trees that && options.equals(that.options);
  }

  @Override
  public int hashCode() {
    return options.hashCode();
  }

  /// Returns the options that ask the command line for these trees.
  @Override
  public String toString() {
    return "--tree " + options;
  }
}
