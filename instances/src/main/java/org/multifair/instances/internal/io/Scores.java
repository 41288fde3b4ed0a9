package org.multifair.instances.internal.io;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Fractions;
import org.multifair.model.InputException;
import org.multifair.model.Valuation;

/// A rule that turns ballots, or words such as yes and maybe, into utilities.
public final class Scores {
  public static final Scores BORDA = new Scores("borda", List.of(), Map.of());
  public static final Scores APPROVAL = new Scores("approval", List.of(), Map.of());

  private static final String ADVICE =
      "; use borda, approval, a list such as 5,3,1, or words such as good=2,fair=1";

  private final String name;
  private final List<BigFraction> scoresByRank;

  /// Each word's score or "conflict", as a cell would hold it.
  private final Map<String, String> scoresByWord;

  private Scores(String name, List<BigFraction> scoresByRank, Map<String, String> scoresByWord) {
    this.name = name;
    this.scoresByRank = scoresByRank;
    this.scoresByWord = scoresByWord;
  }

  private static Scores parse(String rule) {
    for (Scores known : List.of(BORDA, APPROVAL)) {
      if (known.name.equalsIgnoreCase(rule.strip())) {
        return known;
      }
    }
    if (rule.indexOf('=') < 0) {
      return new Scores(
          rule, Stream.of(rule.split(",", -1)).map(Scores::parseScore).toList(), Map.of());
    }
    Map<String, String> scoresByWord = new HashMap<>();
    // A word may hold commas and equals signs; a score holds neither.
    Matcher pair = Pattern.compile("\\G(.+?)=([^,=]*)(,|$)").matcher(rule);
    int end = 0;
    for (; pair.find(); end = pair.end()) {
      String score = pair.group(2).strip();
      if (scoresByWord.put(
              normalizeWord(pair.group(1)),
              CellWords.isConflict(score) ? score : Fractions.format(parseScore(score)))
          != null) {
        throw new InputException(
            "--scores", MessageFormatter.quote(pair.group(1)) + " is listed twice");
      }
    }
    if (end < rule.length()) {
      throw new InputException(
          "--scores", MessageFormatter.quote(rule.substring(end)) + " has no score" + ADVICE);
    }
    return new Scores(rule, List.of(), scoresByWord);
  }

  private static BigFraction parseScore(String text) {
    try {
      BigFraction score = Fractions.parse(text);
      if (score.signum() < 0) {
        throw new InputException(
            "--scores", "the score " + MessageFormatter.quote(text) + " is negative");
      }
      return score;
    } catch (InputException e) {
      throw new InputException("--scores", MessageFormatter.getErrorMessage(e) + ADVICE);
    }
  }

  private static String normalizeWord(String word) {
    return Normalizer.normalize(word, Normalizer.Form.NFKC)
        .replaceAll("\\p{Cc}", " ")
        .strip()
        .toLowerCase(Locale.ROOT);
  }

  /// Returns the rule of `--scores`, or [#BORDA] if it is absent.
  public static Scores of(ReaderOptions options) {
    String rule = options.get(ReaderOption.SCORES);
    return rule == null ? BORDA : parse(rule);
  }

  /// Returns whether the rule lists words, and so says nothing of ballots.
  public boolean hasWordScores() {
    return !scoresByWord.isEmpty();
  }

  /// Returns the number or "conflict" for `word`. By default yes, maybe and no are three
  /// categories.
  public Optional<String> findWordScore(String word) {
    if (hasWordScores()) {
      return Optional.ofNullable(scoresByWord.get(normalizeWord(word)));
    }
    int answer = CellWords.parseAnswer(word);
    return answer < 0 ? Optional.empty() : Optional.of(Fractions.format(scoreGroup(answer, 0, 3)));
  }

  /// Returns the utilities for `groups` of tied items, best first; an omitted item has utility 0.
  ///
  /// @param categoryCount the number of categories that the groups stand for, or 0 for a ranking
  public Valuation scoreBallot(List<int[]> groups, int itemCount, int categoryCount) {
    int[] groupOf = new int[itemCount];
    Arrays.fill(groupOf, groups.size());
    List<BigFraction> scores = new ArrayList<>();
    int itemsBelow = itemCount;
    for (int[] group : groups) {
      int rank = scores.size();
      for (int item : group) {
        groupOf[item] = rank;
      }
      itemsBelow -= group.length;
      scores.add(scoreGroup(rank, itemsBelow, categoryCount));
    }
    scores.add(BigFraction.ZERO);
    return Valuation.of(scores).select(groupOf);
  }

  /// Returns the score of the group at `rank`, from 0, which is preferred to `itemsBelow` items.
  private BigFraction scoreGroup(int rank, int itemsBelow, int categoryCount) {
    if (hasWordScores()) {
      throw new InputException(
          "--scores",
          "rankings cannot be scored by words; use borda, approval, or a list such as 5,3,1");
    }
    if (!scoresByRank.isEmpty()) {
      return rank < scoresByRank.size() ? scoresByRank.get(rank) : BigFraction.ZERO;
    }
    if (name.equals(BORDA.name)) {
      return BigFraction.of(categoryCount > 0 ? categoryCount - 1 - rank : itemsBelow);
    }
    return rank == 0 || (categoryCount == 0 && itemsBelow > 0) ? BigFraction.ONE : BigFraction.ZERO;
  }

  @Override
  public String toString() {
    return name;
  }
}
