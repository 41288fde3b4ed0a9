package org.multifair.solver.internal.branchandcut.rules;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.instances.Newick;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.internal.branchandcut.BranchAndCut;
import org.multifair.solver.internal.branchandcut.TreeSearch;
import org.multifair.solver.internal.certificate.ProofTree;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.SolverComponent;
import org.multifair.solver.internal.problem.ThresholdType;

/// Tests the rarely reached conditions under which a subproblem may or may not be pruned.
class PruningConditionsTest {
  private static final Budget BUDGET = Budget.createUnlimited();
  private static final Instance TWO_LEAVES =
      Instance.of(Newick.parse("(,)"), List.of(Valuation.of(0, 1), Valuation.of(1, 1)));

  private static DecisionProblem createProblem(Instance instance) {
    return DecisionProblem.of(instance, Notion.OPT_WEF1, BUDGET);
  }

  private static void requireGood(VariableBounds bounds, int node, int kindIndex) {
    bounds.tighten(
        List.of(new Step.Bound(new Step.GoodCount(node, new int[] {kindIndex}), false, 1)));
  }

  /// Passing good 0 from leaf 1 to leaf 2 stays within either limit only if leaf 1 has good 1 too.
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void tradePrunesOnlyWhereItCannotViolateLimit(boolean isUpperLimit) {
    Instance instance =
        TWO_LEAVES.withLimits(List.of(isUpperLimit ? Limit.capacity(2, 1) : Limit.leastLoad(1, 1)));
    CountVariables variables = new CountVariables(createProblem(instance), BUDGET);
    TradePropagator propagator = new TradePropagator(variables);
    propagator.learnTrade(Allocation.of(instance, 1, 1), Allocation.of(instance, 2, 1));
    VariableBounds bounds = new VariableBounds(variables);
    requireGood(bounds, 1, 0);
    assertThat(propagator.tryPrune(bounds)).isEmpty();
    requireGood(bounds, 1, 1);
    assertThat(propagator.tryPrune(bounds)).isPresent();
  }

  @Test
  void rootLimitIgnoresUnallocatedGoods() {
    Instance instance = TWO_LEAVES.withLimits(List.of(Limit.leastLoad(Hierarchy.ROOT, 2)));
    CountVariables variables =
        new CountVariables(createProblem(instance).withPartialAllowed(), BUDGET);
    CountConstraint limit = CountConstraint.ofLimits(variables).getFirst();
    VariableBounds bounds = new VariableBounds(variables);
    assertThat(limit.isViolatedIn(bounds)).isFalse();
    assertThat(limit.isEntailedBy(bounds)).isFalse();
    requireGood(bounds, Allocation.NOBODY, 0);
    assertThat(limit.isViolatedIn(bounds)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void jointConstraintOnEitherTwinDisablesSymmetryBreaking(int node) {
    Instance twins =
        Instance.of(Newick.parse("(,)"), Collections.nCopies(2, Valuation.of(1, 2, 3)));
    CountVariables variables = new CountVariables(createProblem(twins), BUDGET);
    VariableBounds bounds = new VariableBounds(variables);
    int sizeVariable = variables.sizeIndexOf(variables.getHolder(1));
    assertThat(bounds.createBranch(sizeVariable, 1).twins()).containsExactly(2);
    bounds.applyBranch(
        new Step.Branch(new Step.GoodCount(node, new int[] {0, 1}), 1, List.of()), false);
    assertThat(bounds.createBranch(sizeVariable, 1).twins()).isEmpty();
  }

  @Test
  void propagatorsAreReusedOnlyForAnotherAlphaOrThreshold() {
    DecisionProblem problem = createProblem(TWO_LEAVES);
    BranchAndCut branchAndCut = new BranchAndCut(problem, BUDGET);
    assertThat(branchAndCut.supports(problem.withAlphaAbove(BigFraction.ONE))).isTrue();
    assertThat(branchAndCut.supports(problem.withCondition(Notion.PESS_WEF1))).isFalse();
    assertThat(branchAndCut.supports(problem.withPairs(List.of()))).isFalse();
    assertThat(branchAndCut.supports(problem.withThreshold(ThresholdType.WELFARE, BigFraction.ONE)))
        .isFalse();
  }

  @Test
  void partialSearchContinuesPastDominatedAllocation() {
    Instance instance =
        Instance.of(Newick.parse("(,)"), List.of(Valuation.of(0, 1), Valuation.of(1, 0)));
    DecisionProblem problem =
        DecisionProblem.of(instance, Conditions.parse("po"), BUDGET).withPartialAllowed();
    TreeSearch search = new BranchAndCut(problem, BUDGET).createTopDownSearch(ProofTree.DISCARDED);
    assertThat(search.advance(problem, Double.POSITIVE_INFINITY))
        .isEqualTo(
            new SearchResult.Found(Allocation.of(instance, 2, 1), SolverComponent.BRANCH_AND_CUT));
  }
}
