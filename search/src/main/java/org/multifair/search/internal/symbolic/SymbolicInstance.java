package org.multifair.search.internal.symbolic;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Estimate;
import org.multifair.model.Estimator;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.MixedEstimate;
import org.multifair.model.Valuation;
import org.multifair.search.internal.enumeration.EqualityPattern;

/// An instance with a fixed tree whose utilities are nonnegative variables. Its weights are the
/// tree's, or symbolic after [#withUnknownWeights]. Each maximum or minimum over a node's children
/// is an auxiliary variable, constrained by [#getDefinitions]. If [Estimate#OWN] is needed, each
/// internal node below the root has a row of variables too.
public final class SymbolicInstance {
  private final Hierarchy tree;
  private final int itemCount;
  private final EqualityPattern pattern;
  private final UtilityClass utilityClass;
  private final Direction direction;
  private final WeightMode weightMode;
  private final List<String> names = new ArrayList<>();
  private final Map<Condition, ConditionEncoder> encoders = new HashMap<>();
  private final Map<Estimate, LinearForm[][]> estimates = new EnumMap<>(Estimate.class);

  /// By node and item; null for an internal node without its own row.
  private final LinearForm[][] utilities;

  /// The internal nodes that have their own row, in ascending order.
  private final int[] ownRowNodes;

  private final List<Formula> definitions = new ArrayList<>();

  /// For each variable, computes its value in a concrete instance.
  private final List<Function<Instance, BigFraction>> valueExtractors = new ArrayList<>();

  private enum WeightMode {
    FIXED,
    UNKNOWN,
    UNKNOWN_WITH_MEANS
  }

  /// Creates the variables for the utilities of goods, and for the `needed` estimates only.
  public SymbolicInstance(
      Hierarchy tree, int itemCount, Valuations valuations, Collection<Estimate> needed) {
    this(
        tree,
        EqualityPattern.ofValuations(tree, itemCount, valuations),
        UtilityClass.ANY,
        Direction.GOODS,
        needed);
  }

  /// Creates one variable per set of utilities that `pattern` equates, within `utilityClass`.
  public SymbolicInstance(
      Hierarchy tree,
      EqualityPattern pattern,
      UtilityClass utilityClass,
      Direction direction,
      Collection<Estimate> needed) {
    this(tree, pattern, utilityClass, direction, needed, WeightMode.FIXED);
  }

  private SymbolicInstance(
      Hierarchy tree,
      EqualityPattern pattern,
      UtilityClass utilityClass,
      Direction direction,
      Collection<Estimate> needed,
      WeightMode weightMode) {
    this.utilityClass = utilityClass;
    this.tree = tree;
    this.direction = direction;
    this.weightMode = weightMode;
    this.pattern = pattern;
    itemCount = pattern.getItemCount();
    utilities = new LinearForm[tree.size()][itemCount];
    int[] leaves = tree.leaves();
    for (int leaf : leaves) {
      int source = leaves[pattern.findFirstEqualLeaf(tree.leafIndex(leaf))];
      Arrays.setAll(
          utilities[leaf],
          itemIndex ->
              source == leaf && pattern.findFirstEqualItem(itemIndex) == itemIndex
                  ? createVariable(
                      "u", leaf, itemIndex, instance -> instance.utilities(leaf).get(itemIndex))
                  : utilities[source][pattern.findFirstEqualItem(itemIndex)]);
    }
    ownRowNodes =
        IntStream.range(1, tree.size())
            .filter(node -> !tree.isLeaf(node) && needed.contains(Estimate.OWN))
            .toArray();
    for (int node : ownRowNodes) {
      Arrays.setAll(
          utilities[node],
          itemIndex ->
              pattern.findFirstEqualItem(itemIndex) == itemIndex
                  ? createEstimateVariable(Estimate.OWN, node, itemIndex)
                  : utilities[node][pattern.findFirstEqualItem(itemIndex)]);
    }
    definitions.addAll(new UtilityConstraints(this).encode(utilityClass));
    needed.stream()
        .sorted()
        .forEach(each -> estimates.computeIfAbsent(each, this::createEstimates));
  }

  /// Returns a copy with the same variables and symbolic weights, whose formulas need a
  /// [CornerRelaxation]. The tree's weights then serve only MWRR's choices and [#toInstance].
  public SymbolicInstance withUnknownWeights() {
    return new SymbolicInstance(
        tree, pattern, utilityClass, direction, estimates.keySet(), WeightMode.UNKNOWN);
  }

  /// Returns a copy with symbolic weights and a variable for each agnostic estimate below the root,
  /// constrained only by [#encodeMeans]. Each item then chooses its own corner, which is looser,
  /// but once and not in every comparison.
  public SymbolicInstance withUnknownMeans() {
    return new SymbolicInstance(
        tree, pattern, utilityClass, direction, estimates.keySet(), WeightMode.UNKNOWN_WITH_MEANS);
  }

