package org.multifair.instances.internal.json;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.multifair.instances.internal.io.DefaultNames;
import org.multifair.instances.internal.io.LeafRow;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.InputException;

/// The agents or items that a fairpyx file mentions, and those of them that its instance has.
final class NameSelection {
  private final List<String> all;
  private final List<String> selected = new ArrayList<>();
  private final Map<String, Integer> indexInAll = new HashMap<>();

  /// For each index in `all`, the index in `selected`, or -1.
  private final int[] selectedIndexes;

  /// Selects `chosen` from `all`. Names that were numbered for lack of any may be given by index.
  NameSelection(List<String> all, List<String> chosen) {
    this.all = all;
    boolean isUnnamed =
        DefaultNames.areNumbered(all) || all.equals(DefaultNames.createItemNames(all.size()));
    for (int index = 0; index < all.size(); index++) {
      indexInAll.put(all.get(index), index);
      if (isUnnamed) {
        indexInAll.put(Integer.toString(index), index);
      }
    }
    selectedIndexes = new int[all.size()];
    Arrays.fill(selectedIndexes, -1);
    for (String name : chosen) {
      int index = findIndex(name);
      if (index < 0 || selectedIndexes[index] >= 0) {
        throw new InputException(
            MessageFormatter.quote(name)
                + (index < 0
                    ? " has no valuation" + MessageFormatter.formatSuggestion(name, all)
                    : " is listed twice"));
      }
      selectedIndexes[index] = selected.size();
      selected.add(all.get(index));
    }
  }

  List<String> getAll() {
    return all;
  }

  List<String> getSelected() {
    return selected;
  }

  /// Returns the index of `name` among all names, or -1.
  int findIndex(String name) {
    return indexInAll.getOrDefault(name, -1);
  }

  /// Converts an index among all names to one among the selected, or -1.
  int toSelectedIndex(int index) {
    return index < 0 ? -1 : selectedIndexes[index];
  }

  /// Returns the selected ones of `values`, which has an element for each of all names.
  <T> List<T> select(List<T> values) {
    return selected.stream().map(name -> values.get(findIndex(name))).toList();
  }

  /// Restricts a row over all items to the selected ones.
  LeafRow select(LeafRow row) {
    return selected.equals(all)
        ? row
        : row.select(
            selected.stream().mapToInt(this::findIndex).toArray(),
            row.forbidden().stream()
                .map(this::toSelectedIndex)
                .filter(index -> index >= 0)
                .toList());
  }
}
