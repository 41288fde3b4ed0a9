package org.multifair.search.experiment;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.multifair.algorithms.Algorithm;
import org.multifair.instances.Newick;
import org.multifair.instances.TreeClass;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Model;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.instances.generate.Valuations;
import org.multifair.instances.generate.Weights;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Notion;

/// A grid of settings: every combination of a tree, an item count, weights, a model and an
/// algorithm. It determines every instance and every verdict of an [Experiment].
///
/// @param items each a number, or a multiple of the number of nodes: `n`, `2n`
/// @param models in the syntax of [Preferences#parse]
/// @param instances the number of instances per setting
/// @param samples per condition, a number K: failures among each setting's first K instances are
///   passed to the solver
/// @param direction whether the generated numbers are utilities of goods or costs of chores
public record Study(
    @JsonProperty("trees") List<Tree> trees,
    @JsonProperty("items") List<String> items,
    @JsonProperty("weights") List<Weights> weights,
    @JsonProperty("models") List<String> models,
    @JsonProperty("valuations") Valuations valuations,
    @JsonProperty("normalized") boolean normalized,
    @JsonProperty("algorithms") List<Algorithm> algorithms,
    @JsonProperty("instances") int instances,
    @JsonProperty("seed") long seed,
    @JsonProperty("notions") List<Condition> conditions,
    @JsonProperty("solve") Map<Condition, Integer> samples,
    @JsonProperty("direction") Direction direction) {
  private static final int MAX_SETTINGS = 100_000;
  private static final Pattern ITEM_RULE = Pattern.compile("(\\d{1,9})|(\\d{0,4})n");

  /// A class of trees at one size, or a given tree.
  ///
  /// @param name a class of [Trees], or a tree in Newick notation
  public record Tree(@JsonProperty("name") String name, @JsonProperty("nodes") int nodes) {
    public static Tree of(Hierarchy tree) {
      return new Tree(Newick.format(tree), tree.size());
    }

    /// Returns the tree class `name` at the paper's four sizes.
    public static List<Tree> studied(String name) {
      boolean partial = name.equals(TreeClass.PARTIAL.toString());
      return (partial ? Stream.of(21, 43, 87, 175) : Stream.of(15, 31, 63, 127))
          .map(nodeCount -> new Tree(name, nodeCount))
          .toList();
    }

    /// Returns the tree generator, or throws if the class is unknown or lacks this size.
    public Trees build() {
      return Trees.isNewick(name) ? Trees.of(Newick.parse(name)) : Trees.withNodes(name, nodes);
    }
  }

  public Study {
    // Absent from journals up to release 0.3.0.
    direction = Objects.requireNonNullElse(direction, Direction.GOODS);
    trees = deduplicateAxis("trees", trees);
    items = deduplicateAxis("numbers of items", items);
    weights = deduplicateAxis("weights", weights);
    models =
        deduplicateAxis(
            "models", models.stream().map(text -> "" + Preferences.parse(text)).toList());
    algorithms = deduplicateAxis("algorithms", algorithms);
    conditions = deduplicateAxis("notions", conditions);
    SortedMap<Condition, Integer> byName = new TreeMap<>(Comparator.comparing(Condition::toString));
    byName.putAll(samples);
    samples = Collections.unmodifiableSortedMap(byName);
    if (instances < 1) {
      throw new InputException(
          "a setting requires at least 1 instance, but instances was " + instances);
    }
    double size = (double) trees.size() * items.size() * weights.size() * models.size();
    if (size * algorithms.size() > MAX_SETTINGS) {
      throw new InputException(
          "a grid must have at most 100,000 settings, but had "
              + (long) (size * algorithms.size()));
    }
    for (Condition condition : samples.keySet()) {
      if (!conditions.contains(condition)) {
        throw new InputException(
            "cannot solve for " + condition + ", as the study's notions are " + conditions);
      }
    }
  }

  /// Returns the paper's 960 settings of 200 instances, with the seed 1.
  public static Study paper() {
    return new Study(
        Stream.of("comb", "balanced", "partial")
            .flatMap(name -> Tree.studied(name).stream())
            .toList(),
        List.of("n", "2n"),
        List.of(Weights.RANDOM, Weights.LEAF_COUNT),
        Stream.of(Model.MALLOWS, Model.RESAMPLING, Model.COST, Model.CORRELATED)
            .flatMap(model -> model.listStudySettings().stream().map(Preferences::toString))
            .toList(),
        Valuations.GENERAL,
        false,
        List.of(Algorithm.MWRR),
        200,
        1,
        List.of(Notion.AGNO_WEF1, Notion.OPT_WEF1),
        Map.of(),
        Direction.GOODS);
  }

  /// Returns a copy with `count` instances per setting; an index keeps its instance.
  public Study withInstances(int count) {
    return copyWith(count, conditions, samples);
  }

  /// Returns a copy with `newSamples` as its [#samples].
  public Study solving(Map<Notion, Integer> newSamples) {
    return copyWith(instances, conditions, Map.copyOf(newSamples));
  }

  /// Returns a copy with `newConditions` as its conditions and `newSamples` as its [#samples].
  public Study asking(List<Condition> newConditions, Map<Condition, Integer> newSamples) {
    return copyWith(instances, newConditions, newSamples);
  }

  private Study copyWith(
      int count, List<Condition> newConditions, Map<Condition, Integer> newSamples) {
    return new Study(
        trees,
        items,
        weights,
        models,
        valuations,
        normalized,
        algorithms,
        count,
        seed,
        newConditions,
        newSamples,
        direction);
  }

  /// Returns all combinations, in the order of the summary.
  ///
  /// @throws InputException if one of them cannot be run
  public List<Setting> settings() {
    List<Preferences> preferences = models.stream().map(Preferences::parse).toList();
    Map<List<Object>, Setting> settings = new LinkedHashMap<>();
    int newickCount = 0;
    for (Tree tree : trees) {
      Trees built = tree.build();
      String label = Trees.isNewick(tree.name()) ? Trees.GIVEN + "-" + ++newickCount : tree.name();
      for (String rule : items) {
        int count = parseItemCount(rule, built.nodes());
        for (Weights scheme : weights) {
          for (Preferences model : preferences) {
            Generator generator =
                new Generator(built, count, model, scheme, valuations, normalized, direction);
            for (Algorithm algorithm : algorithms) {
              settings.putIfAbsent(
                  List.of(generator, algorithm), new Setting(label, rule, generator, algorithm));
            }
          }
        }
      }
    }
    return List.copyOf(settings.values());
  }

  private static int parseItemCount(String rule, int nodeCount) {
    Matcher match = ITEM_RULE.matcher(rule);
    if (!match.matches()) {
      throw new InputException(
          "the number of items \"" + rule + "\" is neither a number nor a multiple such as 2n");
    }
    if (match.group(1) != null) {
      return Integer.parseInt(rule);
    }
    return nodeCount * (match.group(2).isEmpty() ? 1 : Integer.parseInt(match.group(2)));
  }

  private static <T> List<T> deduplicateAxis(String name, List<T> values) {
    if (values.isEmpty()) {
      throw new InputException("the grid has no " + name);
    }
    return values.stream().distinct().toList();
  }
}
