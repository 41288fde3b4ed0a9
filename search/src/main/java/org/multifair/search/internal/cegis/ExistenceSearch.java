package org.multifair.search.internal.cegis;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.DefectException;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.search.internal.cdcl.CdclSolver;
import org.multifair.search.internal.cdcl.GaveUpException;
import org.multifair.search.internal.cdcl.Inference;
import org.multifair.search.internal.cegis.CounterexampleGuidedLoop.FinalCandidate;
import org.multifair.search.internal.smt.ProofRecorder;
import org.multifair.search.internal.smt.SmtSolver;
import org.multifair.search.internal.symbolic.CornerRelaxation;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.ProductRelaxation;
import org.multifair.search.internal.symbolic.ProofPreconditions;
import org.multifair.search.internal.symbolic.RegionRefinement;
import org.multifair.search.internal.symbolic.RegionRefinement.RegionResult;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.internal.symbolic.WeightRegion;

/// Searches for utilities on which no allocation reaches an α threshold, by one or more runs of a
/// [CounterexampleGuidedLoop].
public final class ExistenceSearch {
  /// In a region no wider than this, variables for the means lose more than they save.
  private static final BigFraction MIN_WIDTH_FOR_MEAN_VARIABLES = BigFraction.of(1, 32);

  /// If a ratio in a top-level subtree is wider, splitting the region is cheaper than products.
  private static final BigFraction MAX_WIDTH_FOR_SUBTREE_PRODUCTS = BigFraction.of(1, 4);

  /// The limit for products over the whole tree, which need many more variables.
  private static final BigFraction MAX_WIDTH_FOR_ALL_PRODUCTS = BigFraction.of(1, 8);

  /// The product relaxation is abandoned after this many stalls divided by the region's width.
  private static final int MAX_STALLS = 16;

  private final SymbolicInstance symbolic;
  private final Hierarchy tree;
  private final Formula scopeConstraint;
  private final Condition condition;
  private final ProofRecorder recorder;
  private final CancellationToken cancellationToken;

  /// Reused at lower thresholds and in other relaxations.
  private final Set<List<Integer>> knownAllocations = new LinkedHashSet<>();

  /// The input of one run of the loop.
  ///
  /// @param relax turns a formula over `symbolic` into one that the solver accepts
  /// @param premise the solver's first assertion
  private record Formulation(
      SymbolicInstance symbolic,
      UnaryOperator<Formula> relax,
      Formula premise,
      SymmetryBreaking symmetry,
      BigFraction threshold,
      Coverage coverage) {}

  /// What a refutation proves, and what the verifier needs to derive its formulas again.
  ///
  /// @param relaxedOver the region whose corners the formulas use
  /// @param productParents the nodes whose children's weights enter the [ProductRelaxation]
  private record Coverage(
      WeightRegion region,
      WeightRegion relaxedOver,
      List<Integer> productParents,
      List<Formula> cube) {}

  /// @param scopeConstraint constrains the utilities; invariant under renaming items and leaves
  public ExistenceSearch(
      SymbolicInstance symbolic,
      Formula scopeConstraint,
      Condition condition,
      ProofRecorder recorder,
      CancellationToken cancellationToken) {
    this.symbolic = symbolic;
    this.scopeConstraint = scopeConstraint;
    this.condition = condition.forDirection(symbolic.getDirection());
    this.recorder = recorder;
    this.cancellationToken = cancellationToken;
    tree = symbolic.getTree();
  }

  /// Returns an instance in `cube` with the tree's weights and a best α below `threshold`, or empty
  /// if there is none. `maxValue` and `workLimit` are as in [ProofRecorder#createSolver].
  ///
  /// @throws java.util.concurrent.CancellationException if the token is cancelled
  public Optional<Instance> findCounterexample(
      BigFraction threshold, Cube cube, int maxValue, double workLimit) {
    WeightRegion point = WeightRegion.of(tree);
    SymmetryBreaking symmetry = breakSymmetry(point);
    List<Formula> choices =
        cube.selectLiterals(
            Stream.concat(
                listEnvyBranches(symmetry.toOwners()), listRankingBranches(symmetry.toOwners())));
    Formula inCube = Formula.allOf(choices.stream());
    Coverage coverage = new Coverage(point, point, List.of(), choices);
    Formulation formulation =
        new Formulation(symbolic, formula -> formula, inCube, symmetry, threshold, coverage);
    Optional<FinalCandidate> last = solveWithFallback(formulation, maxValue, workLimit);
    if (isInconclusive(last)) {
      throw new DefectException(
          "the hunt's conditions and the checker disagree on " + last.orElseThrow().candidate());
    }
    return last.map(FinalCandidate::candidate);
  }

