package org.multifair.model.internal.parser;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.multifair.model.Amount;
import org.multifair.model.Comparison;
import org.multifair.model.Estimator;
import org.multifair.model.MixedEstimate;
import org.multifair.model.TreeShape;

/// A parsed rule, which generates each node's comparisons. Terms keep the order of the text. Two
/// rules are equal if their texts are, ignoring spacing and comments.
public final class NotionRule {
  private final String text;
  private final Rivals rivals;
  private final List<MixedEstimate> mixedEstimates;

  /// The `own` side and then the `due` side of each alternative.
  private final TermPattern[][] sides;

  /// Per side, whether it uses `k`. The other sides are instantiated once per node.
  private final boolean[] dependsOnRival;

  /// The nodes that a node is compared with.
  enum Rivals {
    PARENT("parent"),
    SIBLINGS("siblings"),
    PARENT_SIBLINGS("siblings(parent)"),
    COUSINS("cousins"),
    LEAVES("leaves");

    private final String id;

    Rivals(String id) {
      this.id = id;
    }

    /// Returns the keyword in a notion's text.
    @Override
    public String toString() {
      return id;
    }
  }

  NotionRule(
      String text,
      Rivals rivals,
      List<List<TermPattern>> sides,
      List<MixedEstimate> mixedEstimates) {
    this.mixedEstimates = mixedEstimates;
    this.text = text;
    this.rivals = rivals;
    this.sides =
        sides.stream().map(side -> side.toArray(TermPattern[]::new)).toArray(TermPattern[][]::new);
    dependsOnRival = new boolean[sides.size()];
    for (int side = 0; side < dependsOnRival.length; side++) {
      dependsOnRival[side] = sides.get(side).stream().anyMatch(term -> term.usesRole(Role.K));
    }
  }

  /// Parses a built-in rule about `estimate` from one `line`, without a name and without size
  /// limits.
  public static NotionRule parse(String line, Estimator estimate) {
    return new RuleParser(Token.tokenizeLine(line, 1, 0), Map.of(estimate.toString(), estimate))
        .parseRule();
  }

  /// Returns the defined estimates that the text names, in order of first use.
  public List<MixedEstimate> getMixedEstimates() {
    return mixedEstimates;
  }

  /// Implements [org.multifair.model.Condition#comparisons].
  public List<Comparison> createComparisons(TreeShape tree, int node) {
    int[] rivalNodes = getRivals(tree, node);
    Comparison[] comparisons = new Comparison[rivalNodes.length];
    Amount[] amounts = new Amount[dependsOnRival.length];
    for (int i = 0; i < rivalNodes.length; i++) {
      for (int side = 0; side < amounts.length; side++) {
        if (i == 0 || dependsOnRival[side]) {
          amounts[side] = instantiateSide(sides[side], tree, node, rivalNodes[i]);
        }
      }
      comparisons[i] = new Comparison(node, rivalNodes[i], pairIntoInequalities(amounts));
    }
    return List.of(comparisons);
  }

  public boolean hasMaximinShares() {
    return Arrays.stream(sides)
        .flatMap(Arrays::stream)
        .anyMatch(term -> term.goods() instanceof GoodsPattern.MaximinShare);
  }

  /// Returns the nodes that `k` ranges over for the envier `node`; its parent without a quantifier.
  private int[] getRivals(TreeShape tree, int node) {
    return switch (rivals) {
      case PARENT -> new int[] {tree.parent(node)};
      case SIBLINGS -> tree.siblings(node);
      case PARENT_SIBLINGS -> tree.siblings(tree.parent(node));
      case COUSINS -> tree.cousins(node);
      case LEAVES -> tree.isLeaf(node) ? removeLeaf(tree.leaves(), node) : new int[0];
    };
  }

  private static int[] removeLeaf(int[] leaves, int leaf) {
    int[] others = new int[leaves.length - 1];
    int size = 0;
    for (int other : leaves) {
      if (other != leaf) {
        others[size++] = other;
      }
    }
    return others;
  }

  // Hot path for nodes with many siblings: the common single element needs no array, and the
  // records do not copy a list from List.of.

  private static List<Comparison.Inequality> pairIntoInequalities(Amount[] amounts) {
    if (amounts.length == 2) {
      return List.of(new Comparison.Inequality(amounts[0], amounts[1]));
    }
    Comparison.Inequality[] inequalities = new Comparison.Inequality[amounts.length / 2];
    for (int i = 0; i < inequalities.length; i++) {
      inequalities[i] = new Comparison.Inequality(amounts[2 * i], amounts[2 * i + 1]);
    }
    return List.of(inequalities);
  }

  private static Amount instantiateSide(TermPattern[] side, TreeShape tree, int envier, int rival) {
    if (side.length == 1) {
      return new Amount(List.of(side[0].instantiate(tree, envier, rival)));
    }
    Amount.Term[] terms = new Amount.Term[side.length];
    for (int i = 0; i < terms.length; i++) {
      terms[i] = side[i].instantiate(tree, envier, rival);
    }
    return new Amount(List.of(terms));
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof NotionRule rule
        && text.equals(rule.text)
        && mixedEstimates.equals(rule.mixedEstimates);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  /// Returns the normalized text, on one line.
  @Override
  public String toString() {
    return text;
  }
}
