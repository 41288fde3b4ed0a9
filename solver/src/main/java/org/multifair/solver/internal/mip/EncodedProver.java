package org.multifair.solver.internal.mip;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.DefectException;
import org.multifair.model.Hierarchy;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.maximin.MaximinShareBounds;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.NodePair;
import org.multifair.solver.internal.problem.ParetoCuts;
import org.multifair.solver.internal.problem.Prover;
import org.multifair.solver.internal.problem.SearchResult;
import org.multifair.solver.internal.problem.ValueConstraint;

/// Solves a problem with a [Backend] on the integer encoding, by lazy constraint generation.
///
/// The model starts as a relaxation: long rows are rounded outward, and nodes with many comparisons
/// get none. So infeasibility is final. If the checker rejects a solution, each violated row is
/// added or made exact, at most twice per row, and the backend runs again. A solution that is
/// dominated or misses a maximin share adds a cut.
public record EncodedProver(Backend backend) implements Prover {
  private static final int MAX_EAGER_RIVALS = 7;
  private static final long MAX_EAGER_TERMS = 1_500_000;
  private static final int MAX_PAIRS_PER_ROUND = 500;
  private static final double MAX_SIZE_EFFORT = 2;
  private static final double RUNS_PER_EFFORT = 40;

  @Override
  public SearchResult decide(DecisionProblem problem, Allocation hint, Budget budget) {
    Refinement refinement = new Refinement(problem, backend, budget);
    // The size rows alone are often infeasible, which a backend proves faster without the counts.
    Budget sizeBudget = budget.withEffort(Math.min(budget.effort(), MAX_SIZE_EFFORT));
    if (backend.solve(refinement.model, sizeBudget) instanceof Backend.Infeasible) {
      return new SearchResult.Refuted(backend.getComponent());
    }
    return refinement.solveAndRefine(hint);
  }

  /// The growing model of one problem.
  private static final class Refinement {
    /// The key of the welfare row. It is free because the root makes no comparison.
    private static final NodePair WELFARE = new NodePair(Hierarchy.ROOT, Hierarchy.ROOT);

    private final DecisionProblem problem;
    private final KindTable kinds;
    private final Backend backend;
    private final Budget budget;
    private final LinearModel model = new LinearModel();
    private final RowFitter fitter;
    private final SizeEncoding sizes;
    private final Set<NodePair> encodedPairs = new HashSet<>();
    private final Map<NodePair, List<Row>> roundedRows = new HashMap<>();
    private final Set<List<BigFraction>> rejectedValues = new HashSet<>();
    private final boolean hasShares;
    private int paretoCutCount;

    Refinement(DecisionProblem problem, Backend backend, Budget budget) {
      this.problem = problem;
      this.backend = backend;
      this.budget = budget;
      hasShares = Conditions.hasMaximinShares(problem.condition(), problem.getTree());
      kinds = new KindTable(problem.instance(), budget);
      fitter = new RowFitter(model, backend.getMaxBits());
      sizes = new SizeEncoding(problem, kinds, fitter, budget);
    }

    /// Adds the initial rows, and then alternates between the backend and [#refineModel].
    SearchResult solveAndRefine(Allocation hint) {
      CountEncoding counts = new CountEncoding(problem, kinds, fitter, budget);
      counts.linkSizes(sizes);
      counts.addHints(hint, sizes);
      Encoding encoding = new Encoding(problem, counts);
      addPairs(
          Stream.concat(selectEagerPairs().stream(), findRefinablePairs(hint).stream()).toList(),
          encoding);
      addParetoCuts(encoding);
      BigFraction minWelfare = problem.getMinWelfare().orElse(null);
      if (minWelfare != null) {
        Row row = counts.createValueRow(Hierarchy.ROOT, minWelfare);
        addRow(WELFARE, row);
        model.setObjective(fitter.roundOutward(row).terms());
      }
      addValueRows(hint, counts);
      // Each cut costs a backend run, so the effort also limits the number of runs.
      boolean addsCuts = problem.paretoCuts() != null || problem.constraint() != null || hasShares;
      for (int run = 0; !addsCuts || run <= RUNS_PER_EFFORT * budget.effort(); run++) {
        Allocation allocation;
        switch (backend.solve(model, budget)) {
          case Backend.Solution(long[] solution) ->
              allocation = counts.decode(solution).orElse(null);
          case Backend.Infeasible _ -> {
            return new SearchResult.Refuted(backend.getComponent());
          }
          case Backend.Unknown _ -> {
            return new SearchResult.Unknown();
          }
        }
        if (allocation != null && problem.isSolution(allocation)) {
          return new SearchResult.Found(allocation, backend.getComponent());
        }
        if (allocation == null || !refineModel(allocation, counts, encoding)) {
          if (backend.isExact()) {
            throw new DefectException(
                backend.getComponent() + " returned a solution that violates an exact row");
          }
          break;
        }
      }
      return new SearchResult.Unknown();
    }

