package org.multifair.instances.internal.table.cells;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.multifair.instances.internal.io.WordLists;

/// What a column's title suggests that it holds. [WordLists] lists the titles of each.
public enum HeaderCategory {
  NONE("none"),
  AGENT("agent"),
  GIVEN_NAME("given_name"),
  FAMILY_NAME("family_name"),
  EMAIL("email"),
  /// A survey's own key for a response.
  RESPONSE("response"),
  INDEX("index"),
  GROUP("group"),
  /// A span of time by which agents may be grouped.
  PERIOD("period"),
  /// When a form was filled in, even if a number says it.
  STAMP("stamp"),
  /// A title under which a number such as 1772442847 is a time.
  TIME("time"),
  /// A number about a person.
  PERSONAL("personal"),
  /// What survey tools record by themselves; elsewhere these words may name items.
  BOOKKEEPING("bookkeeping"),
  REMARK("remark"),
  WEIGHT("weight"),
  /// The most goods for an agent, or in the other direction an item's copies.
  CAPACITY("capacity"),
  COPIES("copies"),
  /// A word for an item that nobody would use for an agent.
  GOOD("good"),
  /// A word for an item that may also be an agent or a group.
  ITEM("item"),
  VALUE("value"),
  PRICE("price"),
  PARENT("parent"),
  CONFLICT("conflict");

  private static final Map<String, HeaderCategory> BY_TITLE = new HashMap<>();

  static {
    for (HeaderCategory meaning : values()) {
      if (meaning != NONE) {
        WordLists.getList(meaning.key).forEach(title -> BY_TITLE.put(title, meaning));
      }
    }
  }

  /// The key of its titles in `words.properties`.
  private final String key;

  HeaderCategory(String key) {
    this.key = key;
  }

  public static HeaderCategory of(List<String> words) {
    return BY_TITLE.getOrDefault(String.join(" ", words), NONE);
  }
}
