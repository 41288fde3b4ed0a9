package org.multifair.instances.internal.table.reader;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.DefaultNames;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.LeafRow;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.io.TreeTraversal;
import org.multifair.instances.internal.table.cells.Column;
import org.multifair.instances.internal.table.cells.Sheet.Row;
import org.multifair.instances.internal.table.cells.Table;
import org.multifair.instances.internal.table.cells.TextCells;
import org.multifair.instances.internal.table.layout.Level;
import org.multifair.instances.internal.table.layout.NodePath;
import org.multifair.instances.internal.table.layout.RowPaths;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.layout.TableLayout.Role;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.options.ReaderOptions.Cells;
import org.multifair.instances.options.ReaderOptions.Rows;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Node;
import org.multifair.model.Valuation;

/// Builds the tree that a table's level columns describe, row by row.
final class TableTree {
  private final Source source;
  private final Table table;
  private final List<Level> levels;
  private final boolean hasRatings;
  private final TableLayout layout;

  /// Null unless one column names all the nodes.
  private final @Nullable Function<Row, NodePath> pathFunction;

  private final Map<NodePath, TableNode> entriesByPath = new HashMap<>();

  private TableNode root = new TableNode("");
  private final Set<String> names = new HashSet<>();

  /// The level cells of the row above, with merged cells filled in.
  private final String[] previousCells;

  /// The nodes that the previous row names, by level.
  private final @Nullable TableNode[] branch;

  private int nodeCount = 1;

  TableTree(TableLayout layout) {
    this.layout = layout;
    table = layout.getTable();
    source = table.getSource();
    levels = layout.getLevels();
    pathFunction = RowPaths.areNested(layout) ? RowPaths.createPathFunction(layout) : null;
    hasRatings = layout.getRowKind() != Rows.AGENTS || layout.getFirstColumn(Role.RATINGS) != null;
    branch = new TableNode[levels.size()];
    previousCells = new String[levels.size()];
    Arrays.fill(previousCells, "");
  }

  /// Returns the node that `row` describes, adding it unless an earlier row names it too.
  TableNode getOrAddNode(Row row) {
    if (pathFunction == null) {
      return levels.isEmpty()
          ? getOrAddChild(root, DefaultNames.AGENT_PREFIX + nodeCount)
          : getOrAddByLevels(row);
    }
    NodePath path = pathFunction.apply(row);
    Deque<NodePath> pending = new ArrayDeque<>();
    path.streamAncestors()
        .takeWhile(node -> !entriesByPath.containsKey(node))
        .forEach(pending::push);
    if (path.isRoot() || pending.stream().anyMatch(node -> node.getName().isEmpty())) {
      throw source.createError(
          levels.get(0).getFirstColumn().formatLocation(row.number()),
          "this row or its parent has no name");
    }
    for (NodePath node : pending) {
      entriesByPath.put(
          node,
          getOrAddChild(
              entriesByPath.getOrDefault(node.getParent(), root),
              TextCells.unescapeName(node.getName())));
    }
    return Objects.requireNonNull(entriesByPath.get(path));
  }

  TableNode getOrAddPath(List<String> path) {
    SizeLimit.DEPTH.check(path.size());
    TableNode entry = root;
    for (String name : path) {
      entry = getOrAddChild(entry, name);
    }
    return entry;
  }

  /// Reads the weights and capacity in `row`, which must be the row last passed to [#getOrAddNode].
  void readWeightsAndCapacity(TableNode entry, Row row, CellReader cells) {
    TableReader.ifCellPresent(
        table,
        row,
        layout.getFirstColumn(Role.WEIGHTS),
        cell -> entry.setWeight(cells.parseWeight(cell)));
    TableReader.ifCellPresent(
        table,
        row,
        layout.getFirstColumn(Role.CAPACITIES),
        cell -> entry.setCapacity(cells.parseCount(cell)));
    layout
        .getGroupWeights()
        .forEach((level, column) ->
            TableReader.ifCellPresent(
                table,
                row,
                column,
                cell -> {
                  TableNode group = branch[level];
                  if (group == null) {
                    throw new InputException("this row has a weight for a level that it omits");
                  }
                  group.setWeight(cells.parseWeight(cell));
                }));
  }

