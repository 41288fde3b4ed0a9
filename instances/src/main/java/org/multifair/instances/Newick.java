package org.multifair.instances;

import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.io.TreeTraversal;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Node;

/// Trees in Newick notation, where a branch length is a weight: `((a:5,b:1)North,c);`.
///
/// Names, weights and the final semicolon are optional, so `((,),(,))` has four leaves. A name with
/// punctuation goes in single quotes, a quote in it doubled. Underscores stay underscores. Text in
/// square brackets is a comment.
public final class Newick {
  private Newick() {}

  /// Reads a tree. Nodes without a name are numbered breadth first.
  ///
  /// @throws InputException with the position of the error
  public static Hierarchy parse(String text) {
    try {
      return Hierarchy.of(parseRoot(text));
    } catch (InputException e) {
      throw e.withSource("tree", "");
    }
  }

  /// Returns whether the text gives a weight to any node, even one equal to its leaf count.
  public static boolean hasWeights(String text) {
    return TreeTraversal.listPostOrder(parseRoot(text)).stream()
        .anyMatch(node -> node.weight() != null);
  }

  /// Returns `tree` in Newick notation, with every name and each weight that is not a leaf count.
  public static String format(Hierarchy tree) {
    StringBuilder out = new StringBuilder();
    for (int leaf : tree.leaves()) {
      for (int node = leaf; node > 0 && tree.parent(node) == node - 1; node--) {
        out.append('(');
      }
      for (int node = leaf; node >= 0 && tree.end(node) == leaf + 1; node = tree.parent(node)) {
        out.append(node == leaf ? "" : ")").append(quoteName(tree.name(node)));
        Numbers.formatExplicitWeight(tree, node)
            .ifPresent(weight -> out.append(':').append(weight));
      }
      out.append(leaf + 1 == tree.size() ? ';' : ',');
    }
    return out.toString();
  }

  private static String quoteName(String name) {
    boolean isPlain =
        !name.isEmpty()
            && name.chars()
                .noneMatch(c ->
                    Character.isWhitespace(c)
                        || (NewickParser.PUNCTUATION + "'\"").indexOf(c) >= 0);
    return isPlain ? name : "'" + name.replace("'", "''") + "'";
  }

  private static Node parseRoot(String text) {
    return NewickParser.parse(text, "tree");
  }
}
