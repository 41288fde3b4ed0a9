package org.multifair.cli.report.pictures;

import java.io.PrintWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.multifair.cli.text.Assessment;
import org.multifair.cli.text.ComparisonResult;
import org.multifair.cli.text.LimitFormatter;
import org.multifair.cli.text.TextFormatter;
import org.multifair.cli.text.TextTable;
import org.multifair.model.Allocation;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// Prints a tree as text, with each node's weight and either its value and bundle or its utilities.
public final class TreePrinter {
  private static final int MAX_ROWS = 60;
  private static final int MAX_ITEMS = 12;

  private TreePrinter() {}

  public static void printWithTightestPair(
      PrintWriter out, Allocation allocation, Condition condition, boolean showAll) {
    out.println();
    printAllocation(out, allocation, showAll);
    if (!ComparisonResult.getPartsWithAlpha(condition).isEmpty()) {
      out.println();
      out.println(
          ComparisonResult.findTightest(allocation, condition)
              .map(ComparisonResult::formatAsTightest)
              .orElse("No comparison has a finite α."));
    }
  }

  /// Prints the tree with each node's value and bundle, both truncated if large unless `showAll`.
  public static void printAllocation(PrintWriter out, Allocation allocation, boolean showAll) {
    Hierarchy tree = allocation.instance().hierarchy();
    List<Integer> shownNodes = selectTopNodes(tree, showAll);
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("", "weight", TextFormatter.getValueNoun(allocation.instance()), "items"));
    for (int node : shownNodes) {
      rows.add(
          List.of(
              formatBranchPrefix(tree, node) + TextFormatter.escape(tree.name(node)),
              node == Hierarchy.ROOT ? "" : TextFormatter.formatNumber(tree.weight(node)),
              TextFormatter.formatNumber(allocation.value(node)),
              formatBundle(allocation, node, showAll)));
    }
    TextTable.print(out, rows);
    printOmittedCount(out, tree.size() - shownNodes.size(), "more node");
    if (!allocation.isComplete()) {
      int[] unallocated =
          IntStream.range(0, allocation.instance().itemCount())
              .filter(goodIndex -> allocation.owner(goodIndex) == Allocation.NOBODY)
              .toArray();
      out.println("Left at the root: " + joinItemNames(allocation, unallocated, showAll) + ".");
    }
  }

  /// Prints the tree with its weights and a column of utilities for each item, then the limits.
  public static void printUtilities(PrintWriter out, InstanceView view) {
    Instance instance = view.instance();
    Hierarchy tree = view.getTree();
    List<Integer> shownNodes = selectTopNodes(tree, view.showAll());
    int[] firstGoods = instance.distinctItems();
    int[] columnGoods =
        Arrays.copyOf(
            firstGoods,
            Math.min(view.showAll() ? firstGoods.length : MAX_ITEMS, firstGoods.length));
    List<List<String>> rows = new ArrayList<>();
    rows.add(new ArrayList<>(List.of("", "weight")));
    Arrays.stream(columnGoods)
        .forEach(goodIndex ->
            rows.getFirst().add(TextFormatter.escape(view.formatItemHeading(goodIndex))));
    for (int node : shownNodes) {
      List<String> row = new ArrayList<>();
      row.add(formatBranchPrefix(tree, node) + TextFormatter.escape(tree.name(node)));
      row.add(node == Hierarchy.ROOT ? "" : TextFormatter.formatNumber(tree.weight(node)));
      IntPredicate forbidden = view.getForbiddenGoods(node);
      Valuation ownRow = instance.ownUtilities().get(node);
      for (int goodIndex : columnGoods) {
        row.add(
            tree.isLeaf(node)
                ? formatUtilityCell(view, node, goodIndex, forbidden.test(goodIndex))
                : ownRow == null ? "" : TextFormatter.formatNumber(ownRow.get(goodIndex)));
      }
      rows.add(row);
    }
    TextTable.print(out, rows);
    printOmittedCount(out, tree.size() - shownNodes.size(), "more node");
    printOmittedCount(out, firstGoods.length - columnGoods.length, "more item");
    List<String> limits = LimitFormatter.formatLimits(instance, view.showAll());
    if (!limits.isEmpty()) {
      out.println();
      out.println("Limits:");
      TextFormatter.formatList(limits, Assessment.getMaxListLines(view.showAll()), limit -> limit)
          .forEach(out::println);
    }
  }

  private static String formatUtilityCell(
      InstanceView view, int leaf, int goodIndex, boolean isForbidden) {
    String utility = TextFormatter.formatNumber(view.instance().utilities(leaf).get(goodIndex));
    if (isForbidden) {
      utility = TextFormatter.isChores(view.instance()) ? "(" + utility + ")" : "-";
    }
    int heldCount = view.countHeldCopies(leaf, goodIndex);
    return heldCount == 0
        ? utility
        : "[" + utility + "]" + TextFormatter.formatMultiplier(heldCount).strip();
  }

  /// Returns the shallowest nodes that fit the row limit, in preorder.
  private static List<Integer> selectTopNodes(Hierarchy tree, boolean showAll) {
    return IntStream.range(0, tree.size())
        .boxed()
        .sorted(Comparator.comparingInt(tree::depth))
        .limit(showAll ? tree.size() : MAX_ROWS)
        .sorted()
        .toList();
  }

  private static void printOmittedCount(PrintWriter out, int count, String noun) {
    if (count > 0) {
      out.println("... and " + TextFormatter.formatCount(count, noun) + "; --all prints them.");
    }
  }

  /// Returns the box-drawing characters that precede the name of `node`.
  private static String formatBranchPrefix(Hierarchy tree, int node) {
    Deque<String> parts = new ArrayDeque<>();
    for (int ancestor = node; ancestor != Hierarchy.ROOT; ancestor = tree.parent(ancestor)) {
      boolean isLastChild = tree.end(ancestor) == tree.end(tree.parent(ancestor));
      if (ancestor == node) {
        parts.push(isLastChild ? "└─ " : "├─ ");
      } else {
        parts.push(isLastChild ? "   " : "│  ");
      }
    }
    return String.join("", parts);
  }

  private static String formatBundle(Allocation allocation, int node, boolean showAll) {
    int[] bundle = allocation.bundle(node);
    if (!allocation.instance().hierarchy().isLeaf(node)) {
      return "(" + TextFormatter.formatCount(bundle.length, "item") + ")";
    }
    return bundle.length == 0 ? "-" : joinItemNames(allocation, bundle, showAll);
  }

  private static String joinItemNames(Allocation allocation, int[] goods, boolean showAll) {
    return TextFormatter.joinNames(
        TextFormatter.formatGoods(allocation.instance(), goods),
        showAll ? goods.length : MAX_ITEMS);
  }
}
