package org.multifair.instances.internal.json;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.InputException;

/// One field of a fairpyx instance: a map by agent or item name, a list in order, or one value for
/// all.
final class FairpyxField {
  /// A number, a category, or a list of items.
  record Value(List<String> texts, String location) {}

  private final Source source;
  private final String key;
  private final Map<String, Value> values = new LinkedHashMap<>();
  private final boolean isList;
  private @Nullable Value commonValue;

  /// Reads the value at the cursor, whose key determines its type.
  FairpyxField(JsonCursor json) throws IOException {
    source = json.getSource();
    key = json.getKey();
    isList = json.isList();
    if (!isList && !json.isObject()) {
      commonValue = readValue(json, key);
      return;
    }
    while (isList ? json.nextElement() : json.nextField()) {
      String name = isList ? Integer.toString(values.size()) : json.getKey();
      values.put(name, readValue(json, key));
      SizeLimit.ITEMS.check(values.size());
    }
  }

  private static Value readValue(JsonCursor json, String key) throws IOException {
    String location = json.getLocation();
    if (json.isNull()) {
      return new Value(List.of(), location);
    }
    if (key.endsWith("conflicts")) {
      return new Value(json.readTexts("items"), location);
    }
    return new Value(
        List.of(json.readText(key.endsWith("categories") ? "an item's category" : "a number")),
        location);
  }

  /// Returns whether the file gives it as null.
  boolean isNull() {
    return commonValue != null && commonValue.texts().isEmpty();
  }

  /// Passes the value for `name`, unless it is null, to `action`; returns whether `name` has an
  /// entry.
  boolean ifValuePresent(String name, Consumer<String> action) {
    Value value = values.getOrDefault(name, commonValue);
    if (value != null) {
      applyValue(value, 0, (texts, owner) -> action.accept(texts.get(0)));
    }
    return value != null;
  }

  /// Returns the keys of a map; empty for a list or a common value.
  Set<String> getNames() {
    return isList ? Set.of() : values.keySet();
  }

  /// Passes each value of a selected owner to `action`, with the owner's index in the selection.
  void forEach(NameSelection selection, ObjIntConsumer<List<String>> action) {
    List<String> owners = selection.getAll();
    if (isList && values.size() != owners.size()) {
      throw source.createError(
          key,
          "the list has %s, but needs %d"
              .formatted(MessageFormatter.formatCount(values.size(), "entry"), owners.size()));
    }
    for (int index = 0; commonValue != null && index < selection.getSelected().size(); index++) {
      applyValue(commonValue, index, action);
    }
    values.forEach((name, value) -> {
      int index = isList ? Integer.parseInt(name) : selection.findIndex(name);
      if (index < 0) {
        String reason =
            key
                + " names the unknown "
                + MessageFormatter.quote(name)
                + MessageFormatter.formatSuggestion(name, owners);
        // In fairpyx a conflict of an absent owner has no effect, whereas a missing capacity is an
        // error.
        if (!key.endsWith("conflicts")) {
          throw source.createError(value.location(), reason);
        }
        source.warnOnce(key, () -> reason);
      } else if (selection.toSelectedIndex(index) >= 0) {
        applyValue(value, selection.toSelectedIndex(index), action);
      }
    });
  }

  private void applyValue(Value value, int owner, ObjIntConsumer<List<String>> action) {
    try {
      if (!value.texts().isEmpty()) {
        action.accept(value.texts(), owner);
      }
    } catch (InputException e) {
      throw e.withSource(source.getName(), value.location());
    }
  }
}