  private TableNode getOrAddByLevels(Row row) {
    int last = levels.size() - 1;
    while (last >= 0 && (levels.get(last).getName(row).isEmpty() || isMissing(row, last))) {
      last--;
    }
    if (last < 0) {
      throw table.createError(
          levels.get(0).getFirstColumn().formatLocation(row.number()),
          "this row has no name",
          List.of(ReaderOptions.of(ReaderOption.IGNORE_ROWS, Long.toString(row.number()))));
    }
    Arrays.fill(branch, null);
    TableNode entry = root;
    int depth = 0;
    boolean isSameBranch = true;
    boolean hasName = false;
    for (int level = 0; level <= last; level++) {
      String cell = levels.get(level).getName(row);
      if (!cell.isEmpty()) {
        hasName = true;
        isSameBranch &= cell.equals(previousCells[level]);
      } else if (isSameBranch) {
        cell = inheritCell(row, level, hasName);
      }
      previousCells[level] = cell;
      if (!cell.isEmpty()) {
        SizeLimit.DEPTH.check(++depth);
        entry = getOrAddChild(entry, TextCells.unescapeName(cell));
        branch[level] = entry;
      }
    }
    Arrays.fill(previousCells, last + 1, previousCells.length, "");
    return entry;
  }

  /// Returns whether the cell at `level` is the NA that R writes for the levels below a node; warns
  /// if so.
  private boolean isMissing(Row row, int level) {
    boolean isMissing =
        level > 0
            && !table.hasConvertHeader()
            && levels.get(level).getName(row).equals("NA")
            && table.getSheet().startsWithQuote();
    if (isMissing) {
      source.warnOnce(
          "missing level",
          () ->
              levels.get(level).getFirstColumn().formatLocation(row.number())
                  + ": NA is read as a blank");
    }
    return isMissing;
  }

  /// Returns the previous row's name for a blank at `level`; warns if a name precedes the blank.
  private String inheritCell(Row row, int level, boolean afterName) {
    if (afterName && !previousCells[level].isEmpty()) {
      source.warnOnce(
          "gap",
          () ->
              "%s: the blank is read as %s, from the row above; to skip a level, move the names left"
                  .formatted(
                      levels.get(level).getFirstColumn().formatLocation(row.number()),
                      MessageFormatter.quote(previousCells[level])));
    }
    return previousCells[level];
  }

  private TableNode getOrAddChild(TableNode parent, String name) {
    return parent.children.computeIfAbsent(
        NameNormalizer.normalize(name),
        key -> {
          SizeLimit.NODES.check(++nodeCount);
          names.add(name);
          return new TableNode(name);
        });
  }

  /// Builds the hierarchy. Call after the last row.
  Hierarchy toHierarchy() {
    if (pathFunction != null && root.name.isEmpty() && root.children.size() == 1) {
      // Links, paths and indentation often start from the root itself.
      TableNode onlyChild = root.children.values().iterator().next();
      root = onlyChild.children.isEmpty() ? root : onlyChild;
    }
    Node top =
        TreeTraversal.<TableNode, Node>fold(
            root, entry -> entry.children.values(), this::buildNode);
    return Hierarchy.of(
        new Node(
            root.name.isEmpty() ? DefaultNames.createRootName(names) : root.name,
            null,
            top.children()));
  }

  /// Builds the instance, adding each node's capacity and conflicts to `instanceBuilder`.
  Instance toInstance(List<String> items, InstanceBuilder instanceBuilder, CellReader cells) {
    Hierarchy hierarchy = toHierarchy();
    LeafRow blankRow = LeafRow.createBlank(items.size());
    List<LeafRow> rows = new ArrayList<>();
    List<TableNode> blank = new ArrayList<>();
    TableNode[] entries = new TableNode[hierarchy.size()];
    entries[Hierarchy.ROOT] = root;
    for (int node = 0; node < entries.length; node++) {
      TableNode entry = entries[node];
      int childIndex = 0;
      for (TableNode child : entry.children.values()) {
        entries[hierarchy.child(node, childIndex++)] = child;
      }
      if (entry.capacity != null) {
        instanceBuilder.addLimit(Limit.capacity(node, entry.capacity));
      }
      if (hierarchy.isLeaf(node)) {
        rows.add(entry.ratings == null ? blankRow : entry.ratings);
        if (entry.ratings == null && hasRatings && !levels.isEmpty()) {
          blank.add(entry);
        }
      } else if (entry.ratings != null) {
        instanceBuilder.addInternalRow(node, entry.ratings, items);
      }
    }
    checkBlankLeaves(blank, Stream.of(entries).mapToLong(entry -> entry.row).max().orElse(0));
    cells.warnOfUnusedScores();
    return instanceBuilder.build(hierarchy, items, rows);
  }

