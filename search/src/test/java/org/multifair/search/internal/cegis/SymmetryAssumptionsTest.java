package org.multifair.search.internal.cegis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.smt.ProofRecorder;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.LinearForm;
import org.multifair.search.internal.symbolic.SymbolicInstance;

/// Tests that a search exploits a symmetry only where the condition and the pattern have it.
class SymmetryAssumptionsTest {
  private static final Hierarchy TREE = Newick.parse("(,)");
  private final ProofRecorder recorder = new ProofRecorder(false, false);

  /// The constraint is asymmetric on purpose: swapping the leaves would exclude all its solutions.
  @Test
  void doesNotSwapSiblingsUnderCustomCondition() {
    SymbolicInstance symbolic = new SymbolicInstance(TREE, 1, Valuations.GENERAL, List.of());
    Formula secondIsHigher = symbolic.getUtility(2, 0).greaterThan(symbolic.getUtility(1, 0));
    Function<Condition, Optional<Instance>> search =
        condition ->
            new ExistenceSearch(symbolic, secondIsHigher, condition, recorder, Deadline.never())
                .findCounterexample(BigFraction.ONE, Cube.WHOLE, 0, 0);
    assertThat(search.apply(Notion.AGNO_WEF)).isEmpty();
    assertThat(search.apply(Notion.AGNO_WEF::comparisons)).isPresent();
  }

  /// Only the second leaf can envy. An allocation that is WEF1 but not WEFX must give the first
  /// leaf the last item and one other, so its owners are not in sorted order.
  @Test
  void implicationSearchRenamesOnlyItemsOfOneKind() {
    EqualityPattern pattern = new EqualityPattern(List.of(0, 1), List.of(0, 0, 1), 2);
    SymbolicInstance symbolic =
        new SymbolicInstance(TREE, pattern, UtilityClass.ANY, Direction.GOODS, List.of());
    LinearForm common = symbolic.getUtility(2, 0);
    LinearForm last = symbolic.getUtility(2, 2);
    Formula constraint =
        Formula.and(
            Formula.and(common.greaterThan(LinearForm.ZERO), last.greaterThan(common)),
            LinearForm.ZERO.atLeast(symbolic.getUtility(1, 0).plus(symbolic.getUtility(1, 2))));
    ImplicationSearch search =
        new ImplicationSearch(
            symbolic, constraint, Notion.AGNO_WEF1, Notion.AGNO_WEFX, recorder, Deadline.never());
    assertThat(search.findCounterexample(BigFraction.ONE, 0, 0)).isPresent();
  }
}
