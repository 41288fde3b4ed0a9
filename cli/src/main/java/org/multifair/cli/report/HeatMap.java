package org.multifair.cli.report;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.cli.report.pictures.InstanceView;
import org.multifair.cli.text.Labels;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Comparison;
import org.multifair.model.Estimate;
import org.multifair.model.Estimator;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Limit;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;

/// Renders the utilities as a heat map: a table of numbers, or an image if there are too many
/// cells.
final class HeatMap {
  /// The colors of the CSS classes h0 to h8, from 0 to the maximum utility.
  static final List<Integer> SHADES =
      List.of(
          0xffffff, 0xeaf2fb, 0xd6e6f5, 0xbcd6ee, 0x9cc2e4, 0x78a9d8, 0x3a78b8, 0x2460a0, 0x14467f);

  private static final int MAX_TABLE_CELLS = 5000;
  private static final int MAX_INDENT = 8;
  private static final int MAX_NAME_LENGTH = 24;
  private static final int MAX_WIDTH = 900;
  private static final int MAX_HEIGHT = 760;
  private static final int LABEL_HEIGHT = 14;
  private static final int LEFT_MARGIN = 190;
  private static final int MAX_OWNER_MARKS = 2000;

  private final InstanceView view;
  private final Hierarchy tree;

  /// The good index of each item's first copy. Each item has one column.
  private final int[] firstGoods;

  private final int itemCount;
  private final BigFraction maxUtility;
  private final StringBuilder html = new StringBuilder();

  private HeatMap(InstanceView view) {
    this.view = view;
    tree = view.getTree();
    firstGoods = view.instance().distinctItems();
    itemCount = firstGoods.length;
    maxUtility =
        view.instance().getAllRows().stream()
            .map(row -> row.get(row.positionOfBest(firstGoods, itemCount)))
            .max(Comparator.naturalOrder())
            .orElseThrow();
  }

  /// Returns the heat map's HTML. The instance of `view` must have an item.
  static String render(InstanceView view) {
    HeatMap heatMap = new HeatMap(view);
    if ((long) heatMap.tree.size() * heatMap.itemCount <= MAX_TABLE_CELLS) {
      heatMap.appendTable();
    } else {
      heatMap.appendImage();
    }
    return heatMap.html.toString();
  }

  /// Returns the index in [#SHADES] of each item's value in `row`.
  private int[] computeShades(Valuation row) {
    if (maxUtility.signum() == 0) {
      return new int[itemCount];
    }
    double approximateMax = maxUtility.doubleValue();
    boolean fitsDouble = approximateMax > 1e-100 && approximateMax < 1e100;
    Valuation itemValues = row.select(firstGoods);
    double[] values =
        (fitsDouble ? itemValues : itemValues.times(maxUtility.reciprocal())).approximate();
    double scale = fitsDouble ? approximateMax : 1;
    int maxShade = SHADES.size() - 1;
    return Arrays.stream(values)
        .mapToInt(value -> Math.min(maxShade, (int) Math.ceil(value / scale * maxShade - 1e-9)))
        .toArray();
  }

  private void appendLegend(String note) {
    html.append("<p class=\"note\"><span class=\"scale\">0 ");
    for (int shade = 0; shade < SHADES.size(); shade++) {
      html.append("<i class=\"h" + shade + "\"></i>");
    }
    html.append(" " + Labels.formatNumber(maxUtility) + "</span> " + note + "</p>\n");
  }

  private Stream<String> streamHeadings() {
    return Arrays.stream(firstGoods).mapToObj(view::formatItemHeading);
  }

  /// Returns the first estimate in the comparisons of the first internal node that has a sibling.
  /// Without one, returns the notion's estimate, or else `agno`.
  private Estimator chooseEstimate() {
    return IntStream.range(1, tree.size())
        .filter(node -> !tree.isLeaf(node) && tree.childCount(tree.parent(node)) > 1)
        .limit(1)
        .boxed()
        .flatMap(group ->
            view
                .condition()
                .forDirection(view.instance().direction())
                .comparisons(tree, group)
                .stream())
        .flatMap(Comparison::streamTerms)
        .flatMap(term ->
            switch (term.goods()) {
              case Goods.Received _ -> Stream.<Estimator>empty();
              case Goods.Estimated(Estimator estimate, _, _, _) -> Stream.of(estimate);
              case Goods.MaximinShare(Estimator estimate, _, _, _) -> Stream.of(estimate);
            })
        .findFirst()
        .orElse(view.condition() instanceof Notion notion ? notion.estimate() : Estimate.AGNO);
  }

