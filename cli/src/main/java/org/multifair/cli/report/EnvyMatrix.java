package org.multifair.cli.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.cli.report.pictures.InstanceView;
import org.multifair.cli.text.Labels;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Envy;
import org.multifair.model.Hierarchy;
import org.multifair.model.Notion;

/// Renders the α of each ordered pair of one node's children: as a table, and as an image too if
/// there are many children.
public final class EnvyMatrix {
  /// Above this child count, the quadratic number of pairs is too large to evaluate.
  public static final int MAX_COMPARED_CHILDREN = 1500;

  private static final int MAX_TABLE_CHILDREN = 12;
  private static final int SAMPLE_SIZE = 8;
  private static final int IMAGE_SIZE = 380;

  /// The colors of the CSS classes e0 to e4, in descending order of α.
  static final List<Integer> COLORS = List.of(0xffffff, 0xdcefe2, 0x9fd3b0, 0xf6c453, 0xd8392c);

  private static final Alpha TWO = Alpha.of(BigFraction.of(2));

  private final InstanceView view;
  private final Notion notion;
  private final Allocation allocation;
  private final int parent;
  private final int[] children;

  /// The pair with the minimum α of each child, in ascending order of α.
  private final List<Envy> tightestPairs = new ArrayList<>();

  private final Optional<MatrixImage> overviewImage;
  private long violationCount;

  EnvyMatrix(InstanceView view, Notion notion, int parent) {
    this.notion = notion;
    this.view = view;
    this.parent = parent;
    allocation = view.allocation().orElseThrow();
    children = view.getTree().children(parent);
    if (children.length > MAX_COMPARED_CHILDREN) {
      overviewImage = Optional.empty();
      view.getTightestEnvy()
          .filter(pair -> view.getTree().parent(pair.envier()) == parent)
          .ifPresent(tightestPairs::add);
      return;
    }
    overviewImage =
        Optional.of(children.length)
            .filter(count -> count > MAX_TABLE_CHILDREN)
            .map(count -> new MatrixImage(count, count, IMAGE_SIZE / 2, COLORS));
    for (int row = 0; row < children.length; row++) {
      evaluateRow(row);
    }
    tightestPairs.sort(Comparator.comparing(Envy::alpha));
    // Breaks ties in favor of the pair that the rest of the page calls the tightest.
    view.getTightestEnvy()
        .filter(tightestPairs::remove)
        .ifPresent(pair -> tightestPairs.addFirst(pair));
  }

  /// Compares the child in `row` with its siblings, and updates the image, counts and tightest
  /// pairs.
  private void evaluateRow(int row) {
    List<Envy> envies = Checker.evaluateSiblings(allocation, notion, children[row]);
    Envy tightest = envies.getFirst();
    for (Envy envy : envies) {
      if (envy.envied().signum() > 0) {
        // Only one side varies within a row: `envied` for goods, and `own` for chores.
        boolean isTighter =
            envy.envied().compareTo(tightest.envied()) > 0
                || envy.own().compareTo(tightest.own()) < 0;
        tightest = isTighter ? envy : tightest;
        violationCount += envy.isViolation() ? 1 : 0;
        overviewImage.ifPresent(
            image -> image.paintCell(row, indexOfChild(envy.rival()), getColorIndex(envy.alpha())));
      }
    }
    if (tightest.envied().signum() > 0) {
      tightestPairs.add(tightest);
    }
  }

  private int indexOfChild(int child) {
    return Arrays.binarySearch(children, child);
  }

  /// Returns the index in [#COLORS] for `alpha`: ∞, at least 2, above 1, exactly 1, or below 1.
  static int getColorIndex(Alpha alpha) {
    if (alpha.isAtLeast(TWO)) {
      return alpha.isInfinite() ? 0 : 1;
    }
    return 3 - Integer.signum(alpha.compareTo(Alpha.ONE));
  }

  Alpha getMinAlpha() {
    return tightestPairs.isEmpty() ? Alpha.INFINITE : tightestPairs.getFirst().alpha();
  }

