package org.multifair.instances.internal.io;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Properties;

/// The word lists in `words.properties`, which layout inference uses.
public final class WordLists {
  private static final Properties LISTS = loadLists();

  private WordLists() {}

  public static List<String> getList(String key) {
    String words = LISTS.getProperty(key);
    return List.of(Objects.requireNonNull(words, key).split(", ", -1));
  }

  private static Properties loadLists() {
    try (InputStream in = WordLists.class.getResourceAsStream("words.properties")) {
      Properties lists = new Properties();
      lists.load(new InputStreamReader(Objects.requireNonNull(in), StandardCharsets.UTF_8));
      return lists;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
