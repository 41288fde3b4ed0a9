package org.multifair.instances.internal.formats;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.multifair.instances.internal.io.CellWords;
import org.multifair.instances.internal.io.DefaultNames;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.LeafRow;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.io.Scores;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;

/// Reads PrefLib's ordinal (soc, soi, toc, toi) and categorical (cat) files. A voter is a leaf.
public final class PrefLibReader {
  private record Ballot(int voterCount, List<int[]> groups, String location) {}

  private static final String NAME_KEY = "ALTERNATIVE NAME ";
  private static final String CATEGORY_KEY = "CATEGORY NAME ";
  private static final Pattern SCORE =
      Pattern.compile(
          "(?i)(?:(?:score|grade|rating|note)\\W{0,2}?)?([-+]?\\d{1,9}(?:\\.\\d{1,9})?)(?: ?(?:stars?|points?))?");
  private static final Pattern NEGATION =
      Pattern.compile(
          "(.* )?(not?|never|least|worst|bad|poor|reject.*|oppose.*|against|dis.+|un(?!ranked|rated|known|decided).+)( .*)?");

  private final Source source;
  private final Map<Integer, String> names = new TreeMap<>();
  private final List<Ballot> ballots = new ArrayList<>();

  /// By number, which may count from 0 or from 1.
  private final SortedMap<Integer, String> categoryNames = new TreeMap<>();

  /// In the layout from before 2022, the lines left before the ballots; otherwise -1.
  private int legacyHeaderLines = -1;

  private String type;
  private String title = "";
  private int declaredItems = -1;
  private int declaredVoters = -1;
  private int declaredCategories = -1;
  private int minAlternative = 1;
  private int maxAlternative;
  private int voterCount;

  private PrefLibReader(Source source) {
    this.source = source;
    type = source.getExtension();
  }

  public static Instance read(Source source) throws IOException {
    if (source.getOptions().has(ReaderOption.CHORES)) {
      throw source.createError(
          "--chores", "a PrefLib file holds rankings or categories, which state no costs");
    }
    PrefLibReader reader = new PrefLibReader(source);
    try (BufferedReader text = source.openText()) {
      int lineNumber = 0;
      for (String line = text.readLine(); line != null; line = text.readLine()) {
        lineNumber++;
        try {
          reader.parseLine(line.strip(), "line " + lineNumber);
        } catch (InputException e) {
          throw e.withSource(source.getName(), "line " + lineNumber);
        }
      }
    }
    return reader.buildInstance(source.getScores());
  }

  private void parseLine(String line, String location) {
    int colon = line.indexOf(':');
    if (line.startsWith("#")) {
      if (colon > 0) {
        parseHeaderField(line.substring(1, colon).strip(), line.substring(colon + 1).strip());
      }
    } else if (legacyHeaderLines >= 0 && !line.isEmpty()) {
      parseLegacyLine(line, location);
    } else if (Numbers.isDigits(line) && ballots.isEmpty()) {
      declaredItems = parseCount(line, SizeLimit.ITEMS);
      legacyHeaderLines = declaredItems + 1;
    } else if (colon >= 0) {
      parseBallot(line.substring(0, colon), line.substring(colon + 1), location);
    } else if (!line.isEmpty()) {
      throw new InputException(
          "expected a ballot such as \"2: 3,{1,4},2\", found " + MessageFormatter.quote(line));
    }
  }

  /// Parses a line of the legacy layout: one for each alternative, one of totals, then the ballots.
  private void parseLegacyLine(String line, String location) {
    String[] parts = line.split(",", 2);
    if (parts.length < 2) {
      throw new InputException(
          "expected a number and a comma, found " + MessageFormatter.quote(line));
    }
    if (legacyHeaderLines == 0) {
      parseBallot(parts[0], parts[1], location);
    } else if (--legacyHeaderLines > 0) {
      names.put(parseAlternative(parts[0]), parts[1].strip());
    } else if (parts[1].matches(" *\\d+ *, *\\d+")) {
      declaredVoters = parseCount(parts[1].substring(0, parts[1].indexOf(',')), SizeLimit.NODES);
    } else {
      throw new InputException(
          "expected the three totals that follow the alternatives, found "
              + MessageFormatter.quote(line));
    }
  }

  private void parseBallot(String countText, String order, String location) {
    int count = parseCount(countText, SizeLimit.NODES);
    voterCount += count;
    SizeLimit.NODES.check(voterCount + 1L);
    ballots.add(new Ballot(count, parseGroups(order), location));
  }

