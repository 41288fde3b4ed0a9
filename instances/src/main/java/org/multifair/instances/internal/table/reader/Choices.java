package org.multifair.instances.internal.table.reader;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.multifair.instances.internal.io.LeafRow;
import org.multifair.instances.internal.io.Scores;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Sheet;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;

/// Columns whose cells name items: first choice, second choice and so on, or one list of them.
final class Choices {
  private final Table table;
  private final List<Column> columns;

  /// Each item's position, by its name in lower case, since people type these.
  private final Map<String, Integer> indexByName = new HashMap<>();

  private final List<String> items = new ArrayList<>();

  /// Whether the items listed in a single column are tied, as checkboxes are.
  private final boolean isApprovalList;

  private final Scores scores;
  private final boolean usesSemicolons;

  Choices(TableLayout layout) {
    table = layout.getTable();
    columns = layout.getColumns(Role.RATINGS);
    Set<Boolean> separators = new HashSet<>();
    if (columns.size() == 1) {
      table.forEach(row -> separators.add(columns.get(0).getCell(row).contains(";")));
    }
    usesSemicolons = separators.contains(true);
    Set<Integer> lengths = new HashSet<>();
    table.forEach(row -> {
      List<String> names =
          readChoices(row).stream().filter(name -> !CellReader.isBlank(name)).toList();
      names.forEach(this::getOrAddItem);
      lengths.add(names.size());
    });
    NameNormalizer.rejectNearDuplicates(items, "items", layout);
    scores = table.getSource().getScores();
    isApprovalList = columns.size() == 1 && scores.equals(Scores.APPROVAL);
    // A form's ranking question lists all the items.
    boolean isPartial =
        lengths.stream().anyMatch(length -> length > 1 && length < items.size())
            || (lengths.contains(1) && lengths.stream().anyMatch(length -> length > 1));
    if (columns.size() == 1
        && isPartial
        && !columns.getFirst().getTitle().mentionsRank()
        && !table.getOptions().has(ReaderOption.SCORES)) {
      table.addAmbiguity(
          "the lists in column "
              + columns.getFirst().getDisplayName()
              + " may be ordered, best first, or equally good",
          ReaderOptions.listAlternatives(ReaderOption.SCORES, "borda", "approval"));
    }
  }

  private List<String> readChoices(Row row) {
    return columns.size() == 1
        ? Stream.of(columns.get(0).getCell(row).split(usesSemicolons ? ";" : ","))
            .map(Sheet::trim)
            .toList()
        : columns.stream().map(column -> column.getCell(row)).toList();
  }

  /// Returns the index of the item `name`, adding the item if it is new.
  private int getOrAddItem(String name) {
    return indexByName.computeIfAbsent(
        NameNormalizer.normalize(name).toLowerCase(Locale.ROOT),
        key -> {
          items.add(name);
          SizeLimit.ITEMS.check(items.size());
          return items.size() - 1;
        });
  }

  /// Returns the items in order of first occurrence.
  List<String> getItems() {
    return items;
  }

  /// Scores the choices in `row`; a repeated choice counts at its best rank.
  LeafRow readRatings(Row row) {
    Set<Integer> chosen = new LinkedHashSet<>();
    List<int[]> groups = new ArrayList<>();
    for (String name : readChoices(row)) {
      boolean isBlank = CellReader.isBlank(name);
      boolean isNew = !isBlank && chosen.add(getOrAddItem(name));
      if (!isBlank && !isNew) {
        table
            .getSource()
            .warnOnce(
                "repeat",
                () ->
                    "%s: %s is chosen twice, and only the better rank counts"
                        .formatted(row.formatLocation(), MessageFormatter.quote(name)));
      }
      groups.add(isNew ? new int[] {getOrAddItem(name)} : new int[0]);
    }
    List<int[]> ballot =
        isApprovalList ? List.of(chosen.stream().mapToInt(Integer::intValue).toArray()) : groups;
    return new LeafRow(scores.scoreBallot(ballot, items.size(), 0), List.of());
  }
}
