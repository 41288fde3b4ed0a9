package org.multifair.instances.internal.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.DefaultNames;
import org.multifair.instances.internal.io.LeafRow;
import org.multifair.instances.internal.io.RowBuilder;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Hierarchy;

/// The leaves' utilities in a JSON file, as lists or as maps from items. The items may be known
/// only at the end, so maps stay sparse until then.
final class JsonRows {
  /// For a map, `values` has an entry for each of `references`, then a missing one for all other
  /// items.
  private record Row(String location, LeafRow values, @Nullable List<ItemReference> references) {}

  private record ItemReference(String item, String location) {}

  private final JsonCursor json;
  private final RowBuilder builder;
  private final List<Row> rows = new ArrayList<>();
  private final Map<String, ItemReference> referencesByItem = new LinkedHashMap<>();

  JsonRows(JsonCursor json) {
    this.json = json;
    builder = new RowBuilder(json.getSource());
  }

  /// Reads the list or map at the cursor as the next leaf's utilities.
  void readRow() throws IOException {
    json.require(json.isList() || json.isObject(), "a list or a map of utilities");
    String location = json.getLocation();
    List<ItemReference> references = json.isObject() ? new ArrayList<>() : null;
    while (references == null ? json.nextElement() : json.nextField()) {
      if (references != null) {
        references.add(
            referencesByItem.computeIfAbsent(
                json.getKey(), key -> new ItemReference(key, json.getLocation())));
      }
      builder.add(json.readText("a utility"));
      SizeLimit.ITEMS.check(Math.max(builder.size(), referencesByItem.size()));
    }
    if (references != null) {
      builder.addMissing();
    }
    rows.add(new Row(location, builder.build(), references));
  }

  /// Returns the items of a file that does not list them: the maps' keys, or else numbered names.
  List<String> inferItems() {
    return referencesByItem.isEmpty() && !rows.isEmpty() && rows.get(0).references() == null
        ? DefaultNames.createItemNames(rows.get(0).values().utilities().size())
        : List.copyOf(referencesByItem.keySet());
  }

  /// Returns the items of the first row, which are all that a `fairpyx.Instance` has.
  List<String> getFirstRowItems() {
    List<ItemReference> references = rows.isEmpty() ? null : rows.getFirst().references();
    return references == null
        ? inferItems()
        : references.stream().map(ItemReference::item).toList();
  }

  /// Returns whether any row is a map, and so names its items.
  boolean hasItemNames() {
    return !referencesByItem.isEmpty();
  }

  /// Returns the rows over `items`, in the order of the file; `nodes` has each row's node.
  List<LeafRow> resolveRows(Hierarchy tree, int[] nodes, List<String> items) {
    SizeLimit.UTILITIES.check((long) rows.size() * items.size());
    Map<String, Integer> indexByItem = new HashMap<>();
    items.forEach(item -> indexByItem.put(item, indexByItem.size()));

    List<LeafRow> utilities = new ArrayList<>();
    for (Row row : rows) {
      if (row.references() != null) {
        utilities.add(
            row.values().expand(toItemIndexes(row.references(), indexByItem, items), items.size()));
      } else if (row.values().utilities().size() == items.size()) {
        utilities.add(row.values());
      } else {
        throw json.createError(
            row.location(),
            "%s %s has %s for %s"
                .formatted(
                    tree.isLeaf(nodes[utilities.size()]) ? "leaf" : "node",
                    MessageFormatter.quote(tree.label(nodes[utilities.size()])),
                    MessageFormatter.formatCount(row.values().utilities().size(), "utility"),
                    MessageFormatter.formatCount(items.size(), "item")));
      }
    }
    return utilities;
  }

  private List<Integer> toItemIndexes(
      List<ItemReference> references, Map<String, Integer> indexByItem, List<String> items) {
    List<Integer> itemIndexes = new ArrayList<>(references.size());
    for (int index = 0; index < references.size(); index++) {
      String item = references.get(index).item();
      Integer itemIndex = indexByItem.get(item);
      if (itemIndex == null) {
        throw json.createError(
            references.get(index).location(),
            "unknown item "
                + MessageFormatter.quote(item)
                + MessageFormatter.formatSuggestion(item, items));
      }
      itemIndexes.add(itemIndex);
    }
    return itemIndexes;
  }
}
