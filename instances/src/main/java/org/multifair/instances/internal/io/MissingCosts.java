package org.multifair.instances.internal.io;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Valuation;

/// Supplies the costs that a file omits. A cost of 0 would attract the chore, and a forbidden
/// chore's cost still counts in the estimates. So a missing cost is an error unless
/// `--missing-cost` gives one.
///
/// @param isOffered whether an item has copies
record MissingCosts(
    Source source, Hierarchy tree, List<String> items, Predicate<String> isOffered) {
  /// Returns the costs of `node`, given its `row` in the file.
  Valuation completeRow(int node, LeafRow row) {
    String item =
        row.missing().stream().mapToObj(items::get).filter(isOffered).findFirst().orElse(null);
    if (item == null) {
      return row.utilities();
    }
    String defaultCost = source.getOptions().get(ReaderOption.MISSING_COST);
    if (defaultCost == null) {
      throw source.createError(
          "",
          "%s has no cost for %s; state one, or pass --missing-cost. Estimates read even a forbidden chore's cost"
              .formatted(MessageFormatter.quote(tree.label(node)), MessageFormatter.quote(item)));
    }
    BigFraction cost = Fractions.parse(defaultCost);
    return Valuation.of(
        IntStream.range(0, items.size())
            .mapToObj(index -> row.missing().get(index) ? cost : row.utilities().get(index))
            .toList());
  }
}
