package org.multifair.cli.report.pictures;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.multifair.cli.text.Labels;
import org.multifair.cli.text.TexEscaper;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Hierarchy;
import org.multifair.model.UnsupportedFeatureException;

/// Renders the tree in TikZ and the utilities as a LaTeX table. The output needs only TikZ.
public final class TikzPicture {
  private static final int DEFAULT_MAX_LEAVES = 16;
  private static final int DEFAULT_MAX_ITEMS = 14;
  private static final int MAX_NAME_LENGTH = 20;

  /// TeX has a maximum length of 16,384 pt, and a fixed amount of memory.
  private static final int MAX_PIXELS = 15_000;

  private static final int MAX_CELLS = 10_000;
  private static final int MAX_COLUMNS = 100;

  /// Opens a group whose content is scaled down if it is wider than the line.
  private static final String FIT_WIDTH =
      "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n";

  private static final String FIT_HEIGHT =
      "\\resizebox{!}{\\ifdim\\height>.45\\textheight.45\\textheight\\else\\height\\fi}{%\n";

  private TikzPicture() {}

  public static String render(InstanceView view, List<String> verdict) {
    TreeLayout layout =
        TreeLayout.computeLayout(TreeExcerpt.createBoxes(view), TexEscaper::expandFallbacks);
    int rowCount =
        Math.min(
            view.getTree().leafCount(), view.showAll() ? Integer.MAX_VALUE : DEFAULT_MAX_LEAVES);
    int[] firstGoods = view.instance().distinctItems();
    int columnCount =
        Math.min(firstGoods.length, view.showAll() ? Integer.MAX_VALUE : DEFAULT_MAX_ITEMS);
    if (Math.max(layout.width(), layout.height()) > MAX_PIXELS
        || columnCount > MAX_COLUMNS
        || rowCount * columnCount > MAX_CELLS) {
      throw new UnsupportedFeatureException(
          "all of this instance is more than TeX can draw; omit --all, or use --format svg");
    }
    StringBuilder tex = new StringBuilder("% Needs \\usepackage{tikz}. Paste it into a figure.\n");
    Stream.concat(verdict.stream(), view.formatTightestPair().stream())
        .forEach(sentence -> tex.append("% " + Labels.truncate(sentence, 400) + "\n"));
    tex.append("\\begingroup\\centering\\small\n" + TexEscaper.FALLBACK_MACRO + "\n");
    appendTree(tex, layout);
    if (columnCount > 0) {
      appendTable(tex, view, rowCount, Arrays.copyOf(firstGoods, columnCount));
    }
    view.formatLimitsCaption()
        .ifPresent(text -> tex.append("\\par\\smallskip " + TexEscaper.escape(text) + "\n"));
    return tex.append("\\par\\endgroup\n").toString();
  }

  private static void appendTree(StringBuilder tex, TreeLayout layout) {
    tex.append(FIT_HEIGHT)
        .append(FIT_WIDTH)
        .append(
            """
            \\begin{tikzpicture}[x=0.083em, y=-0.083em,
              leaf/.style={draw, rounded corners=2pt, align=center, inner sep=0.35em, anchor=%s},
              group/.style={leaf, fill=black!7},
              tightest/.style={leaf, very thick},
              broken/.style={leaf, double},
              more/.style={leaf, dashed}]
            """
                .formatted(layout.isSideways() ? "west" : "north"));
    for (int index = 0; index < layout.boxes().size(); index++) {
      TreeLayout.PlacedBox placed = layout.boxes().get(index);
      NodeBox box = placed.box();
      tex.append(
          "  \\node[%s] (n%s) at (%s,%s) {%s};\n"
              .formatted(
                  getStyleName(box.kind()),
                  index,
                  layout.isSideways() ? placed.x() : placed.getCenterX(),
                  layout.isSideways() ? placed.getCenterY() : placed.y(),
                  formatBoxText(box)));
      if (index > 0) {
        int[] edge = layout.computeEdgePoints(placed);
        tex.append(
            "  \\draw%s (n%s) -- (%s,%s) %s (n%s);\n"
                .formatted(
                    box.skipsLevels() ? "[dashed]" : "",
                    box.parentIndex(),
                    edge[2],
                    edge[3],
                    layout.isSideways() ? "|-" : "-|",
                    index));
      }
    }
    tex.append("\\end{tikzpicture}}}\n");
  }

  private static String formatBoxText(NodeBox box) {
    List<String> lines = new ArrayList<>(box.lines().stream().map(TexEscaper::escape).toList());
    if (box.kind() != NodeBox.Kind.OMITTED) {
      lines.set(0, "\\textbf{" + lines.getFirst() + "}");
    }
    return String.join("\\\\ ", lines);
  }

  /// Appends the utilities of the first `rowCount` leaves for the goods in `columnGoods`.
  private static void appendTable(
      StringBuilder tex, InstanceView view, int rowCount, int[] columnGoods) {
    Hierarchy tree = view.getTree();
    int columnCount = columnGoods.length;
    int itemCount = view.instance().distinctItems().length;
    List<String> names =
        Arrays.stream(columnGoods)
            .mapToObj(
                goodIndex -> Labels.truncate(view.formatItemHeading(goodIndex), MAX_NAME_LENGTH))
            .toList();
    boolean rotatesHeadings = names.stream().mapToInt(String::length).sum() > 80;
    tex.append("\\par\\medskip\n" + FIT_WIDTH)
        .append("\\begin{tabular}{l*{" + columnCount + "}{c}}\n  \\hline\n ");
    for (String name : names) {
      tex.append(
          " & "
              + (rotatesHeadings
                  ? "\\rotatebox{90}{" + TexEscaper.escape(name) + "\\,}"
                  : TexEscaper.escape(name)));
    }
    tex.append(" \\\\\n  \\hline\n");
    for (int leaf : Arrays.copyOf(tree.leaves(), rowCount)) {
      tex.append("  " + TexEscaper.escape(Labels.truncate(tree.label(leaf), 2 * MAX_NAME_LENGTH)));
      IntPredicate forbidden = view.getForbiddenGoods(leaf);
      for (int goodIndex : columnGoods) {
        String utility =
            forbidden.test(goodIndex)
                ? "--"
                : TexEscaper.escape(
                    Labels.formatNumber(view.instance().utilities(leaf).get(goodIndex)));
        int heldCount = view.countHeldCopies(leaf, goodIndex);
        tex.append(
            " & "
                + (heldCount > 0
                    ? "\\underline{\\textbf{"
                        + utility
                        + "}}"
                        + TexEscaper.escape(TextFormatter.formatMultiplier(heldCount))
                    : utility));
      }
      tex.append(" \\\\\n");
    }
    tex.append("  \\hline\n\\end{tabular}}\n");
    if (rowCount < tree.leafCount() || columnCount < itemCount) {
      tex.append(
          "\\par\\smallskip The table shows %s of %s and %s of %s.\n"
              .formatted(
                  rowCount,
                  TextFormatter.formatCount(tree.leafCount(), "leaf"),
                  columnCount,
                  TextFormatter.formatCount(itemCount, "item")));
    }
  }

  private static String getStyleName(NodeBox.Kind kind) {
    return switch (kind) {
      case GROUP -> "group";
      case LEAF -> "leaf";
      case TIGHTEST -> "tightest";
      case LIMIT_BROKEN -> "broken";
      case OMITTED -> "more";
    };
  }
}
