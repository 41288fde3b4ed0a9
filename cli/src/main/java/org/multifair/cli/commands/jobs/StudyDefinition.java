package org.multifair.cli.commands.jobs;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Algorithm;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.Model;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.instances.generate.Valuations;
import org.multifair.instances.generate.Weights;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.InputException;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.conditions.Definitions;
import org.multifair.search.experiment.Study;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/// Builds a [Study] from a grid file and from flags. A key that neither sets has the paper's value.
final class StudyDefinition {
  private static final List<String> KEYS =
      List.of(
          "format",
          "trees",
          "nodes",
          "items",
          "weights",
          "models",
          "valuations",
          "normalized",
          "chores",
          "algorithms",
          "notions",
          "instances",
          "seed",
          "solve",
          "sample");
  private static final int MAX_FILE_BYTES = 16 << 20;

  /// The unparsed values of one key, and their location for error messages.
  private record RawValues(String location, List<String> texts) {}

  private final Map<String, RawValues> valuesByKey = new HashMap<>();

  /// Sets `key` to `value`, unless that is null, and returns this definition.
  ///
  /// @param location the flag or file position to name in an error message
  /// @param value one value, or a collection of them
  StudyDefinition setIfGiven(String key, String location, @Nullable Object value) {
    if (value != null) {
      Collection<?> values =
          value instanceof Collection<?> collection ? collection : List.of(value);
      valuesByKey.put(
          key,
          new RawValues(
              location, values.stream().map(element -> element.toString().strip()).toList()));
    }
    return this;
  }

  boolean isEmpty() {
    return valuesByKey.isEmpty();
  }

  static StudyDefinition read(Path file) {
    StudyDefinition grid = new StudyDefinition();
    for (Map.Entry<String, JsonNode> entry : readJsonObject(file).properties()) {
      String location = file + ": \"" + entry.getKey() + '"';
      if (!KEYS.contains(entry.getKey())) {
        throw new InputException(location, "unknown key; known are " + String.join(", ", KEYS));
      }
      List<String> texts = new ArrayList<>();
      for (JsonNode value :
          entry.getValue().isArray() ? entry.getValue() : List.of(entry.getValue())) {
        if (!value.isValueNode() || value.isNull()) {
          throw new InputException(
              location, "expected a string, a number, true, false or a list of them");
        }
        texts.add(value.asString());
      }
      grid.setIfGiven(entry.getKey(), location, texts);
    }
    int format = grid.parseSingle("format", StudyDefinition::parseCount, 1);
    if (format != 1) {
      throw new InputException(file.toString(), "format must be 1, but was " + format);
    }
    return grid;
  }

