package org.multifair.instances.internal.table.reader;

import java.text.Normalizer;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;

/// Normalizes the names in a table, and detects near duplicates.
final class NameNormalizer {
  private NameNormalizer() {}

  /// Returns `name` in Unicode NFC, since one name may be composed in one row and decomposed in the
  /// next.
  static String normalize(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }

  /// Rejects names that differ only in case, spaces or dots, unless `--levels` is given. Where a
  /// name is repeated row after row, such a typo would make a second agent, group or item.
  static void rejectNearDuplicates(
      Collection<String> names, String pluralNoun, TableLayout layout) {
    Table table = layout.getTable();
    if (!table.allowsInference() || table.getOptions().has(ReaderOption.LEVELS)) {
      return;
    }
    Map<String, String> seen = new HashMap<>();
    for (String name : names) {
      String similar = seen.put(toLooseKey(name), name);
      if (similar != null && !similar.equals(name)) {
        ReaderOptions levels = Level.toOptions(table, layout.getLevels());
        Column parents = layout.getFirstColumn(Role.PARENTS);
        throw table.createError(
            "",
            "%s and %s are spelt differently; correct one, unless they are two %s"
                .formatted(
                    MessageFormatter.quote(similar), MessageFormatter.quote(name), pluralNoun),
            List.of(
                parents == null
                    ? levels
                    : levels.with(
                        ReaderOption.PARENTS, table.getSelector().formatSelector(parents))));
      }
    }
  }

  /// Returns `name` in lower case, without white space or dots.
  static String toLooseKey(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC)
        .toLowerCase(Locale.ROOT)
        .replaceAll("[\\s.]", "");
  }
}
