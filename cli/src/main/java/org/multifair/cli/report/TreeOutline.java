package org.multifair.cli.report;

import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.multifair.cli.report.pictures.InstanceView;
import org.multifair.cli.text.Labels;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;

/// Renders every node with its weight, value and bundle, as a collapsible HTML list.
final class TreeOutline {
  /// Deeper nodes are listed flat, because browsers stop nesting elements at about 512 levels.
  private static final int MAX_NESTING_DEPTH = 8;

  private static final int MAX_FULLY_OPEN_NODES = 40;
  private static final int MAX_OPEN_CHILDREN = 8;
  private static final int MAX_UNSCROLLED_ROWS = 20;

  private final InstanceView view;
  private final Hierarchy tree;
  private final StringBuilder html = new StringBuilder();

  private TreeOutline(InstanceView view) {
    this.view = view;
    tree = view.getTree();
  }

  static String render(InstanceView view) {
    TreeOutline outline = new TreeOutline(view);
    outline.html.append("<div class=\"outline\"><p class=\"head\"><b>node</b><i>weight</i>");
    outline.html.append(
        view.allocation().isPresent()
            ? "<i>" + TextFormatter.getValueNoun(view.instance()) + "</i><span>items</span></p>\n"
            : "<i>leaves</i></p>\n");
    outline.appendSubtree(Hierarchy.ROOT);
    return outline.html.append("</div>\n").toString();
  }

  private void appendSubtree(int node) {
    if (tree.isLeaf(node)) {
      appendRow("p", node);
      return;
    }
    int depth = tree.depth(node);
    int rowCount = depth < MAX_NESTING_DEPTH ? tree.childCount(node) : tree.end(node) - node - 1;
    boolean isOpen =
        tree.size() <= MAX_FULLY_OPEN_NODES
            || depth == 0
            || (depth < 2 && rowCount <= MAX_OPEN_CHILDREN);
    html.append("<details style=\"--d:" + (depth + 1) + (isOpen ? "\" open=\"\">" : "\">"));
    appendRow("summary", node);
    html.append(rowCount > MAX_UNSCROLLED_ROWS ? "<div class=\"long\">" : "<div>");
    if (depth < MAX_NESTING_DEPTH) {
      Arrays.stream(tree.children(node)).forEach(this::appendSubtree);
    } else {
      IntStream.range(node + 1, tree.end(node)).forEach(descendant -> appendRow("p", descendant));
    }
    html.append("</div></details>\n");
  }

  private void appendRow(String tagName, int node) {
    html.append("<" + tagName + (view.isInTightestPair(node) ? " class=\"pair\">" : ">"))
        .append("<b>" + Labels.escapeXml(tree.name(node)));
    if (tree.depth(node) > MAX_NESTING_DEPTH) {
      html.append(
          " <small>under " + HtmlPage.renderName(tree.name(tree.parent(node))) + "</small>");
    }
    html.append(
        "</b><i>"
            + (node == Hierarchy.ROOT ? "" : HtmlPage.renderNumber(tree.weight(node)))
            + "</i>");
    if (view.allocation().isPresent()) {
      Allocation allocation = view.allocation().get();
      html.append("<i>" + HtmlPage.renderNumber(allocation.value(node)) + "</i>")
          .append("<span>" + renderBundle(allocation, node) + "</span>");
    } else if (!tree.isLeaf(node)) {
      html.append("<i>" + tree.leafCount(node) + "</i>");
    }
    html.append("</" + tagName + ">\n");
  }

  private String renderBundle(Allocation allocation, int node) {
    int[] bundle = allocation.bundle(node);
    String text =
        tree.isLeaf(node)
            ? renderGoods(Arrays.stream(bundle).filter(good -> allocation.owner(good) == node))
            : TextFormatter.formatCount(bundle.length, "item")
                + " for "
                + TextFormatter.formatCount(tree.leafCount(node), "leaf");
    if (node == Hierarchy.ROOT && !allocation.isComplete()) {
      IntStream unallocated =
          Arrays.stream(bundle).filter(good -> allocation.owner(good) == Allocation.NOBODY);
      return text + (text.isEmpty() ? "" : "; ") + "not given out: " + renderGoods(unallocated);
    }
    return text;
  }

  private String renderGoods(IntStream goods) {
    return TextFormatter.formatGoods(view.instance(), goods.toArray()).stream()
        .map(name -> "<u>" + Labels.escapeXml(name) + "</u>")
        .collect(Collectors.joining(" "));
  }
}
