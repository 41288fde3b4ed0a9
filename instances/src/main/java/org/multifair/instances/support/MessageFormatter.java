package org.multifair.instances.support;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.commons.text.similarity.LevenshteinDistance;
import tools.jackson.core.io.JsonStringEncoder;

/// Formats the parts of error messages, and normalizes titles.
public final class MessageFormatter {
  private static final int MAX_QUOTED_LENGTH = 60;
  private static final char FIRST_ACCENT = '\u0300';
  private static final char LAST_ACCENT = '\u036f';

  private MessageFormatter() {}

  /// Returns `text` in double quotes, on one line and truncated to 60 characters.
  public static String quote(String text) {
    String truncated =
        text.length() > MAX_QUOTED_LENGTH ? text.substring(0, MAX_QUOTED_LENGTH) + "..." : text;
    return '"' + truncated.replaceAll("\\p{Cc}", " ") + '"';
  }

  /// Returns `text` as a JSON string literal.
  public static String toJsonString(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    JsonStringEncoder.getInstance().quoteAsString(text, quoted);
    return quoted.append('"').toString();
  }

  /// Returns `number` and `noun`, pluralized unless `number` is 1.
  public static String formatCount(long number, String noun) {
    String plural =
        noun.endsWith("y") && !noun.endsWith("ey")
            ? noun.substring(0, noun.length() - 1) + "ies"
            : noun.equals("leaf") ? "leaves" : noun + "s";
    return String.format(Locale.ROOT, "%,d %s", number, number == 1 ? noun : plural);
  }

  /// Joins `words` as in "a, b and c".
  public static String joinWords(List<String> words, String conjunction) {
    int last = words.size() - 1;
    return last < 1
        ? String.join("", words)
        : String.join(", ", words.subList(0, last)) + " " + conjunction + " " + words.get(last);
  }

  /// Quotes and joins the first four `texts`, and counts the rest.
  public static String quoteFirstFew(List<String> texts) {
    return joinFirstFew(texts.stream().map(MessageFormatter::quote).toList());
  }

  /// Joins the first four `texts`, and counts the rest.
  public static String joinFirstFew(List<String> texts) {
    List<String> truncated = new ArrayList<>(texts.stream().limit(4).toList());
    if (texts.size() > truncated.size()) {
      truncated.add(texts.size() - truncated.size() + " more");
    }
    return joinWords(truncated, "and");
  }

  /// Quotes `value` for a POSIX shell if necessary; control characters become spaces.
  public static String quoteShellArgument(String value) {
    return value.matches("[\\p{L}\\d_,.:+=/-]+")
        ? value
        : "'" + value.replaceAll("\\p{Cc}", " ").replace("'", "'\\''") + "'";
  }

  /// Returns `text` as lower-case words without accents, one space apart: `Given_Name:` and
  /// `givenName` both become `given name`.
  public static String normalizeWords(String text) {
    StringBuilder words = new StringBuilder();
    char previous = ' ';
    String decomposed = isAscii(text) ? text : Normalizer.normalize(text, Normalizer.Form.NFKD);
    for (int index = 0; index < decomposed.length(); index++) {
      char next = decomposed.charAt(index);
      if (next >= FIRST_ACCENT && next <= LAST_ACCENT) {
        continue;
      }
      if (Character.isLetterOrDigit(next)
          || Character.getType(next) == Character.NON_SPACING_MARK) {
        boolean startsWord =
            previous == ' ' || (Character.isLowerCase(previous) && Character.isUpperCase(next));
        words.append(startsWord && !words.isEmpty() ? " " : "").append(Character.toLowerCase(next));
        previous = next;
      } else {
        previous = ' ';
      }
    }
    return isAscii(text) ? words.toString() : Normalizer.normalize(words, Normalizer.Form.NFC);
  }

  /// Returns whether `text` is ASCII, which avoids loading the Unicode tables.
  private static boolean isAscii(String text) {
    for (int index = 0; index < text.length(); index++) {
      if (text.charAt(index) > 127) {
        return false;
      }
    }
    return true;
  }

  /// Returns advice on saving the NumPy expression `array` as text with exactly its digits.
  public static String formatNumpyAdvice(String array) {
    return "save it as text with numpy.savetxt('scores.csv', %s, fmt='%%s', delimiter=',')"
        .formatted(array);
  }

  /// Returns the message of `failure`, or its class name if it has none.
  public static String getErrorMessage(Exception failure) {
    return Objects.requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
  }

  /// Returns a message suffix with the `known` word nearest to `word`, or the first few if none is
  /// near.
  public static String formatSuggestion(String word, Collection<String> known) {
    String nearest = null;
    int minDistance = Math.max(2, word.length() / 2) + 1;
    for (String candidate : known) {
      if (word.length() <= MAX_QUOTED_LENGTH
          && Math.abs(candidate.length() - word.length()) < minDistance) {
        int distance =
            LevenshteinDistance.getDefaultInstance()
                .apply(word.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
        if (distance < minDistance) {
          minDistance = distance;
          nearest = candidate;
        }
      }
    }
    if (nearest != null) {
      return "; did you mean " + quote(nearest) + "?";
    }
    String examples =
        known.stream().limit(6).map(MessageFormatter::quote).collect(Collectors.joining(", "));
    return known.isEmpty() ? "" : "; known are " + examples + (known.size() > 6 ? ", ..." : "");
  }
}
