package org.multifair.cli.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.multifair.cli.report.pictures.InstanceView;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Hierarchy;
import org.multifair.model.Notion;

/// Renders the envy matrices of a report: one for each node with at least two children.
final class EnvySection {
  private static final int MAX_MATRICES = 1000;
  private static final int MAX_OPEN_MATRICES = 12;

  /// Counted in node visits: a matrix computes an exact estimate over each child's subtree.
  private static final long WORK_BUDGET = 150_000;

  private static final int PAIRS_PER_VISIT = 30;

  private static final String LEGEND_SUFFIX =
      """
      both per weight. Each node's tightest pair is framed; point at a cell for both sides.</p>
      <p class="note keys"><span><i class="e4"></i> below 1: envy</span> \
      <span><i class="e3"></i> exactly 1</span> <span><i class="e2"></i> below 2</span> \
      <span><i class="e1"></i> 2 or more</span> <span><i class="e0"></i> ∞</span></p>
      """;

  private EnvySection() {}

  /// Returns the section's HTML. `view` must have an allocation.
  static String render(InstanceView view, Notion notion) {
    Hierarchy tree = view.getTree();
    int[] parents =
        IntStream.range(0, tree.size()).filter(node -> tree.childCount(node) > 1).toArray();
    if (parents.length == 0) {
      return "<p class=\"note\">No node has a sibling.</p>\n";
    }
    List<EnvyMatrix> matrices = new ArrayList<>();
    selectParents(view, parents)
        .forEach(parent -> matrices.add(new EnvyMatrix(view, notion, parent)));
    StringBuilder html =
        new StringBuilder(
                "<p class=\"note\">A cell is the α of the row's node towards the column's: ")
            .append(
                TextFormatter.isChores(view.instance())
                    ? "the cost that it sees there, over what it bears, "
                    : "what it has, over what it sees there, ")
            .append(LEGEND_SUFFIX);
    if (matrices.size() < parents.length) {
      html.append(
          String.format(
              Locale.ROOT,
              "<p class=\"note\">These are %,d of %,d matrices: the one with the tightest pair, and those"
                  + " nearest the root. With <code>--all</code> the page has every one.</p>\n",
              matrices.size(),
              parents.length));
    }
    if (matrices.size() > MAX_OPEN_MATRICES) {
      matrices.sort(Comparator.comparing(EnvyMatrix::getMinAlpha));
    }
    int openCount = Math.min(MAX_OPEN_MATRICES, matrices.size());
    appendMatrices(html, matrices.subList(0, openCount), true);
    if (openCount < matrices.size()) {
      html.append("<details class=\"rest\"><summary>")
          .append(TextFormatter.formatCount(matrices.size() - openCount, "more node"))
          .append(", the tightest first</summary>\n");
      appendMatrices(html, matrices.subList(openCount, matrices.size()), false);
      html.append("</details>\n");
    }
    return html.toString();
  }

  private static void appendMatrices(
      StringBuilder html, List<EnvyMatrix> matrices, boolean isOpen) {
    html.append("<div class=\"cards\">\n");
    matrices.forEach(matrix -> html.append(matrix.toHtml(isOpen)));
    html.append("</div>\n");
  }

  /// Returns the parent of the tightest pair and, by depth, the other `parents` that fit the
  /// budget.
  private static List<Integer> selectParents(InstanceView view, int[] parents) {
    Hierarchy tree = view.getTree();
    int tightestParent = view.getTightestEnvy().map(pair -> tree.parent(pair.envier())).orElse(-1);
    List<Integer> selected = new ArrayList<>();
    long work = 0;
    for (int parent :
        Arrays.stream(parents).boxed().sorted(Comparator.comparingInt(tree::depth)).toList()) {
      if (view.showAll()
          || parent == tightestParent
          || (work < WORK_BUDGET && selected.size() < MAX_MATRICES)) {
        selected.add(parent);
        long childCount = Math.min(tree.childCount(parent), EnvyMatrix.MAX_COMPARED_CHILDREN);
        work += tree.end(parent) - parent + childCount * childCount / PAIRS_PER_VISIT;
      }
    }
    return selected;
  }
}