  String toHtml(boolean isOpen) {
    StringBuilder html = new StringBuilder(isOpen ? "<details open=\"\">" : "<details>");
    html.append(
        "<summary><b>"
            + HtmlPage.renderName(TextFormatter.formatNode(view.getTree(), parent))
            + "</b> ");
    boolean isFullyCompared = children.length <= MAX_COMPARED_CHILDREN;
    html.append(
            isFullyCompared || !tightestPairs.isEmpty() ? HtmlPage.renderBadge(getMinAlpha()) : "")
        .append("</summary>\n");
    String countText = String.format(Locale.ROOT, "%,d children", children.length);
    if (children.length <= MAX_TABLE_CHILDREN) {
      appendTable(html, children);
    } else if (!isFullyCompared) {
      appendNote(html, countText + " are too many to compare here. The table is a sample");
      appendTable(html, selectSample());
    } else if (!tightestPairs.isEmpty()) {
      appendNote(
          html,
          countText
              + ", and "
              + TextFormatter.formatCount(violationCount, "pair")
              + " with envy. The table has those in the tightest pairs");
      html.append("<div class=\"views\">");
      appendTable(html, selectSample());
      appendImage(html, overviewImage.orElseThrow());
      html.append("</div>");
    }
    if (!tightestPairs.isEmpty()) {
      appendNote(html, TextFormatter.formatEnvy(view.instance(), tightestPairs.getFirst()));
    } else if (isFullyCompared) {
      appendNote(html, "No comparison among the " + countText + " has a finite α");
    }
    return html.append("</details>\n").toString();
  }

  private static void appendNote(StringBuilder html, String sentence) {
    html.append(
        "<p class=\"note\">" + Labels.escapeXml(Labels.truncate(sentence, 400)) + ".</p>\n");
  }

  /// Returns a few children to tabulate, preferring those in the tightest pairs.
  private int[] selectSample() {
    return IntStream.concat(
            tightestPairs.stream().flatMapToInt(pair -> IntStream.of(pair.envier(), pair.rival())),
            Arrays.stream(children))
        .distinct()
        .limit(SAMPLE_SIZE)
        .sorted()
        .toArray();
  }

  private void appendTable(StringBuilder html, int[] shownChildren) {
    Hierarchy tree = view.getTree();
    boolean rotatesHeadings =
        Arrays.stream(shownChildren).map(child -> tree.name(child).length()).sum() > 70;
    html.append(
        "<div class=\"scroll\"><table class=\"envy" + (rotatesHeadings ? " turned" : "") + "\">");
    html.append("<thead><tr><td></td>");
    Arrays.stream(shownChildren)
        .forEach(rival -> html.append(HtmlPage.renderColumnHeading(tree.name(rival))));
    html.append("</tr></thead><tbody>\n");
    for (int envier : shownChildren) {
      html.append("<tr><th>" + HtmlPage.renderName(tree.name(envier)) + "</th>");
      for (int rival : shownChildren) {
        html.append(
            envier == rival
                ? "<td class=\"self\"></td>"
                : formatCell(Checker.envy(allocation, notion, envier, rival)));
      }
      html.append("</tr>\n");
    }
    html.append("</tbody></table></div>");
  }

  private String formatCell(Envy envy) {
    boolean isTightest = !tightestPairs.isEmpty() && tightestPairs.getFirst().equals(envy);
    return "<td class=\"e%s%s\" title=\"%s\">%s</td>"
        .formatted(
            getColorIndex(envy.alpha()),
            isTightest ? " tightest" : "",
            Labels.escapeXml(Labels.truncate(TextFormatter.formatEnvy(view.instance(), envy), 400)),
            Labels.formatAlpha(envy.alpha()));
  }

  private void appendImage(StringBuilder html, MatrixImage image) {
    Envy pair = tightestPairs.getFirst();
    double cellSize = (double) IMAGE_SIZE / children.length;
    html.append(
        """
        <figure><svg class="map" width="%s" viewBox="-10 -10 %s %s">
        %s<circle class="ring" cx="%s" cy="%s" r="8"/></svg>
        <figcaption class="note">All the pairs; the tightest is ringed.</figcaption></figure>
        """
            .formatted(
                IMAGE_SIZE + 20,
                IMAGE_SIZE + 20,
                IMAGE_SIZE + 20,
                image.toSvg(IMAGE_SIZE, IMAGE_SIZE),
                Math.round((indexOfChild(pair.rival()) + 0.5) * cellSize),
                Math.round((indexOfChild(pair.envier()) + 0.5) * cellSize)));
  }
}