    /// Returns the pairs to encode at the start: those of enviers with few rivals, up to a term
    /// limit.
    private List<NodePair> selectEagerPairs() {
      Hierarchy tree = problem.getTree();
      List<NodePair> pairs = new ArrayList<>();
      long termCount = 0;
      for (int envier = 1; envier < tree.size() && termCount < MAX_EAGER_TERMS; envier++) {
        budget.throwIfCancelled();
        for (Condition part : problem.condition().parts()) {
          if (part instanceof Notion
              && tree.childCount(tree.parent(envier)) > MAX_EAGER_RIVALS + 1) {
            continue;
          }
          List<Comparison> comparisons = problem.getComparisons(part, envier);
          if (comparisons.size() <= MAX_EAGER_RIVALS) {
            comparisons.forEach(comparison -> pairs.add(NodePair.of(comparison)));
            termCount += comparisons.size() * (tree.leafCount(envier) + 5L) * kinds.size();
          }
        }
      }
      return pairs;
    }

    /// Returns the pairs that `allocation` violates and whose rows are missing or rounded.
    private List<NodePair> findRefinablePairs(Allocation allocation) {
      return problem
          .findViolations(allocation)
          .filter(pair -> !encodedPairs.contains(pair) || roundedRows.containsKey(pair))
          .limit(MAX_PAIRS_PER_ROUND)
          .toList();
    }

    /// Adds rows that exclude `rejected`, and returns whether the model changed.
    private boolean refineModel(Allocation rejected, CountEncoding counts, Encoding encoding) {
      List<NodePair> violated = new ArrayList<>(findRefinablePairs(rejected));
      if (!problem.satisfiesValues(rejected) && roundedRows.containsKey(WELFARE)) {
        violated.add(WELFARE);
      }
      for (NodePair pair : violated) {
        budget.throwIfCancelled();
        Objects.requireNonNullElse(roundedRows.remove(pair), List.<Row>of())
            .forEach(fitter::addByDigits);
      }
      addPairs(violated, encoding);
      boolean isChanged = addParetoCuts(encoding);
      isChanged |= addValueRows(rejected, counts);
      isChanged |= addShareRows(rejected, encoding);
      return isChanged || !violated.isEmpty();
    }

    /// Adds a tighter bound for each maximin share that `rejected` misses; returns whether it added
    /// one.
    private boolean addShareRows(Allocation rejected, Encoding encoding) {
      List<NodePair> violated =
          hasShares
              ? problem.findViolations(rejected).distinct().limit(MAX_PAIRS_PER_ROUND).toList()
              : List.of();
      List<Comparison> missed =
          violated.stream()
              .flatMap(pair ->
                  problem.getExactComparisons(problem.condition(), pair.envier()).stream()
                      .filter(candidate ->
                          candidate.rival() == pair.rival()
                              && MaximinShareBounds.hasMaximinShare(candidate)))
              .toList();
      missed.forEach(
          comparison -> encoding.encodeSharesAt(rejected, comparison).forEach(fitter::addExactly));
      return !missed.isEmpty();
    }

    /// Adds rows that exclude `allocation` if it violates the value constraint; returns whether it
    /// does.
    private boolean addValueRows(Allocation allocation, CountEncoding counts) {
      ValueConstraint constraint = problem.constraint();
      List<BigFraction> leafValues =
          constraint == null ? List.of() : DecisionProblem.getSignedLeafValues(allocation);
      if (constraint == null || constraint.isSatisfiedBy(leafValues)) {
        return false;
      }
      // Exact rows are slow, so one is added only after its rounded form has admitted the values.
      Row cutRow = counts.createValueRow(constraint.findViolatedInequality(leafValues));
      if (rejectedValues.add(leafValues)) {
        model.addInequality(fitter.roundOutward(cutRow));
      } else {
        fitter.addExactly(cutRow);
      }
      for (ValueConstraint.Inequality inequality : constraint.linearizeAt(leafValues)) {
        Row row = fitter.roundOutward(counts.createValueRow(inequality));
        model.addInequality(row);
        if (inequality.isObjective() && model.getObjective().isEmpty()) {
          model.setObjective(row.terms());
        }
      }
      return true;
    }

    /// Adds all comparisons of each of `pairs` that is not encoded yet.
    private void addPairs(List<NodePair> pairs, Encoding encoding) {
      Set<NodePair> newPairs = new LinkedHashSet<>(pairs);
      newPairs.removeIf(encodedPairs::contains);
      for (int envier : newPairs.stream().mapToInt(NodePair::envier).distinct().toArray()) {
        for (Comparison comparison : problem.getComparisons(envier)) {
          NodePair pair = NodePair.of(comparison);
          if (newPairs.contains(pair)) {
            encoding.encodeComparison(comparison).forEach(row -> addRow(pair, row));
          }
        }
      }
    }

    /// Adds the Pareto cuts that were learned since the last call, and returns whether there were
    /// any.
    private boolean addParetoCuts(Encoding encoding) {
      ParetoCuts paretoCuts = problem.paretoCuts();
      List<ParetoCuts.Cut> cuts = paretoCuts == null ? List.of() : paretoCuts.getCuts();
      int previousCount = paretoCutCount;
      for (; paretoCutCount < cuts.size(); paretoCutCount++) {
        budget.throwIfCancelled();
        encoding.encodeParetoCut(cuts.get(paretoCutCount)).forEach(fitter::addExactly);
      }
      return paretoCutCount > previousCount;
    }

    /// Adds `row` for `pair`. If it must be rounded to fit, the exact row is kept for refinement.
    private void addRow(NodePair pair, Row row) {
      budget.throwIfCancelled();
      encodedPairs.add(pair);
      if (!fitter.fits(row)) {
        roundedRows.computeIfAbsent(pair, _ -> new ArrayList<>()).add(row);
      }
      model.addInequality(fitter.roundOutward(row));
    }
  }
}