  /// Searches all weights of `region`, which must contain the tree's. It tries the
  /// [CornerRelaxation] first and, if that is inconclusive, the [ProductRelaxation].
  public RegionResult<Instance> searchRegion(
      WeightRegion region, BigFraction threshold, int maxValue) {
    SymmetryBreaking symmetry = breakSymmetry(region);
    Coverage coverage = new Coverage(region, region.widen(), List.of(), List.of());
    CornerRelaxation corners = new CornerRelaxation(coverage.relaxedOver(), cancellationToken);
    Formulation formulation =
        new Formulation(
            chooseVariables(region, maxValue),
            corners::relax,
            Formula.TRUE,
            symmetry,
            threshold,
            coverage);
    Optional<FinalCandidate> last =
        solveWithFallback(formulation, maxValue, Double.POSITIVE_INFINITY);
    if (!isInconclusive(last)) {
      return RegionRefinement.toResult(last.map(FinalCandidate::candidate));
    }
    Predicate<WeightRegion.SiblingPair> isBlocking =
        findBlockingRatios(last.orElseThrow(), region, threshold);
    // Try each top-level subtree's ratios first, and then all ratios, which is harder.
    Stream<List<WeightRegion.SiblingPair>> groups =
        IntStream.concat(IntStream.of(tree.children(Hierarchy.ROOT)), IntStream.of(Hierarchy.ROOT))
            .mapToObj(node -> selectProductRatios(region, node))
            .distinct();
    // Products need not be integers, so they apply only to real utilities.
    return groups
        .filter(pairs -> maxValue == 0 && pairs.stream().anyMatch(isBlocking))
        .flatMap(pairs -> searchWithProducts(region, pairs, formulation).stream())
        .findFirst()
        .orElse(new RegionRefinement.Inconclusive<>(isBlocking));
  }

  /// Returns the unfixed ratios below `node`, or none if they are too wide for products.
  private static List<WeightRegion.SiblingPair> selectProductRatios(WeightRegion region, int node) {
    List<WeightRegion.SiblingPair> pairs = region.listUnfixedPairs(node);
    BigFraction maxWidth =
        node == Hierarchy.ROOT ? MAX_WIDTH_FOR_ALL_PRODUCTS : MAX_WIDTH_FOR_SUBTREE_PRODUCTS;
    return pairs.stream().allMatch(pair -> region.getWidth(pair).compareTo(maxWidth) <= 0)
        ? pairs
        : List.of();
  }

  /// Returns the product relaxation's result, or empty if it is inconclusive or too slow.
  private Optional<RegionResult<Instance>> searchWithProducts(
      WeightRegion region, List<WeightRegion.SiblingPair> pairs, Formulation first) {
    SymbolicInstance anyWeights = symbolic.withUnknownWeights();
    List<Integer> parents =
        pairs.stream().map(pair -> tree.parent(pair.first())).distinct().toList();
    ProductRelaxation products =
        new ProductRelaxation(region, parents, anyWeights.getNames(), cancellationToken);
    if (products.countVariables() > CdclSolver.MAX_REAL_VARIABLES) {
      return Optional.empty();
    }
    Coverage coverage = new Coverage(region, region, parents, List.of());
    Formulation formulation =
        new Formulation(
            anyWeights,
            products::relax,
            products.encodeLinkingConstraints(),
            first.symmetry(),
            first.threshold(),
            coverage);
    AtomicInteger stallCount = new AtomicInteger();
    Runnable giveUpIfTooSlow =
        () -> {
          if (region.getWidth().multiply(stallCount.incrementAndGet()).intValue() >= MAX_STALLS) {
            throw new GaveUpException();
          }
        };
    try {
      List<String> names = products.listNames();
      SmtSolver solver = recorder.createCdclSolver(names, cancellationToken);
      Optional<FinalCandidate> last = runLoop(formulation, solver, names, giveUpIfTooSlow);
      return isInconclusive(last)
          ? Optional.empty()
          : Optional.of(RegionRefinement.toResult(last.map(FinalCandidate::candidate)));
    } catch (GaveUpException _) {
      return Optional.empty();
    }
  }

  /// Runs the loop with the CDCL solver if possible, and otherwise with a complete solver.
  private Optional<FinalCandidate> solveWithFallback(
      Formulation formulation, int maxValue, double workLimit) {
    SymbolicInstance variables = formulation.symbolic();
    List<String> names = variables.getNames();
    if (maxValue == 0 && names.size() <= CdclSolver.MAX_REAL_VARIABLES) {
      try {
        return runLoop(
            formulation, recorder.createCdclSolver(names, cancellationToken), names, () -> {});
      } catch (GaveUpException _) {
        // Fall back to the complete solver.
      }
    }
    SmtSolver solver = recorder.createSolver(variables, maxValue, workLimit, cancellationToken);
    return runLoop(formulation, solver, names, () -> {});
  }

