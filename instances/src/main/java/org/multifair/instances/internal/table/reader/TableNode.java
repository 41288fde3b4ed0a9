package org.multifair.instances.internal.table.reader;

import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.LeafRow;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.InputException;

/// A mutable node of a [TableTree], with the values in its own row.
final class TableNode {
  final String name;
  final Map<String, TableNode> children = new LinkedHashMap<>(2);

  /// The number of the node's own row, or 0.
  long row;

  @Nullable BigFraction weight;
  @Nullable Integer capacity;
  @Nullable LeafRow ratings;

  TableNode(String name) {
    this.name = name;
  }

  void setWeight(BigFraction newWeight) {
    weight = requireConsistent(weight, newWeight, name);
  }

  void setCapacity(int newCapacity) {
    capacity = requireConsistent(capacity, newCapacity, name);
  }

  /// Returns `current`; throws if an `earlier` value for `owner` differs.
  static <T> T requireConsistent(@Nullable T earlier, T current, String owner) {
    if (earlier != null && !earlier.equals(current)) {
      throw new InputException(
          "an earlier row gives " + MessageFormatter.quote(owner) + " another number here");
    }
    return current;
  }
}
