package org.multifair.search.hunt;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.math.BigInteger;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.math.Rationals;
import org.multifair.search.internal.enumeration.CommonValuations;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.enumeration.InstanceEdits;
import org.multifair.search.internal.enumeration.Ranges;
import org.multifair.search.proof.RealWeights;

/// The set of instances that a hunt searches.
///
/// @param tree one tree in Newick notation, or null for all trees with 2 to `maxLeaves` leaves and
///   a height up to `maxHeight` in which every internal node has at least two children
/// @param maxWeight the maximum integer weight; 0 for the tree's own or leaf-count weights
/// @param maxUtility the maximum integer utility; 0 for all real utilities
/// @param itemKinds the maximum number of distinct columns of utilities, own rows included; 0 for
///   no bound
/// @param leafKinds the maximum number of distinct rows of utilities; 0 for no bound
/// @param realWeights if not null, replaces the tree's own weights
/// @param direction whether the utilities are those of goods, or the costs of chores
public record Scope(
    @JsonProperty("tree") @Nullable String tree,
    @JsonProperty("maxLeaves") int maxLeaves,
    @JsonProperty("maxHeight") int maxHeight,
    @JsonProperty("minItems") int minItems,
    @JsonProperty("maxItems") int maxItems,
    @JsonProperty("maxWeight") int maxWeight,
    @JsonProperty("normalized") boolean normalized,
    @JsonProperty("valuations") Valuations valuations,
    @JsonProperty("maxUtility") int maxUtility,
    @JsonProperty("itemKinds") int itemKinds,
    @JsonProperty("leafKinds") int leafKinds,
    @JsonProperty("realWeights") @Nullable RealWeights realWeights,
    @JsonProperty("utilities") UtilityClass utilities,
    @JsonProperty("direction") Direction direction) {
  private static final int MAX_LEAVES = 2000;
  private static final int MAX_ITEMS = 1000;
  private static final int MAX_INTEGER = 1_000_000;

  /// The maximum integer weight that the heuristic uses in place of real weights.
  private static final int MAX_SAMPLED_WEIGHT = 1000;

  /// From this height on, leaf counts can differ between siblings below the top level.
  private static final int UNEVEN_HEIGHT = 3;

  public Scope {
    Ranges.requireInRange("maxLeaves", maxLeaves, tree == null ? 2 : 1, MAX_LEAVES);
    requirePositive("maxHeight", maxHeight, "level");
    Ranges.requireInRange("maxItems", maxItems, 1, MAX_ITEMS);
    Ranges.requireInRange("minItems", minItems, 1, maxItems);
    Ranges.requireInRange("maxWeight", maxWeight, 0, MAX_INTEGER);
    Ranges.requireInRange("maxUtility", maxUtility, 0, MAX_INTEGER);
    Ranges.requireInRange("itemKinds", itemKinds, 0, Integer.MAX_VALUE);
    Ranges.requireInRange("leafKinds", leafKinds, 0, Integer.MAX_VALUE);
    if (maxWeight != 0 && realWeights != null) {
      throw new InputException("maxWeight must be 0 with realWeights, but was " + maxWeight);
    }
    // Absent from journals of releases 0.1.0 and 0.2.0.
    utilities = Objects.requireNonNullElse(utilities, UtilityClass.ANY);
    // Absent from journals up to release 0.3.0.
    direction = Objects.requireNonNullElse(direction, Direction.GOODS);
  }

  private static void requirePositive(String name, int value, String unit) {
    if (value < 1) {
      throw new InputException(name + " must be at least 1 " + unit + ", but was " + value);
    }
  }

  /// Returns the scope of the tree `newick` with exactly `itemCount` items.
  public static Scope of(String newick, int itemCount) {
    Hierarchy parsed = Newick.parse(newick);
    int height = Math.max(1, parsed.height());
    return createUnrestricted(newick.strip(), parsed.leafCount(), height, itemCount, itemCount);
  }

  /// Returns the scope of all trees up to the given size, with leaf-count weights.
  public static Scope upTo(int maxLeaves, int maxItems) {
    return createUnrestricted(null, maxLeaves, Math.max(1, maxLeaves - 1), 1, maxItems);
  }

  /// Returns the scope with the trees' own weights and all real utilities.
  static Scope createUnrestricted(
      @Nullable String tree, int maxLeaves, int maxHeight, int minItems, int maxItems) {
    return new Scope(
        tree,
        maxLeaves,
        maxHeight,
        minItems,
        maxItems,
        0,
        false,
        Valuations.GENERAL,
        0,
        0,
        0,
        null,
        UtilityClass.ANY,
        Direction.GOODS);
  }

  public Scope withItems(int min, int max) {
    return copyWith(copy -> {
      copy.minItems = min;
      copy.maxItems = max;
    });
  }

  /// Returns a copy with the maximum height `height`; a scope of one tree is unchanged.
  public Scope withMaxHeight(int height) {
    return copyWith(
        copy -> copy.maxHeight = tree == null ? Math.min(height, maxLeaves - 1) : maxHeight);
  }

  /// Returns a copy that ranges over all integer weights from 1 to `max`.
  public Scope withFreeWeights(int max) {
    Ranges.requireInRange("maxWeight", max, 1, MAX_INTEGER);
    return withWeights(max, null);
  }

  public Scope withRealWeights(RealWeights weights) {
    return withWeights(0, weights);
  }

  private Scope withWeights(int max, @Nullable RealWeights newRealWeights) {
    return copyWith(copy -> {
      copy.maxWeight = max;
      copy.realWeights = newRealWeights;
    });
  }

  /// Returns whether the scope has other weights than the tree's own.
  boolean rangesOverWeights() {
    return maxWeight > 0 || realWeights != null;
  }

  /// Returns a bound under which all integer weights are in the scope; 0 for the tree's own.
  int getMaxIntegerWeight() {
    BigFraction ratio = realWeights == null ? null : realWeights.maxRatio();
    if (ratio == null || ratio.compareTo(BigFraction.of(MAX_SAMPLED_WEIGHT)) > 0) {
      return realWeights == null ? maxWeight : MAX_SAMPLED_WEIGHT;
    }
    return Rationals.floor(ratio).intValue();
  }

  /// Returns a tree in which siblings have equal weights, at the top level or below it, only if
  /// they do throughout the scope. Its weights need not be in the scope.
  Hierarchy createMostUnevenTree() {
    // With leaf-count weights, siblings in a comb have unequal weights except at the bottom.
    Node comb = Node.of();
    for (int height = Math.min(Math.min(maxHeight, maxLeaves - 1), UNEVEN_HEIGHT);
        height > 0;
        height--) {
      comb = Node.of(Node.of(), comb);
    }
    Hierarchy shape = tree == null ? Hierarchy.of(comb) : Newick.parse(tree);
    if (!rangesOverWeights()) {
      return shape;
    }
    boolean allEqual =
        realWeights == null ? maxWeight == 1 : BigFraction.ONE.equals(realWeights.maxRatio());
    return shape.withWeights(
        IntStream.rangeClosed(1, shape.size())
            .mapToObj(number -> BigFraction.of(allEqual ? 1 : number))
            .toList());
  }

  boolean boundsKinds() {
    return itemKinds > 0 || leafKinds > 0;
  }

  public Scope withDirection(Direction newDirection) {
    return copyWith(copy -> copy.direction = newDirection);
  }

  public Scope withNormalization() {
    return copyWith(copy -> copy.normalized = true);
  }

  public Scope withValuations(Valuations newValuations) {
    return copyWith(copy -> copy.valuations = newValuations);
  }

  public Scope withUtilities(UtilityClass utilityClass) {
    return copyWith(copy -> copy.utilities = utilityClass);
  }

  public Scope withIntegerUtilities(int max) {
    Ranges.requireInRange("maxUtility", max, 1, MAX_INTEGER);
    return copyWith(copy -> copy.maxUtility = max);
  }

  /// Returns a copy with at most `maxKinds` distinct columns of utilities.
  public Scope withItemKinds(int maxKinds) {
    requirePositive("itemKinds", maxKinds, "kind of item");
    return copyWith(copy -> copy.itemKinds = maxKinds);
  }

  /// Returns a copy with at most `maxKinds` distinct rows of utilities.
  public Scope withLeafKinds(int maxKinds) {
    requirePositive("leafKinds", maxKinds, "kind of leaf");
    return copyWith(copy -> copy.leafKinds = maxKinds);
  }

  Scope withMaxSize(int leafLimit, int itemLimit) {
    return withItems(minItems, itemLimit).copyWith(copy -> copy.maxLeaves = leafLimit);
  }

  int getMaxDistinctUtilities() {
    return Math.min(maxLeaves, leafKinds == 0 ? maxLeaves : leafKinds)
        * Math.min(maxItems, itemKinds == 0 ? maxItems : itemKinds);
  }

  private Scope copyWith(Consumer<Builder> edit) {
    Builder copy = new Builder(this);
    edit.accept(copy);
    return new Scope(
        tree,
        copy.maxLeaves,
        copy.maxHeight,
        copy.minItems,
        copy.maxItems,
        copy.maxWeight,
        copy.normalized,
        copy.valuations,
        copy.maxUtility,
        copy.itemKinds,
        copy.leafKinds,
        copy.realWeights,
        copy.utilities,
        copy.direction);
  }

  private static final class Builder {
    int maxLeaves;
    int maxHeight;
    int minItems;
    int maxItems;
    int maxWeight;
    boolean normalized;
    Valuations valuations;
    int maxUtility;
    int itemKinds;
    int leafKinds;
    @Nullable RealWeights realWeights;

    UtilityClass utilities;
    Direction direction;

    Builder(Scope scope) {
      direction = scope.direction;
      utilities = scope.utilities;
      maxLeaves = scope.maxLeaves;
      maxHeight = scope.maxHeight;
      minItems = scope.minItems;
      maxItems = scope.maxItems;
      maxWeight = scope.maxWeight;
      normalized = scope.normalized;
      valuations = scope.valuations;
      maxUtility = scope.maxUtility;
      itemKinds = scope.itemKinds;
      leafKinds = scope.leafKinds;
      realWeights = scope.realWeights;
    }
  }

  /// Returns whether `instance` is in the scope, ignoring names.
  public boolean contains(Instance instance) {
    Hierarchy actual = instance.hierarchy();
    Hierarchy expected = tree == null ? actual.withLeafCountWeights() : Newick.parse(tree);
    IntPredicate nodeMatches =
        node ->
            actual.parent(node) == expected.parent(node)
                && (maxWeight > 0
                    ? isIntegerUpTo(actual.weight(node), maxWeight)
                    : realWeights != null || actual.weight(node).equals(expected.weight(node)));
    return instance.direction() == direction
        && actual.size() == expected.size()
        && IntStream.range(1, actual.size()).allMatch(nodeMatches)
        && (tree != null
            || IntStream.range(0, actual.size()).noneMatch(node -> actual.childCount(node) == 1))
        && (realWeights == null || realWeights.contains(actual))
        && actual.leafCount() <= maxLeaves
        && actual.height() <= maxHeight
        && instance.itemCount() >= minItems
        && instance.itemCount() <= maxItems
        && (!normalized || instance.isNormalized())
        && CommonValuations.isSatisfied(instance, valuations)
        && utilities.contains(instance)
        && (itemKinds == 0 || EqualityPattern.of(instance).countItemKinds() <= itemKinds)
        && (leafKinds == 0 || EqualityPattern.of(instance).countLeafKinds() <= leafKinds)
        && (maxUtility == 0
            || InstanceEdits.listUtilities(instance).stream()
                .allMatch(utility -> isIntegerUpTo(utility, maxUtility)));
  }

  private static boolean isIntegerUpTo(BigFraction value, int max) {
    return value.getDenominator().equals(BigInteger.ONE)
        && value.compareTo(BigFraction.of(max)) <= 0;
  }

  /// Returns a description that states all that a "none" depends on.
  public String describe() {
    boolean isChores = direction == Direction.CHORES;
    String values = isChores ? "costs" : "utilities";
    String noun = isChores ? "chore" : "item";

    String utilityText =
        (normalized ? "normalized " : "")
            + (utilities == UtilityClass.ANY ? "" : utilities + " ")
            + (valuations == Valuations.GENERAL ? "" : valuations + " ")
            + (maxUtility == 0
                ? (utilities == UtilityClass.BINARY ? values : "real " + values)
                : "integer " + values + " up to " + maxUtility);
    String itemText = describeItemCount() + " " + noun + (maxItems == 1 ? "" : "s");
    return String.join("; ", describeTrees(), describeWeights(), itemText, utilityText)
        + describeKinds(itemKinds, noun)
        + describeKinds(leafKinds, "leaf");
  }

  private String describeTrees() {
    if (tree != null) {
      return "the tree " + tree;
    }
    return "every tree with up to "
        + maxLeaves
        + " leaves"
        + (maxHeight < maxLeaves - 1 ? " and a height of at most " + maxHeight : "")
        + " whose internal nodes have at least two children";
  }

  private String describeWeights() {
    if (maxWeight > 0) {
      return "any integer weights from 1 to " + maxWeight;
    }
    if (realWeights != null) {
      return realWeights.describe();
    }
    return tree != null && Newick.hasWeights(tree) ? "the weights given" : "leaf-count weights";
  }

  private String describeItemCount() {
    if (minItems == maxItems) {
      return Integer.toString(maxItems);
    }
    return (minItems == 1 ? "up to " : minItems + " to ") + maxItems;
  }

  private static String describeKinds(int maxKinds, String noun) {
    if (maxKinds == 0) {
      return "";
    }
    return "; at most %s kind%s of %s".formatted(maxKinds, maxKinds == 1 ? "" : "s", noun);
  }
}
