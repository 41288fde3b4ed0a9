package org.multifair.search.internal.symbolic;

import java.util.Arrays;
import java.util.Collections;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.search.internal.enumeration.Assignments;

/// Symbolic execution of MWRR. Items are numbered in pick order without loss of generality, since
/// that renaming preserves an instance's run. Only ties between leaves cause branches, and for
/// chores there are none.
public final class SymbolicMwrr implements SymbolicAlgorithm {
  private final UnaryOperator<Hierarchy> reweigh;

  public SymbolicMwrr() {
    this(UnaryOperator.identity());
  }

  /// Creates a variant that picks by the weights that `reweigh` returns.
  public SymbolicMwrr(UnaryOperator<Hierarchy> reweigh) {
    this.reweigh = reweigh;
  }

  @Override
  public <T> Optional<T> explore(
      SymbolicInstance symbolic, Explorer explorer, Function<int[], Optional<T>> visitor) {
    Hierarchy tree = reweigh.apply(symbolic.getTree());
    if (symbolic.getDirection() == Direction.GOODS) {
      return explorePicks(symbolic, tree, new int[0], explorer, visitor);
    }
    int[] owners = computeSequence(tree, symbolic.getItemCount(), Direction.CHORES);
    Formula picksCheapest =
        Formula.allOf(
            IntStream.range(0, owners.length)
                .mapToObj(itemIndex ->
                    encodeNoWorsePick(symbolic, owners[itemIndex], itemIndex, owners[itemIndex])));
    return explorer.enterBranch(picksCheapest, () -> visitor.apply(owners));
  }

  /// Returns the leaves in pick order, with every tie to the first listed; for chores, in reverse.
  public static int[] computeSequence(Hierarchy tree, int itemCount, Direction direction) {
    int[] pickers = new int[itemCount];
    for (int turn = 0; turn < itemCount; turn++) {
      pickers[turn] = findNextPickers(tree, Arrays.copyOf(pickers, turn))[0];
    }
    return direction == Direction.GOODS
        ? pickers
        : IntStream.range(0, itemCount).map(turn -> pickers[itemCount - 1 - turn]).toArray();
  }

  /// Encodes that `itemIndex` is no worse for `leaf` than any item from `itemIndex` on is for
  /// `other`.
  public static Formula encodeNoWorsePick(
      SymbolicInstance symbolic, int leaf, int itemIndex, int other) {
    return Formula.allOf(
        IntStream.range(itemIndex, symbolic.getItemCount())
            .mapToObj(remaining ->
                symbolic.encodeNoWorse(
                    symbolic.getUtility(leaf, itemIndex), symbolic.getUtility(other, remaining))));
  }

  private static <T> Optional<T> explorePicks(
      SymbolicInstance symbolic,
      Hierarchy tree,
      int[] owners,
      Explorer explorer,
      Function<int[], Optional<T>> visitor) {
    int itemIndex = owners.length;
    if (itemIndex == symbolic.getItemCount()) {
      return visitor.apply(owners);
    }
    int[] tied = findNextPickers(tree, owners);
    return SymbolicAlgorithm.findFirst(
        tied,
        leaf -> {
          int[] extended = Assignments.append(owners, leaf);
          Formula wins =
              Formula.allOf(
                  Arrays.stream(tied)
                      .mapToObj(other -> encodePreference(symbolic, leaf, itemIndex, other)));
          return explorer.enterBranch(
              wins, () -> explorePicks(symbolic, tree, extended, explorer, visitor));
        });
  }

  /// Encodes that `leaf` values `itemIndex` at least as much as `other` values any remaining item;
  /// strictly more, if `other` comes first.
  private static Formula encodePreference(
      SymbolicInstance symbolic, int leaf, int itemIndex, int other) {
    LinearForm picked = symbolic.getUtility(leaf, itemIndex);
    return Formula.allOf(
        IntStream.range(itemIndex, symbolic.getItemCount())
            .mapToObj(remaining -> symbolic.getUtility(other, remaining))
            .map(alternative ->
                other < leaf ? picked.greaterThan(alternative) : picked.atLeast(alternative)));
  }

  /// Returns the leaves that may pick after `pickers`: several only if utilities break the tie.
  public static int[] findNextPickers(Hierarchy tree, int[] pickers) {
    IntFunction<BigFraction> score =
        node ->
            BigFraction.of(Arrays.stream(pickers).filter(leaf -> tree.contains(node, leaf)).count())
                .divide(tree.weight(node));
    int[] tied = {Hierarchy.ROOT};
    while (!tree.isLeaf(tied[0])) {
      int[] children = tree.children(tied[0]);
      BigFraction minScore = Collections.min(Arrays.stream(children).mapToObj(score).toList());
      tied =
          Arrays.stream(children)
              .filter(child -> score.apply(child).equals(minScore))
              .limit(Arrays.stream(children).allMatch(tree::isLeaf) ? children.length : 1)
              .toArray();
    }
    return tied;
  }
}