  private void parseHeaderField(String key, String value) {
    switch (key) {
      case "TITLE" -> title = value;
      case "NUMBER ALTERNATIVES" -> declaredItems = parseCount(value, SizeLimit.ITEMS);
      case "NUMBER VOTERS" -> declaredVoters = parseCount(value, SizeLimit.NODES);
      case "NUMBER CATEGORIES" -> declaredCategories = parseCount(value, SizeLimit.ITEMS);
      case "DATA TYPE" -> {
        type = value.toLowerCase(Locale.ROOT);
        if (!type.matches("[st]o[ci]|cat")) {
          throw new InputException(
              "the data type "
                  + MessageFormatter.quote(value)
                  + " is not one of soc, soi, toc, toi or cat");
        }
      }
      default -> {
        if (key.startsWith(NAME_KEY)) {
          names.put(parseAlternative(key.substring(NAME_KEY.length())), value);
        } else if (key.startsWith(CATEGORY_KEY)) {
          categoryNames.put(
              parseCount(key.substring(CATEGORY_KEY.length()), SizeLimit.ITEMS), value);
        }
      }
    }
  }

  /// Parses an alternative's number and extends the range seen; some files count from 0.
  private int parseAlternative(String text) {
    int number = parseCount(text, SizeLimit.ITEMS);
    minAlternative = Math.min(minAlternative, number);
    maxAlternative = Math.max(maxAlternative, number);
    return number;
  }

  /// Parses an order such as `3,{1,4},2` into groups of tied alternatives.
  private List<int[]> parseGroups(String order) {
    List<int[]> groups = new ArrayList<>();
    BitSet seen = new BitSet();
    for (int index = 0; index < order.length(); ) {
      int end = order.indexOf(',', index);
      String group = order.substring(index, end < 0 ? order.length() : end).strip();
      if (group.startsWith("{")) {
        int closeIndex = order.indexOf('}', index);
        end = order.indexOf(',', Math.max(closeIndex, index));
        group = order.substring(index, end < 0 ? order.length() : end).strip();
        if (!group.endsWith("}")) {
          throw new InputException("expected \"}\" at the end of " + MessageFormatter.quote(group));
        }
        group = group.substring(1, group.length() - 1);
        groups.add(group.isBlank() ? new int[0] : parseGroup(group, seen));
      } else {
        groups.add(parseGroup(group, seen));
      }
      SizeLimit.ITEMS.check(groups.size());
      index = end < 0 ? order.length() : end + 1;
    }
    return groups;
  }

  /// Parses one group and adds it to `seen`; throws if an alternative is already there.
  private int[] parseGroup(String group, BitSet seen) {
    String[] numbers = group.split(",", SizeLimit.ITEMS.max + 2);
    SizeLimit.ITEMS.check(numbers.length);
    int[] members = Arrays.stream(numbers).mapToInt(this::parseAlternative).toArray();
    for (int member : members) {
      if (seen.get(member)) {
        throw new InputException("alternative " + member + " is listed twice");
      }
      seen.set(member);
    }
    return members;
  }

  /// Parses a non-negative integer of at most `limit`.
  private static int parseCount(String text, SizeLimit limit) {
    String digits = text.strip();
    if (!Numbers.isDigits(digits)) {
      throw new InputException("expected a whole number, found " + MessageFormatter.quote(digits));
    }
    return limit.parseWithinLimit(digits);
  }

  private Instance buildInstance(Scores scores) {
    int[] alternatives = listAlternatives();
    int itemCount = alternatives.length;
    SizeLimit.checkFlat(voterCount, itemCount);
    if (declaredVoters >= 0 && declaredVoters != voterCount) {
      source.warn(
          "the header declares %s, but the ballots sum to %d"
              .formatted(MessageFormatter.formatCount(declaredVoters, "voter"), voterCount));
    }
    int categoryCount = Math.max(declaredCategories, 0);
    if (categoryCount == 0 && type.equals("cat")) {
      categoryCount = ballots.stream().mapToInt(ballot -> ballot.groups().size()).max().orElse(0);
    }
    int firstNumber = categoryNames.containsKey(0) ? 0 : 1;
    List<Integer> conflictCategories =
        categoryNames.entrySet().stream()
            .filter(entry -> isConflict(entry.getValue()))
            .map(entry -> entry.getKey() - firstNumber)
            .toList();
    checkCategoryOrder();
    boolean isReversed =
        categoryCount > 0 && source.getOptions().hasValue(ReaderOption.CATEGORIES, "worst-first");
    List<LeafRow> rows = new ArrayList<>();
    for (Ballot ballot : ballots) {
      if (categoryCount > 0 && ballot.groups().size() > categoryCount) {
        throw source.createError(
            ballot.location(), "more categories than the header's " + categoryCount);
      }
      List<int[]> groups =
          ballot.groups().stream()
              .map(group -> toItemIndexes(group, alternatives, ballot.location()))
              .toList();
      if (ballot.voterCount() > 0) {
        List<Integer> forbidden =
            conflictCategories.stream()
                .filter(index -> index >= 0 && index < groups.size())
                .flatMap(index -> Arrays.stream(groups.get(index)).boxed())
                .toList();
        rows.addAll(
            Collections.nCopies(
                ballot.voterCount(),
                new LeafRow(
                    scores.scoreBallot(
                        isReversed
                            ? reverseGroups(groups, categoryCount, conflictCategories)
                            : groups,
                        itemCount,
                        categoryCount),
                    forbidden)));
      }
    }
    Hierarchy tree =
        DefaultNames.buildFlatTree(
            DefaultNames.createNumberedNames(DefaultNames.VOTER_PREFIX, voterCount));
    return new InstanceBuilder(source)
        .build(tree, createItemNames(alternatives), rows)
        .withDescription(title.isEmpty() ? "" : title + " (scores: " + scores + ")");
  }

