package org.multifair.search.internal.cegis;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.search.internal.symbolic.Formula;

/// One subproblem in cube and conquer: a truth assignment to a few branching formulas. All `count`
/// cubes together cover the search space.
///
/// @param index from 0; its bits are the assignment
/// @param count a power of two
public record Cube(int index, int count) {
  public static final Cube WHOLE = new Cube(0, 1);

  /// Returns this cube's literals over the first of `choices`, padded with TRUE if too few.
  List<Formula> selectLiterals(Stream<Formula> choices) {
    int bits = Integer.numberOfTrailingZeros(count);
    List<Formula> first =
        Stream.concat(choices, Stream.generate(() -> Formula.TRUE)).limit(bits).toList();
    return IntStream.range(0, bits)
        .mapToObj(bit -> (index >> bit & 1) == 0 ? first.get(bit) : first.get(bit).negate())
        .toList();
  }

  /// Returns a suffix that names this cube in a description; empty for [#WHOLE].
  public String describe() {
    return count == 1 ? "" : "; case " + (index + 1) + " of " + count;
  }
}