  /// Encodes that each mean variable, and each node's sum of them, is the mean of its children's.
  public Formula encodeMeans() {
    if (!hasUnknownMeans() || !estimates.containsKey(Estimate.AGNO)) {
      return Formula.TRUE;
    }
    List<IntFunction<LinearForm>> values = new ArrayList<>();
    IntStream.range(0, itemCount)
        .forEach(itemIndex -> values.add(node -> getEstimate(Estimate.AGNO, node, itemIndex)));
    values.add(node -> sumEstimates(Estimate.AGNO, node, IntStream.range(0, itemCount)));
    return Formula.allOf(
        IntStream.range(1, tree.size())
            .filter(node -> !tree.isLeaf(node))
            .boxed()
            .flatMap(node ->
                values.stream().map(value -> value.apply(node).equalTo(computeMean(node, value)))));
  }

  private LinearForm computeMean(int node, IntFunction<LinearForm> ofChild) {
    return LinearForm.sum(
        Arrays.stream(tree.children(node))
            .mapToObj(child -> timesShare(ofChild.apply(child), child)));
  }

  public boolean hasUnknownMeans() {
    return weightMode == WeightMode.UNKNOWN_WITH_MEANS;
  }

  public boolean hasUnknownWeights() {
    return weightMode != WeightMode.FIXED;
  }

  /// Returns `sum` times the share of `node` in the total weight of its parent's children.
  public LinearForm timesShare(LinearForm sum, int node) {
    return hasUnknownWeights() ? sum.timesShareOf(node) : sum.times(tree.share(node));
  }

  /// Adds a variable, whose value in a concrete instance `extractor` computes.
  LinearForm createVariable(
      String prefix, int node, int itemIndex, Function<Instance, BigFraction> extractor) {
    names.add(prefix + "_" + node + "_" + (itemIndex + 1));
    valueExtractors.add(extractor);
    return LinearForm.ofVariable(valueExtractors.size() - 1);
  }

  private LinearForm[][] createEstimates(Estimate estimate) {
    LinearForm[][] byNode = utilities.clone();
    for (int node = tree.size() - 1; node >= 0; node--) {
      boolean hasRow = tree.isLeaf(node) || (estimate == Estimate.OWN && node != Hierarchy.ROOT);
      if (!hasRow) {
        byNode[node] = new LinearForm[itemCount];
        for (int itemIndex = 0; itemIndex < itemCount; itemIndex++) {
          int first = pattern.findFirstEqualItem(itemIndex);
          byNode[node][itemIndex] =
              first < itemIndex
                  ? byNode[node][first]
                  : combineChildren(estimate, node, itemIndex, byNode);
        }
      }
    }
    return byNode;
  }

  private LinearForm combineChildren(
      Estimate estimate, int node, int itemIndex, LinearForm[][] byNode) {
    IntFunction<LinearForm> ofChild = child -> byNode[child][itemIndex];
    return switch (estimate.getAggregation(direction)) {
      case MIN ->
          createExtremum(
              estimate, node, itemIndex, ofChild, (extremum, part) -> part.atLeast(extremum));
      case MAX -> createExtremum(estimate, node, itemIndex, ofChild, LinearForm::atLeast);
      case MEAN ->
          hasUnknownMeans() && node != Hierarchy.ROOT
              ? createEstimateVariable(estimate, node, itemIndex)
              : computeMean(node, ofChild);
    };
  }

  /// Returns a variable that `bounds` every child's estimate, and that one of them attains.
  private LinearForm createExtremum(
      Estimate estimate,
      int node,
      int itemIndex,
      IntFunction<LinearForm> ofChild,
      BiFunction<LinearForm, LinearForm, Formula> bounds) {
    List<LinearForm> parts =
        Arrays.stream(tree.children(node)).mapToObj(ofChild).distinct().toList();
    if (parts.size() == 1) {
      return parts.getFirst();
    }
    LinearForm extremum = createEstimateVariable(estimate, node, itemIndex);
    definitions.add(Formula.allOf(parts.stream().map(part -> bounds.apply(extremum, part))));
    definitions.add(Formula.anyOf(parts.stream().map(part -> bounds.apply(part, extremum))));
    return extremum;
  }

  private LinearForm createEstimateVariable(Estimate estimate, int node, int itemIndex) {
    return createVariable(
        estimate.toString(),
        node,
        itemIndex,
        instance -> estimate.of(instance, node).get(itemIndex));
  }

  public Hierarchy getTree() {
    return tree;
  }

  public Direction getDirection() {
    return direction;
  }

  /// Returns the nodes that have a row of variables, in the order of [Instance#getAllRows].
  int[] getRowNodes() {
    return IntStream.concat(IntStream.of(tree.leaves()), IntStream.of(ownRowNodes)).toArray();
  }

  /// Encodes that the value `first` is at least as good as `second`: no lower, or for chores no
  /// higher.
  public Formula encodeNoWorse(LinearForm first, LinearForm second) {
    return direction == Direction.GOODS ? first.atLeast(second) : second.atLeast(first);
  }