  private static boolean isConflict(String categoryName) {
    return CellWords.isConflict(categoryName) || categoryName.equalsIgnoreCase("conflicts");
  }

  /// Returns a worst-first ballot's groups best first, with the conflicts last in either order.
  private static List<int[]> reverseGroups(
      List<int[]> groups, int categoryCount, List<Integer> conflictCategories) {
    return IntStream.range(0, categoryCount).boxed().toList().reversed().stream()
        .filter(index -> !conflictCategories.contains(index))
        .map(index -> index < groups.size() ? groups.get(index) : new int[0])
        .toList();
  }

  /// Records an ambiguity if the categories seem to run from worst to best, contrary to PrefLib's
  /// convention: the first name is lower on a scale than the last, is a smaller number, or is the
  /// only negation of the two.
  private void checkCategoryOrder() {
    List<String> ordered =
        categoryNames.values().stream().filter(name -> !isConflict(name)).toList();
    if (ordered.size() < 2 || source.getOptions().has(ReaderOption.CATEGORIES)) {
      return;
    }
    String first = ordered.getFirst();
    String last = ordered.getLast();
    if (estimateSentiment(first) < estimateSentiment(last)) {
      source.addAmbiguity(
          "the categories run from %s to %s, which may be from worst to best"
              .formatted(MessageFormatter.quote(first), MessageFormatter.quote(last)),
          List.of(
              ReaderOptions.of(ReaderOption.CATEGORIES, "best-first"),
              ReaderOptions.of(ReaderOption.CATEGORIES, "worst-first")));
    }
  }

  /// Returns a number that is greater for a better category, and 0 for a name that says nothing.
  private static double estimateSentiment(String name) {
    String words = MessageFormatter.normalizeWords(name);
    Matcher score = SCORE.matcher(name);
    if (score.matches()) {
      return Double.parseDouble(Objects.requireNonNull(score.group(1)));
    }
    if (CellWords.isOnScale(name)) {
      return CellWords.getScaleIndex(name) - CellWords.getScaleIndex("neutral");
    }
    int answer = CellWords.parseAnswer(name);
    return answer >= 0
        ? 1 - answer
        : NEGATION.matcher(words).matches()
            ? -1
            : words.matches("(.* )?(best|approved?|accept.*|liked?|good|preferred)") ? 1 : 0;
  }

  /// Returns the alternatives' numbers, ascending. If the header names them all, they may have
  /// gaps.
  private int[] listAlternatives() {
    if (!names.isEmpty() && names.size() == declaredItems) {
      return names.keySet().stream().mapToInt(Integer::intValue).toArray();
    }
    return IntStream.range(
            minAlternative,
            declaredItems >= 0 ? minAlternative + declaredItems : maxAlternative + 1)
        .toArray();
  }

  /// Maps the numbers in `group` to their indexes in the sorted `alternatives`.
  private int[] toItemIndexes(int[] group, int[] alternatives, String location) {
    int[] itemIndexes = new int[group.length];
    for (int index = 0; index < group.length; index++) {
      itemIndexes[index] = Arrays.binarySearch(alternatives, group[index]);
      if (itemIndexes[index] < 0) {
        throw source.createError(
            location,
            "there is no alternative %d among the header's %d"
                .formatted(group[index], alternatives.length));
      }
    }
    return itemIndexes;
  }

  /// Returns the alternatives' names, made unique with their numbers.
  private List<String> createItemNames(int[] alternatives) {
    Set<String> distinct = new LinkedHashSet<>();
    for (int number : alternatives) {
      String name = names.getOrDefault(number, "");
      name = name.isEmpty() ? "g" + number : name;
      while (!distinct.add(name)) {
        name += " (" + number + ")";
      }
    }
    return List.copyOf(distinct);
  }
}