  /// Records an ambiguity if `leaves` without utilities may be footnotes or misspelt groups.
  private void checkBlankLeaves(List<TableNode> leaves, long lastRow) {
    if (table.allowsInference()
        && leaves.stream().anyMatch(leaf -> leaf.row == lastRow || leaf.weight != null)) {
      List<TableNode> sorted =
          leaves.stream().sorted(Comparator.comparingLong(leaf -> leaf.row)).toList();
      layout.addRowAmbiguity(
          sorted.stream().map(leaf -> leaf.row).toList(),
          MessageFormatter.quote(sorted.getFirst().name)
              + " has neither children nor utilities, so it may be no agent");
    }
  }

  /// Converts `entry` to a node, after validating its subtotal and its children's names.
  private Node buildNode(TableNode entry, List<Node> children) {
    if (!children.isEmpty()
        && !source.getOptions().has(ReaderOption.OWN_UTILITIES)
        && entry.ratings != null
        && entry.ratings.utilities().total().signum() > 0) {
      requireSubtotal(entry, entry.ratings.utilities());
    }
    if (source.getOptions().has(ReaderOption.SUM_WEIGHTS)
        && entry.weight == null
        && !children.isEmpty()) {
      entry.weight =
          entry.children.values().stream()
              .map(child -> Objects.requireNonNullElse(child.weight, BigFraction.ONE))
              .reduce(BigFraction.ZERO, BigFraction::add);
    }
    checkSpellings(entry.children.values());
    return new Node(entry.name, entry.weight, children);
  }

  /// Throws unless `declared` is the sum of the rows of the leaves below `group`.
  private void requireSubtotal(TableNode group, Valuation declared) {
    List<Valuation> leafRows = new ArrayList<>();
    Deque<TableNode> stack = new ArrayDeque<>(group.children.values());
    while (!stack.isEmpty()) {
      TableNode next = stack.pop();
      stack.addAll(next.children.values());
      if (next.children.isEmpty() && next.ratings != null) {
        leafRows.add(next.ratings.utilities());
      }
    }
    for (int item = 0; item < declared.size(); item++) {
      BigFraction sum = BigFraction.ZERO;
      for (Valuation leaf : leafRows) {
        sum = sum.add(leaf.get(item));
      }
      if (!sum.equals(declared.get(item))) {
        throw table.createError(
            "row " + group.row,
            MessageFormatter.quote(group.name)
                + " has children, so its row may set a weight but no utilities, other than the sums of theirs; --own-utilities reads them as its own",
            listWeightRepairs(declared));
      }
    }
    source.warnOnce(
        "subtotal",
        () ->
            "row %d: the numbers of %s, and of any group like it, are skipped as the sums of its leaves'"
                .formatted(group.row, MessageFormatter.quote(group.name)));
  }

  /// Proposes `--weights` if a group's row has only one number, which is most likely its weight.
  private List<ReaderOptions> listWeightRepairs(Valuation declared) {
    if (layout.getCellKind() != Cells.UTILITIES || layout.getRowKind() != Rows.AGENTS) {
      return List.of();
    }
    List<Column> filled =
        IntStream.range(0, declared.size())
            .filter(item -> declared.numerator(item).signum() > 0)
            .limit(2)
            .mapToObj(layout.getColumns(Role.RATINGS)::get)
            .toList();
    return filled.size() > 1 || layout.getFirstColumn(Role.WEIGHTS) != null
        ? List.of()
        : List.of(
            ReaderOptions.of(
                ReaderOption.WEIGHTS, table.getSelector().formatSelector(filled.getFirst())));
  }

  /// Rejects near-duplicate names, which would split a group or turn the row of its weight into a
  /// leaf.
  private void checkSpellings(Collection<TableNode> siblings) {
    if (siblings.isEmpty()) {
      return;
    }
    Map<String, String> groups = new HashMap<>();
    List<String> groupNames =
        siblings.stream()
            .filter(entry -> !entry.children.isEmpty())
            .map(entry -> entry.name)
            .toList();
    NameNormalizer.rejectNearDuplicates(groupNames, "groups", layout);
    groupNames.forEach(name -> groups.put(NameNormalizer.toLooseKey(name), name));
    for (TableNode leaf : siblings) {
      if (hasRatings && leaf.children.isEmpty() && leaf.ratings == null && leaf.weight != null) {
        String similarName = groups.get(NameNormalizer.toLooseKey(leaf.name));
        if (similarName != null) {
          throw source.createError(
              "row " + leaf.row,
              MessageFormatter.quote(leaf.name)
                  + " has a weight but no children; did you mean "
                  + MessageFormatter.quote(similarName)
                  + "?");
        }
      }
    }
  }
}