  public EqualityPattern getPattern() {
    return pattern;
  }

  public int getItemCount() {
    return itemCount;
  }

  public int getVariableCount() {
    return valueExtractors.size();
  }

  /// Returns the variables' names, each of a prefix, a node and a 1-based item: `u_3_1`.
  public List<String> getNames() {
    return List.copyOf(names);
  }

  public LinearForm getUtility(int leaf, int itemIndex) {
    return utilities[leaf][itemIndex];
  }

  public LinearForm getEstimate(Estimator estimator, int node, int itemIndex) {
    return switch (estimator) {
      case Estimate basic -> getBasicEstimate(basic, node, itemIndex);
      case MixedEstimate mixed ->
          LinearForm.sum(
              mixed.factors().entrySet().stream()
                  .map(factor ->
                      getBasicEstimate(factor.getKey(), node, itemIndex).times(factor.getValue())));
    };
  }

  private LinearForm getBasicEstimate(Estimate estimate, int node, int itemIndex) {
    return (tree.isLeaf(node) ? utilities : Objects.requireNonNull(estimates.get(estimate)))
        [node][itemIndex];
  }

  /// Returns the constraints that define the extrema, and enforce the pattern and utility class.
  public Formula getDefinitions() {
    return Formula.allOf(definitions.stream());
  }

  /// Returns the linear atoms that compare two items' values to one node, for branching.
  public Stream<Formula.Atom> listRankingAtoms() {
    Stream<LinearForm[]> rows =
        Stream.concat(
            Arrays.stream(tree.leaves()).mapToObj(leaf -> utilities[leaf]),
            estimates.values().stream().flatMap(byNode -> Stream.of(byNode).skip(1)));
    return rows.map(
            row -> Stream.of(row).filter(value -> value.byShare().isEmpty()).distinct().toList())
        .distinct()
        .flatMap(values ->
            IntStream.range(0, values.size())
                .boxed()
                .flatMap(
                    index -> values.subList(0, index).stream().map(values.get(index)::greaterThan)))
        .filter(Formula.Atom.class::isInstance)
        .map(Formula.Atom.class::cast);
  }

  /// Encodes that every leaf's utilities have the same positive sum.
  public Formula encodeNormalization() {
    List<LinearForm> totals =
        Arrays.stream(tree.leaves())
            .mapToObj(leaf -> LinearForm.sum(Arrays.stream(utilities[leaf])))
            .toList();
    LinearForm first = totals.getFirst();
    return Formula.allOf(
        Stream.concat(
            Stream.of(first.greaterThan(LinearForm.ZERO)), totals.stream().map(first::equalTo)));
  }

  /// Encodes that the allocation `owners` has α < `threshold` under `condition`, or violates a
  /// required Pareto optimality. `threshold` must be positive; 1 means "unfair".
  public Formula encodeAlphaBelow(int[] owners, Condition condition, BigFraction threshold) {
    return encoders
        .computeIfAbsent(condition, key -> new ConditionEncoder(this, key.forDirection(direction)))
        .encodeViolation(owners, threshold);
  }

  /// Returns the sum of the `estimate` of `node` over `items`.
  public LinearForm sumEstimates(Estimate estimate, int node, IntStream items) {
    return LinearForm.sum(items.mapToObj(itemIndex -> getEstimate(estimate, node, itemIndex)));
  }

  /// Returns the total utility that the leaves under `node` receive.
  public LinearForm getValue(int[] owners, int node) {
    return LinearForm.sum(
        getBundle(owners, node).mapToObj(itemIndex -> getUtility(owners[itemIndex], itemIndex)));
  }

  /// Returns the items that the leaves under `node` own.
  public IntStream getBundle(int[] owners, int node) {
    return IntStream.range(0, itemCount)
        .filter(itemIndex -> tree.contains(node, owners[itemIndex]));
  }

  /// Returns the instance in which the variables have `values`.
  public Instance toInstance(List<BigFraction> values) {
    Function<LinearForm[], Valuation> row =
        forms ->
            Valuation.of(Arrays.stream(forms).map(utility -> utility.evaluate(values)).toList());
    return Instance.of(
            tree,
            Arrays.stream(tree.leaves()).mapToObj(leaf -> row.apply(utilities[leaf])).toList())
        .withDirection(direction)
        .withOwnUtilities(
            IntStream.of(ownRowNodes)
                .boxed()
                .collect(Collectors.toMap(node -> node, node -> row.apply(utilities[node]))));
  }

  /// Returns the variables' values in `instance`, which must match the tree, size and pattern.
  public List<BigFraction> extractValues(Instance instance) {
    if (!pattern.matches(instance)) {
      throw new IllegalArgumentException("instance does not match the pattern " + pattern);
    }
    return valueExtractors.stream().map(extractor -> extractor.apply(instance)).toList();
  }
}
