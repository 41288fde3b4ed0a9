package org.multifair.instances.internal.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.InputException;
import org.multifair.model.Limit;

/// The items and limits of multifair's JSON. A limit may come before the items that it names.
final class JsonLimits {
  private static final String MAX_COUNT_TEXT = "2,147,483,646";

  private record LocatedLimit(Limit limit, String location) {}

  private final JsonCursor json;
  private final InstanceBuilder builder;
  private final List<LocatedLimit> limits = new ArrayList<>();

  JsonLimits(JsonCursor json, InstanceBuilder builder) {
    this.json = json;
    this.builder = builder;
  }

  /// Reads a list of distinct items, each a name or an object that also gives its copies.
  List<String> readItems() throws IOException {
    json.require(json.isList(), "a list of the items' names");
    Set<String> items = new LinkedHashSet<>();
    while (json.nextElement()) {
      String item = json.isObject() ? readItemWithCopies() : json.readText("an item's name");
      if (!items.add(item)) {
        throw new InputException("item " + MessageFormatter.quote(item) + " is listed twice");
      }
      SizeLimit.ITEMS.check(items.size());
    }
    return List.copyOf(items);
  }

  private String readItemWithCopies() throws IOException {
    String name = null;
    int copies = 1;
    while (json.nextField()) {
      switch (json.getKey()) {
        case "name" -> name = json.readText("an item's name");
        case "copies" -> {
          copies = Numbers.parseCount(json.readText("a number of copies"));
          json.require(copies > 0, "at least 1 copy");
        }
        default -> throw json.createUnknownKeyError(List.of("name", "copies"));
      }
    }
    if (name == null) {
      throw new InputException("this item has no \"name\"");
    }
    builder.setCopies(name, copies);
    return name;
  }

  void readCapacity(int node) throws IOException {
    limits.add(
        new LocatedLimit(
            Limit.capacity(node, Numbers.parseCount(json.readText("a capacity"))),
            json.getLocation()));
  }

  void readForbidden(int node) throws IOException {
    String location = json.getLocation();
    List<String> items = json.readTexts("the items' names");
    if (!items.isEmpty()) {
      limits.add(new LocatedLimit(Limit.forbidden(node, items), location));
    }
  }

  void readLimits(int node) throws IOException {
    json.require(json.isList(), "a list of limits");
    while (json.nextElement()) {
      json.require(json.isObject(), "a limit: an object with \"atMost\" or \"atLeast\"");
      String location = json.getLocation();
      limits.add(new LocatedLimit(readLimit(node, location), location));
    }
  }

  private Limit readLimit(int node, String location) throws IOException {
    Set<String> items = null;
    Map<String, Integer> credits = new LinkedHashMap<>();
    Integer atLeast = null;
    Integer atMost = null;
    while (json.nextField()) {
      switch (json.getKey()) {
        case "items" -> items = readLimitItems(credits);
        case "atLeast" -> atLeast = readExactCount("a number of goods");
        case "atMost" -> atMost = Numbers.parseCount(json.readText("a number of goods"));
        default -> throw json.createUnknownKeyError(List.of("items", "atLeast", "atMost"));
      }
    }
    if (atLeast == null && atMost == null) {
      throw json.createError(location, "this limit has no \"atMost\" and no \"atLeast\"");
    }
    Limit limit =
        new Limit(
            node,
            items,
            Objects.requireNonNullElse(atLeast, 0),
            Objects.requireNonNullElse(atMost, Integer.MAX_VALUE),
            credits);
    // No number of goods reaches so high a bound, but their credits may.
    if (atMost != null && atMost == Integer.MAX_VALUE && !limit.credits().isEmpty()) {
      throw json.createError(location, "with credits, \"atMost\" may be at most " + MAX_COUNT_TEXT);
    }
    return limit;
  }

  /// Reads a list of items, or a map from items to credits, which it adds to `credits`; null means
  /// all items.
  private @Nullable Set<String> readLimitItems(Map<String, Integer> credits) throws IOException {
    if (!json.isObject()) {
      return json.isNull() ? null : new LinkedHashSet<>(json.readTexts("the items' names"));
    }
    while (json.nextField()) {
      int itemCredits = readExactCount("the credits that one good counts for");
      json.require(itemCredits > 0, "at least 1 credit");
      credits.put(json.getKey(), itemCredits);
      SizeLimit.ITEMS.check(credits.size());
    }
    return credits.keySet();
  }

  /// Reads a count that must be below `Integer.MAX_VALUE`, because saturation would change its
  /// meaning.
  private int readExactCount(String expected) throws IOException {
    int count = Numbers.parseCount(json.readText(expected));
    json.require(count < Integer.MAX_VALUE, "at most " + MAX_COUNT_TEXT);
    return count;
  }

  /// Checks that the limits name only `items`, and adds them to the builder.
  void flushLimits(List<String> items) {
    Set<String> known = limits.isEmpty() ? Set.of() : new HashSet<>(items);
    for (LocatedLimit located : limits) {
      for (String item : Objects.requireNonNullElse(located.limit().items(), Set.<String>of())) {
        if (!known.contains(item)) {
          throw json.createError(
              located.location(),
              "unknown item "
                  + MessageFormatter.quote(item)
                  + MessageFormatter.formatSuggestion(item, items));
        }
      }
      builder.addLimit(located.limit());
    }
  }
}
