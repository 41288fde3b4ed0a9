package org.multifair.model;

import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.multifair.model.internal.storage.CopyTable;

/// Lists of item names that store nothing per good.
final class ItemNames {
  private ItemNames() {}

  /// Generates the names on demand: studies and hunts build millions of instances and print few.
  static final class Numbered extends AbstractList<String> {
    private final int count;

    Numbered(int count) {
      this.count = count;
    }

    @Override
    public String get(int itemIndex) {
      return "g" + (Objects.checkIndex(itemIndex, count) + 1);
    }

    @Override
    public int size() {
      return count;
    }
  }

  /// A view that repeats each item's name once per copy.
  static final class Copied extends AbstractList<String> implements RandomAccess {
    private final List<String> itemNames;
    private final CopyTable copyTable;

    Copied(List<String> itemNames, CopyTable copyTable) {
      this.itemNames = List.copyOf(itemNames);
      this.copyTable = copyTable;
    }

    @Override
    public String get(int goodIndex) {
      return itemNames.get(copyTable.getItemIndex(goodIndex));
    }

    @Override
    public int size() {
      return copyTable.getGoodCount();
    }
  }
}