  private void appendTable() {
    Estimator estimate = chooseEstimate();
    List<Valuation> rows = estimate.ofAll(view.instance(), CancellationToken.NONE);
    appendLegend(
        (view.allocation().isPresent() ? "A framed item goes to the leaf of that row. " : "")
            + (view.instance().limits().stream().anyMatch(Limit::forbids)
                ? "A hatched item is forbidden there. "
                : "")
            + (tree.height() > 1
                ? "Rows in italics are the groups' " + estimate + " estimates."
                : ""));
    boolean rotatesHeadings = streamHeadings().mapToInt(String::length).sum() > 100;
    html.append(
        "<div class=\"scroll\"><table class=\"heat" + (rotatesHeadings ? " turned" : "") + "\">\n");
    html.append("<thead><tr><td></td>");
    streamHeadings().forEach(heading -> html.append(HtmlPage.renderColumnHeading(heading)));
    html.append("</tr></thead><tbody>\n");
    for (int node = 0; node < tree.size(); node++) {
      Valuation ownRow = view.instance().ownUtilities().get(node);
      if ((node != Hierarchy.ROOT || tree.size() == 1)
          && (ownRow == null || estimate != Estimate.OWN)) {
        appendRow(node, "", rows.get(node));
      }
      if (ownRow != null) {
        appendRow(node, " (own)", ownRow);
      }
    }
    html.append("</tbody></table></div>\n");
  }

  private void appendRow(int node, String nameSuffix, Valuation row) {
    html.append(tree.isLeaf(node) || !nameSuffix.isEmpty() ? "<tr>" : "<tr class=\"group\">")
        .append("<th style=\"--d:" + Math.min(MAX_INDENT, tree.depth(node)) + "\">")
        .append(HtmlPage.renderName(tree.name(node)) + nameSuffix + "</th>");
    int[] shades = computeShades(row);
    IntPredicate forbidden = view.getForbiddenGoods(node);
    for (int itemIndex = 0; itemIndex < itemCount; itemIndex++) {
      int heldCount = view.countHeldCopies(node, firstGoods[itemIndex]);
      boolean isForbidden = forbidden.test(firstGoods[itemIndex]);
      BigFraction number = row.get(firstGoods[itemIndex]);
      // A forbidden item keeps its cost, and its utility in an own row.
      html.append("<td class=\"" + (isForbidden ? "barred" : "h" + shades[itemIndex]))
          .append(heldCount > 0 ? " held\">" : "\">")
          .append(isForbidden && number.signum() == 0 ? "–" : HtmlPage.renderNumber(number))
          .append((heldCount > 1 ? TextFormatter.formatMultiplier(heldCount) : "") + "</td>");
    }
    html.append("</tr>\n");
  }

  private void appendImage() {
    int leafCount = tree.leafCount();
    MatrixImage image = new MatrixImage(leafCount, itemCount, MAX_WIDTH, SHADES);
    for (int row = 0; row < leafCount; row++) {
      int[] shades = computeShades(view.instance().utilities().get(row));
      for (int item = 0; item < itemCount; item++) {
        image.paintCell(row, item, shades[item]);
      }
    }
    boolean marksOwners =
        view.allocation().isPresent() && view.instance().itemCount() <= MAX_OWNER_MARKS;
    appendLegend(
        "A row for each leaf and a column for each item, in the file's order."
            + (view.instance().ownUtilities().isEmpty()
                ? ""
                : " The internal nodes' own rows are not drawn.")
            + (marksOwners ? " A dot shows who gets an item; point at it for the names." : ""));
    int width = Math.min(MAX_WIDTH, itemCount * 3 * LABEL_HEIGHT);
    int height = Math.min(MAX_HEIGHT, leafCount * (LABEL_HEIGHT + 4));
    int topMargin =
        LABEL_HEIGHT
            + streamHeadings()
                .mapToInt(item -> Labels.estimateWidth(Labels.truncate(item, MAX_NAME_LENGTH), 11))
                .max()
                .orElse(0);
    html.append(
        "<svg class=\"map\" width=\"%s\" viewBox=\"%s %s %s %s\">\n"
            .formatted(
                LEFT_MARGIN + width + 8,
                -LEFT_MARGIN,
                -topMargin,
                LEFT_MARGIN + width + 8,
                topMargin + height + 8));
    html.append(image.toSvg(width, height));
    appendColumnLabels((double) width / itemCount);
    appendRowLabels((double) height / leafCount, width);
    if (marksOwners) {
      appendOwnerMarks(
          view.allocation().orElseThrow(), (double) width / itemCount, (double) height / leafCount);
    }
    html.append("</svg>\n");
  }

