package org.multifair.cli.commands.jobs;

import java.util.List;
import java.util.Objects;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Direction;
import org.multifair.model.InputException;
import org.multifair.search.hunt.Scope;
import org.multifair.search.proof.RealWeights;
import picocli.CommandLine.Option;

/// The options that define a hunt's [Scope].
final class ScopeOptions {
  private static final int DEFAULT_MAX_WEIGHT = 30;

  @Option(
      names = "--tree",
      paramLabel = "NEWICK",
      description = "One tree; a branch length is a weight: ((a:5,b:1),(,)).")
  private @Nullable String tree;

  @Option(
      names = "--max-leaves",
      paramLabel = "L",
      description = "Or all the trees up to this size.")
  private @Nullable Integer maxLeaves;

  @Option(
      names = "--max-height",
      paramLabel = "H",
      description = "Only those of at most this height.")
  private @Nullable Integer maxHeight;

  @Option(names = "--items", paramLabel = "M", description = "Exactly this many items.")
  private @Nullable Integer items;

  @Option(names = "--max-items", paramLabel = "M", description = "Or up to this many.")
  private @Nullable Integer maxItems;

  @Option(
      names = "--weights",
      paramLabel = "KIND",
      description =
          "leaf-count, given, free (integers) or real. Default: those of --tree, else leaf-count.")
  private @Nullable String weights;

  @Option(
      names = "--max-weight",
      paramLabel = "W",
      description = "The maximum free weight. Default: 30.")
  private @Nullable Integer maxWeight;

  @Option(
      names = "--max-ratio",
      paramLabel = "R",
      description = "The maximum ratio of siblings' real weights. Default: none.")
  private @Nullable BigFraction maxRatio;

  @Option(
      names = "--normalized",
      description = "Every leaf's utilities have the same positive sum.")
  private boolean normalized;

  @Option(names = "--chores", description = "The items are chores, and the numbers their costs.")
  private boolean chores;

  @Option(
      names = "--valuations",
      paramLabel = "KIND",
      description = "${COMPLETION-CANDIDATES}. Default: general.")
  private Valuations valuations = Valuations.GENERAL;

  @Option(
      names = "--utilities",
      paramLabel = "CLASS",
      description = "${COMPLETION-CANDIDATES}. Default: any.")
  private UtilityClass utilities = UtilityClass.ANY;

  @Option(
      names = "--max-utility",
      paramLabel = "U",
      description = "Integer utilities up to this, rather than all real ones.")
  private @Nullable Integer maxUtility;

  @Option(
      names = "--item-kinds",
      paramLabel = "K",
      description = "At most this many different columns of utilities.")
  private @Nullable Integer itemKinds;

  @Option(
      names = "--leaf-kinds",
      paramLabel = "L",
      description = "At most this many different rows of utilities.")
  private @Nullable Integer leafKinds;

  /// Returns the scope. Throws [InputException] if an option is missing or options conflict.
  Scope toScope() {
    require((tree == null) != (maxLeaves == null), "specify either --tree or --max-leaves");
    require((items == null) != (maxItems == null), "specify either --items or --max-items");
    require(
        tree == null || maxHeight == null,
        "--max-height requires --max-leaves, and cannot be combined with --tree");
    int itemLimit = items != null ? items : Objects.requireNonNull(maxItems);
    Scope scope =
        tree != null
            ? Scope.of(tree, itemLimit)
            : Scope.upTo(Objects.requireNonNull(maxLeaves), itemLimit);
    scope =
        applyWeights(scope)
            .withItems(items != null ? itemLimit : 1, itemLimit)
            .withValuations(valuations)
            .withUtilities(utilities)
            .withDirection(chores ? Direction.CHORES : Direction.GOODS);
    scope = maxHeight == null ? scope : scope.withMaxHeight(maxHeight);
    scope = maxUtility == null ? scope : scope.withIntegerUtilities(maxUtility);
    scope = itemKinds == null ? scope : scope.withItemKinds(itemKinds);
    scope = leafKinds == null ? scope : scope.withLeafKinds(leafKinds);
    return normalized ? scope.withNormalization() : scope;
  }

  /// Returns `scope` with the weights that `--weights` and its related options select.
  private Scope applyWeights(Scope scope) {
    boolean hasTreeWeights = tree != null && Newick.hasWeights(tree);
    String kind = Objects.requireNonNullElse(weights, hasTreeWeights ? "given" : "leaf-count");
    require(
        List.of("leaf-count", "given", "free", "real").contains(kind),
        "--weights must be leaf-count, given, free or real, but was \"" + kind + '"');
    require(
        !hasTreeWeights || kind.equals("given"),
        "--tree gives weights, so --weights cannot be " + kind);
    require(
        hasTreeWeights || !kind.equals("given"), "--weights given requires a --tree with weights");
    require(
        maxWeight == null || kind.equals("free"),
        "--max-weight requires --weights free, but it was " + kind);
    require(
        maxRatio == null || kind.equals("real"),
        "--max-ratio requires --weights real, but it was " + kind);
    if (kind.equals("real")) {
      return scope.withRealWeights(new RealWeights(maxRatio));
    }
    return kind.equals("free")
        ? scope.withFreeWeights(Objects.requireNonNullElse(maxWeight, DEFAULT_MAX_WEIGHT))
        : scope;
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new InputException(message);
    }
  }
}
