package org.multifair.instances.internal.io;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.instances.support.MessageFormatter;

/// Recognizes the words that a cell may hold instead of a number, in common European languages.
public final class CellWords {
  /// In exactly these spellings, for Na and Nan are names.
  private static final Set<String> MISSING =
      Set.of(
          "NA", "na", "N/A", "n/a", "n.a.", "#N/A", "#NV", "<NA>", "NaN", "nan", "NULL", "null",
          "None", "none", "-", "\u2013", "\u2014");

  private static final Set<String> CONFLICTS =
      Set.of(
          "conflict",
          "conflicted",
          "conflict of interest",
          "coi",
          "forbidden",
          "konflikt",
          "conflit",
          "conflicto",
          "conflitto",
          "conflito");

  /// Yes, maybe and no.
  private static final List<Set<String>> ANSWERS =
      List.of(
          Set.of("yes", "y", "true", "ja", "oui", "si", "sim"),
          Set.of(
              "maybe",
              "vielleicht",
              "peut etre",
              "quizas",
              "quiza",
              "tal vez",
              "forse",
              "talvez",
              "misschien"),
          Set.of("no", "n", "false", "nein", "non", "nao", "nee"));

  /// From first to tenth.
  private static final List<Pattern> ORDINALS =
      Stream.of(
              "first|top|erst(e.?|wunsch|wahl)?|premiere?|primer[ao]?|prim[ao]|primeir[ao]|eerste",
              "second[aeo]?|zweit(e.?|wunsch|wahl)?|deuxieme|segund[ao]|tweede",
              "third|dritt(e.?|wunsch|wahl)?|troisieme|tercer[ao]?|terz[ao]|terceir[ao]|derde",
              "fourth|viert(e.?|wunsch|wahl)?|quatrieme|[cq]uart[ao]|vierde",
              "fifth|funft(e.?|wunsch|wahl)?|cinquieme|quint[ao]|vijfde",
              "sixth",
              "seventh",
              "eighth",
              "ninth",
              "tenth")
          .map(Pattern::compile)
          .toList();

  private static final Pattern NUMBERED =
      Pattern.compile("\\p{L}*(\\d{1,4})(st|nd|rd|th|er|ere|re|e|eme|a|o)?");

  private static final Pattern CHOICE =
      Pattern.compile(
          "\\p{L}*(choices?|wahl|wunsch|choix|v(oe|\u0153)u|opcion|eleccion|scelta|escolha|opcao|keuze)\\d*|(pref|preference|preferencia|praferenz|pick|rank|rang|place|priority|prioritat|option)\\d*");

  private static final int MIN_CHOICE_LENGTH = "pref1".length();

  /// The words of common scales, from the worst to the best.
  private static final List<String> SCALE = WordLists.getList("scale");

  private CellWords() {}

  /// Returns the index of `word` on the common scales, which run from worst to best; otherwise -1.
  public static int getScaleIndex(String word) {
    return SCALE.indexOf(MessageFormatter.normalizeWords(word));
  }

  public static boolean isOnScale(String word) {
    return getScaleIndex(word) >= 0;
  }

  /// Returns whether `cell` is a missing-value marker, such as NA or null.
  public static boolean isMissing(String cell) {
    return MISSING.contains(cell);
  }

  public static boolean isConflict(String cell) {
    return CONFLICTS.contains(cell.toLowerCase(Locale.ROOT));
  }

  /// Returns 0 for yes, 1 for maybe, 2 for no, and -1 for any other word.
  public static int parseAnswer(String cell) {
    String word = MessageFormatter.normalizeWords(cell);
    return IntStream.range(0, ANSWERS.size())
        .filter(index -> ANSWERS.get(index).contains(word))
        .findFirst()
        .orElse(-1);
  }

  /// Returns the rank in a text such as "Second choice" or "Wunsch 2", or 0 if it has none.
  public static int parseChoiceRank(String text) {
    // Fast path that skips the patterns for titles such as g1, g2, ... in a wide table.
    if (text.length() < MIN_CHOICE_LENGTH
        || (!Character.isLetter(text.charAt(1)) && text.indexOf(' ') < 0)) {
      return 0;
    }
    List<String> words = List.of(MessageFormatter.normalizeWords(text).split(" "));
    for (int index = words.size() - 1; index >= 0; index--) {
      if (CHOICE.matcher(words.get(index)).matches()) {
        for (int neighbour : new int[] {index, index - 1, index + 1, index - 2, index + 2}) {
          int rank =
              neighbour >= 0 && neighbour < words.size() ? parseOrdinal(words.get(neighbour)) : 0;
          if (rank > 0) {
            return rank;
          }
        }
      }
    }
    return 0;
  }

  /// Returns the rank in a cell such as "2nd" or "Second choice"; 0 for plain digits or other text.
  public static int parseRank(String cell) {
    String word = MessageFormatter.normalizeWords(cell);
    boolean isSingleWord =
        word.indexOf(' ') < 0 && (word.matches("\\d.*") || !word.matches(".*\\d"));
    return Numbers.isDigits(word) ? 0 : isSingleWord ? parseOrdinal(word) : parseChoiceRank(cell);
  }

  /// Returns the value of an ordinal such as "third" or "3rd", or 0 if `word` is none.
  private static int parseOrdinal(String word) {
    Matcher numbered = NUMBERED.matcher(word);
    if (numbered.matches()) {
      return Integer.parseInt(numbered.group(1));
    }
    return 1
        + IntStream.range(0, ORDINALS.size())
            .filter(index -> ORDINALS.get(index).matcher(word).matches())
            .findFirst()
            .orElse(-1);
  }
}