  private void appendColumnLabels(double columnWidth) {
    for (int itemIndex = 0;
        itemIndex < itemCount;
        itemIndex += (int) Math.ceil(LABEL_HEIGHT / columnWidth)) {
      html.append(
          "<text transform=\"translate(%s -5) rotate(-90)\">%s</text>\n"
              .formatted(
                  Math.round((itemIndex + 0.5) * columnWidth + 4),
                  Labels.escapeXml(
                      Labels.truncate(
                          view.formatItemHeading(firstGoods[itemIndex]), MAX_NAME_LENGTH))));
    }
  }

  /// Places labels greedily without overlap: internal nodes by depth, then leaves where they fit.
  private void appendRowLabels(double rowHeight, int width) {
    BitSet occupiedPixels = new BitSet();
    Comparator<Integer> order = Comparator.comparing(tree::isLeaf);
    for (int node :
        IntStream.range(1, tree.size())
            .boxed()
            .sorted(order.thenComparingInt(tree::depth))
            .toList()) {
      boolean isLeaf = tree.isLeaf(node);
      int rowTop = (int) Math.round(tree.leafIndex(node) * rowHeight);
      int y = isLeaf ? (int) Math.round(rowTop + rowHeight / 2) : rowTop + LABEL_HEIGHT / 2;
      // A group's first child starts on the same row, so its label goes just below.
      int labelY = isLeaf ? y : occupiedPixels.nextClearBit(y);
      boolean fits = isLeaf || labelY - y + LABEL_HEIGHT <= tree.leafCount(node) * rowHeight;
      boolean isSkipped = !isLeaf && (rowHeight >= LABEL_HEIGHT || tree.depth(node) > 3);
      if (!fits || isSkipped || !occupiedPixels.get(labelY, labelY + LABEL_HEIGHT).isEmpty()) {
        continue;
      }
      occupiedPixels.set(labelY, labelY + LABEL_HEIGHT);
      String name = Labels.escapeXml(Labels.truncate(tree.name(node), MAX_NAME_LENGTH - 4));
      if (isLeaf) {
        html.append("<text class=\"leaf\" x=\"-6\" y=\"%s\">%s</text>\n".formatted(y + 4, name));
      } else {
        int x = -LEFT_MARGIN + 10 * tree.depth(node) - 8;
        html.append(
            "<path d=\"M%s %sH%s\"/><text class=\"group\" x=\"%s\" y=\"%s\">%s</text>\n"
                .formatted(rowTop == 0 || labelY > y ? 0 : x, rowTop, width, x, labelY + 5, name));
      }
    }
  }

  private void appendOwnerMarks(Allocation allocation, double columnWidth, double rowHeight) {
    for (int goodIndex = 0; goodIndex < view.instance().itemCount(); goodIndex++) {
      int column = Arrays.binarySearch(firstGoods, view.instance().firstCopy(goodIndex));
      int leaf = allocation.owner(goodIndex);
      if (leaf != Allocation.NOBODY) {
        String tooltip =
            "%s gets %s, with %s %s"
                .formatted(
                    TextFormatter.formatNode(tree, leaf),
                    view.getItemName(goodIndex),
                    TextFormatter.getUtilityNoun(view.instance()),
                    Labels.formatNumber(view.instance().utilities(leaf).get(goodIndex)));
        html.append(
            "<circle cx=\"%s\" cy=\"%s\" r=\"3\"><title>%s</title></circle>\n"
                .formatted(
                    Math.round((column + 0.5) * columnWidth),
                    Math.round((tree.leafIndex(leaf) + 0.5) * rowHeight),
                    Labels.escapeXml(Labels.truncate(tooltip, 200))));
      }
    }
  }
}