  private static JsonNode readJsonObject(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
      if (bytes.length > MAX_FILE_BYTES) {
        throw new InputException(file.toString(), "a grid file must be at most 16 MB");
      }
      JsonNode json =
          JsonMapper.builder()
              .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
              .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
              .build()
              .readTree(bytes);
      if (!json.isObject()) {
        throw new InputException(file.toString(), "a grid must be a JSON object");
      }
      return json;
    } catch (JacksonException error) {
      TokenStreamLocation position = error.getLocation();
      String location =
          position == null
              ? ""
              : "line " + position.getLineNr() + ", column " + position.getColumnNr();
      throw new InputException(file.toString(), location, error.getOriginalMessage());
    } catch (IOException _) {
      throw new InputException(
          file.toString(),
          Files.exists(file) ? "cannot be read" : "no such file; give 'paper' or a grid in JSON");
    }
  }

  /// Returns the study. Its notions default to `defined`, the user's definitions, if there are any.
  Study toStudy(Definitions defined) {
    Study paper = Study.paper();
    List<Study.Tree> trees = parseTrees(paper);
    boolean hasGivenWeights =
        trees.stream().anyMatch(tree -> tree.build().ownWeights() == Weights.GIVEN);
    List<Condition> notions =
        parseList(
            "notions",
            name -> Conditions.parse(name, defined),
            defined.notions().isEmpty() ? paper.conditions() : defined.notions());
    int instanceCount = parseSingle("instances", StudyDefinition::parseCount, paper.instances());
    return new Study(
        trees,
        parseList("items", text -> text, paper.items()),
        parseList(
            "weights",
            createChoiceParser(Weights.values()),
            hasGivenWeights ? List.of(Weights.GIVEN) : paper.weights()),
        parseList("models", StudyDefinition::parseModels, List.of(paper.models())).stream()
            .flatMap(List::stream)
            .toList(),
        parseSingle("valuations", createChoiceParser(Valuations.values()), paper.valuations()),
        parseSingle("normalized", createChoiceParser(true, false), false),
        parseList("algorithms", createChoiceParser(Algorithm.values()), paper.algorithms()),
        instanceCount,
        parseSingle("seed", StudyDefinition::parseLong, paper.seed()),
        notions,
        parseSampleSizes(notions, defined, instanceCount),
        parseSingle("chores", createChoiceParser(true, false), false)
            ? Direction.CHORES
            : Direction.GOODS);
  }

  private List<Study.Tree> parseTrees(Study paper) {
    List<Integer> nodeCounts = parseList("nodes", StudyDefinition::parseCount, List.of());
    List<String> treeClasses = paper.trees().stream().map(Study.Tree::name).distinct().toList();
    List<Study.Tree> trees = new ArrayList<>();
    for (String name : parseList("trees", text -> text, treeClasses)) {
      if (Trees.isNewick(name)) {
        trees.add(Study.Tree.of(Newick.parse(name)));
      } else if (nodeCounts.isEmpty()) {
        trees.addAll(Study.Tree.studied(name));
      } else {
        nodeCounts.forEach(nodeCount -> trees.add(new Study.Tree(name, nodeCount)));
      }
    }
    return trees;
  }

  /// Returns, for each notion, how many of a setting's first instances the solver may be run on.
  private Map<Condition, Integer> parseSampleSizes(
      List<Condition> notions, Definitions defined, int instanceCount) {
    Map<Condition, Integer> sampleSizes = new HashMap<>();
    if (parseSingle("solve", createChoiceParser(true, false), valuesByKey.containsKey("sample"))) {
      notions.forEach(notion -> sampleSizes.put(notion, instanceCount));
      for (Map.Entry<Condition, Integer> sample :
          parseList("sample", text -> parseSample(text, defined), List.of())) {
        sampleSizes.put(sample.getKey(), Math.min(sample.getValue(), instanceCount));
      }
      sampleSizes.values().removeIf(count -> count == 0);
    }
    return sampleSizes;
  }

  private static Map.Entry<Condition, Integer> parseSample(String text, Definitions defined) {
    String[] sides = text.split("=", -1);
    if (sides.length != 2) {
      throw new InputException("expected NOTION=K, as in opt-wef1=5, not \"" + text + '"');
    }
    return Map.entry(Conditions.parse(sides[0], defined), parseCount(sides[1]));
  }

  /// Parses a model. A name without parameters expands to all its settings in the paper.
  private static List<String> parseModels(String text) {
    List<Preferences> models =
        text.contains(":")
            ? List.of(Preferences.parse(text))
            : createChoiceParser(Model.values()).apply(text).listStudySettings();
    return models.stream().map(Preferences::toString).toList();
  }

  /// Returns the values of `key`, each converted by `parse`, or `defaultValues` if it is unset.
  private <T> List<T> parseList(String key, Function<String, T> parse, List<T> defaultValues) {
    RawValues values = valuesByKey.get(key);
    if (values == null) {
      return defaultValues;
    }
    if (values.texts().isEmpty()) {
      throw new InputException(values.location(), "the list is empty");
    }
    try {
      return values.texts().stream().map(parse).toList();
    } catch (InputException error) {
      throw new InputException(values.location(), String.valueOf(error.getMessage()));
    }
  }

  private <T> T parseSingle(String key, Function<String, T> parse, T defaultValue) {
    RawValues values = valuesByKey.get(key);
    if (values != null && values.texts().size() > 1) {
      throw new InputException(values.location(), "expected one value, not a list");
    }
    return parseList(key, parse, List.of(defaultValue)).getFirst();
  }

  /// Returns a parser that selects one of `choices` by its `toString`, ignoring case.
  @SafeVarargs
  private static <T> Function<String, T> createChoiceParser(T... choices) {
    return text -> {
      for (T choice : choices) {
        if (choice.toString().equalsIgnoreCase(text)) {
          return choice;
        }
      }
      throw new InputException("\"" + text + "\" is not one of " + Arrays.toString(choices));
    };
  }

  private static int parseCount(String text) {
    if (!text.matches("\\d{1,9}")) {
      throw new InputException("\"" + text + "\" is not a whole number below a billion");
    }
    return Integer.parseInt(text);
  }

  private static long parseLong(String text) {
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException error) {
      throw new InputException("\"" + text + "\" is not an integer of 64 bits", error);
    }
  }
}