  /// Runs the CEGIS loop on `solver`, records its proof steps if requested, and closes `solver`.
  private Optional<FinalCandidate> runLoop(
      Formulation formulation, SmtSolver solver, List<String> names, Runnable onStall) {
    SymbolicInstance variables = formulation.symbolic();
    IdentityHashMap<Formula, int[]> allocations = new IdentityHashMap<>();
    Function<int[], Formula> encodeUnfair =
        owners -> {
          Formula unfair =
              formulation
                  .relax()
                  .apply(variables.encodeAlphaBelow(owners, condition, formulation.threshold()));
          if (recorder.keepsSteps()) {
            allocations.put(unfair, owners.clone());
          }
          return unfair;
        };
    try (solver) {
      solver.addAssertion(formulation.premise());
      Stream.of(
              variables.getDefinitions(),
              scopeConstraint,
              formulation.symmetry().constraints(),
              variables.encodeMeans())
          .map(formulation.relax())
          .forEach(solver::addAssertion);
      variables.listRankingAtoms().forEach(solver::addBranchingAtom);
      knownAllocations.add(formulation.symmetry().pickers());
      AllocationOracle oracle = new AllocationOracle(condition, cancellationToken);
      var loop =
          new CounterexampleGuidedLoop(
              symbolic, oracle, formulation.threshold(), knownAllocations, encodeUnfair);
      Optional<FinalCandidate> last = loop.run(solver, onStall);
      Optional<Inference> proof = solver.getProof();
      if (recorder.keepsSteps() && proof.isPresent()) {
        List<Formula> cube = formulation.coverage().cube();
        ProofHeader header = createHeader(formulation, names);
        recorder.setSteps(
            ProofWriter.write(header, cube, allocations, proof.get(), cancellationToken));
      }
      return last;
    }
  }

  private ProofHeader createHeader(Formulation formulation, List<String> names) {
    Coverage coverage = formulation.coverage();
    return new ProofHeader(
        ProofHeader.toNestedLists(tree, Hierarchy.ROOT),
        symbolic.getItemCount(),
        coverage.region().listBounds(),
        coverage.relaxedOver().listBounds(),
        coverage.productParents().stream()
            .map(parent ->
                new ProofHeader.Family(
                    parent, coverage.region().getCorners(parent, cancellationToken)))
            .toList(),
        formulation.symmetry().pickers(),
        names);
  }

  private static boolean isInconclusive(Optional<FinalCandidate> last) {
    return last.flatMap(FinalCandidate::fairAllocation).isPresent();
  }

  /// Returns a test for the ratios that, once fixed, make the last allocation fair on all `region`.
  private Predicate<WeightRegion.SiblingPair> findBlockingRatios(
      FinalCandidate last, WeightRegion region, BigFraction threshold) {
    int[] owners = last.fairAllocation().orElseThrow();
    Formula unfair = symbolic.withUnknownWeights().encodeAlphaBelow(owners, condition, threshold);
    List<BigFraction> values = symbolic.extractValues(last.candidate());
    return pair ->
        !new CornerRelaxation(region.fixRatio(pair, tree), cancellationToken)
            .relax(unfair)
            .evaluate(values);
  }

  /// Returns the symbolic instance for `region`. A mean of three or more leaves has so many corners
  /// that it gets its own variable, unless the region is too narrow for that looser relaxation, or
  /// variables are integers.
  private SymbolicInstance chooseVariables(WeightRegion region, int maxValue) {
    boolean manyCorners =
        IntStream.range(1, tree.size()).anyMatch(node -> tree.leafCount(node) > 2);
    return maxValue == 0
            && manyCorners
            && region.getWidth().compareTo(MIN_WIDTH_FOR_MEAN_VARIABLES) > 0
        ? symbolic.withUnknownMeans()
        : symbolic.withUnknownWeights();
  }

  private SymmetryBreaking breakSymmetry(WeightRegion region) {
    boolean unordered = ProofPreconditions.ignoresOrder(condition);
    boolean readsOnlyRatios = ProofPreconditions.readsOnlyRatios(condition, tree);
    return SymmetryBreaking.of(
        symbolic,
        (node, sibling) ->
            unordered
                && region.areSymmetric(node, sibling)
                && (readsOnlyRatios || haveEqualWeights(node, sibling)));
  }

  /// Returns whether two subtrees of one shape have equal weights, and not only equal ratios.
  private boolean haveEqualWeights(int node, int sibling) {
    return IntStream.range(node, tree.end(node))
        .allMatch(each -> tree.weight(each).equals(tree.weight(each + sibling - node)));
  }

  /// Returns the first branching formulas for cubes: which internal nodes envy under `pickers`.
  /// Such cubes share little work. No solver affects the split, so a resumed run repeats it.
  private Stream<Formula> listEnvyBranches(int[] pickers) {
    return IntStream.range(1, tree.size())
        .filter(node -> !tree.isLeaf(node))
        .<Condition>mapToObj(envier ->
            (shape, node) -> node == envier ? condition.comparisons(shape, node) : List.of())
        .map(
            envierCondition -> symbolic.encodeAlphaBelow(pickers, envierCondition, BigFraction.ONE))
        .filter(envy -> !envy.equals(Formula.FALSE));
  }

  /// Returns the next branching formulas: how each picker ranks the last two items.
  private Stream<Formula> listRankingBranches(int[] pickers) {
    int last = pickers.length - 1;
    return Arrays.stream(pickers)
        .distinct()
        .mapToObj(leaf ->
            symbolic
                .getUtility(leaf, Math.max(0, last - 1))
                .atLeast(symbolic.getUtility(leaf, last)));
  }
}
