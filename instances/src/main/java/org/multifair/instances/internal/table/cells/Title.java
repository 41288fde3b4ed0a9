package org.multifair.instances.internal.table.cells;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.multifair.instances.internal.io.WordLists;
import org.multifair.instances.support.MessageFormatter;

/// The classification of a column's title or a row's label.
///
/// @param words the text, normalized to lower-case words
/// @param isKey whether it denotes numbers or codes, as "Student ID" and "submission #" do
public record Title(String words, HeaderCategory category, boolean isKey) {
  public static final Title UNCLASSIFIED = new Title("", HeaderCategory.NONE, false);

  private static final Set<String> FILLERS = Set.copyOf(WordLists.getList("filler"));
  private static final Set<String> KEYS = Set.copyOf(WordLists.getList("key"));
  private static final Set<String> NAMES = Set.copyOf(WordLists.getList("name"));
  private static final Set<String> COUNT_QUALIFIERS = Set.copyOf(WordLists.getList("beside_count"));
  private static final Set<String> RANKS = Set.copyOf(WordLists.getList("rank"));
  private static final Set<String> ORDERS = Set.copyOf(WordLists.getList("order"));

  private static final Pattern BEST_FIRST =
      Pattern.compile("\\b(order of preference|1 (is )?(best|most|first|top|highest))\\b");

  public static Title of(String text) {
    String normalized = MessageFormatter.normalizeWords(text.replace("#", " number "));
    List<String> allWords = List.of(normalized.split(" "));
    HeaderCategory exactCategory = HeaderCategory.of(allWords);
    if (exactCategory != HeaderCategory.NONE || text.startsWith("'")) {
      return new Title(
          normalized, text.startsWith("'") ? HeaderCategory.NONE : exactCategory, false);
    }
    List<String> words = new ArrayList<>(allWords);
    words.removeAll(FILLERS);
    HeaderCategory category = HeaderCategory.of(words);
    boolean isKey = false;
    if (category == HeaderCategory.NONE && !words.isEmpty()) {
      HeaderCategory last = HeaderCategory.of(words.subList(words.size() - 1, words.size()));
      isKey = words.removeAll(KEYS);
      words.removeAll(NAMES);
      category =
          last == HeaderCategory.EMAIL || last == HeaderCategory.REMARK
              ? last
              : HeaderCategory.of(words);
      isKey &= words.isEmpty() || category != HeaderCategory.NONE;
      words.removeAll(COUNT_QUALIFIERS);
      HeaderCategory countCategory = HeaderCategory.of(words);
      if (countCategory == HeaderCategory.COPIES || countCategory == HeaderCategory.CAPACITY) {
        return new Title(normalized, countCategory, false);
      }
    }
    return new Title(normalized, category, isKey);
  }

  public boolean hasCategory(HeaderCategory... categories) {
    for (HeaderCategory candidate : categories) {
      if (candidate == category) {
        return true;
      }
    }
    return false;
  }

  /// Returns whether it is just "name", which beside a given or a family name is the other of the
  /// two.
  public boolean isPlainName() {
    return NAMES.contains(words);
  }

  public boolean mentionsRank() {
    return hasAnyWord(RANKS) || (words.indexOf(' ') > 0 && BEST_FIRST.matcher(words).find());
  }

  /// Returns whether it mentions an order that may be ascending or descending.
  public boolean mentionsOrder() {
    return hasAnyWord(ORDERS);
  }

  private boolean hasAnyWord(Set<String> keywords) {
    return !Collections.disjoint(keywords, Arrays.asList(words.split(" ", -1)));
  }

  /// Returns the category of a title such as "Reviewer 2" without its number; `NONE` if it has no
  /// number.
  public HeaderCategory getStemCategory() {
    String stem = words.replaceFirst(" ?\\d+$", "");
    return stem.equals(words) ? HeaderCategory.NONE : HeaderCategory.of(List.of(stem));
  }
}
