package org.multifair.cli.report.pictures;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.multifair.cli.text.Labels;
import org.multifair.cli.text.TextFormatter;

/// Renders the tree as SVG. It uses no style sheet, so that editors and converters show it alike.
public final class SvgPicture {
  private static final String FONTS = "system-ui,Helvetica,Arial,sans-serif";

  private static final int MARGIN = 12;
  private static final int MIN_CAPTION_LINE_LENGTH = 60;

  record BoxColors(String fill, String stroke) {
    static BoxColors of(NodeBox.Kind kind, InstanceView view) {
      return switch (kind) {
        case GROUP -> new BoxColors("#e8eef6", "#8496ad");
        case LEAF -> new BoxColors("#ffffff", "#8496ad");
        case OMITTED -> new BoxColors("#f6f7f9", "#c3cad4");
        case LIMIT_BROKEN -> new BoxColors("#f1e4fb", "#7a2fb5");
        case TIGHTEST ->
            view.getAlpha().isFair()
                ? new BoxColors("#fff4d6", "#b97a00")
                : new BoxColors("#fde3e0", "#c0271d");
      };
    }
  }

  private SvgPicture() {}

  /// Returns a standalone SVG file, with `verdict` as a caption under the tree.
  public static String render(InstanceView view, List<String> verdict) {
    List<String> caption = new ArrayList<>(verdict);
    view.formatTightestPair().ifPresent(caption::add);
    view.formatLimitsCaption().ifPresent(caption::add);
    caption.add(formatLegend(view));
    return renderWithCaption(view, caption);
  }

  /// Returns the tree without a caption, to embed in a page.
  public static String renderInline(InstanceView view) {
    return renderWithCaption(view, List.of());
  }

  public static String formatLegend(InstanceView view) {
    if (view.allocation().isEmpty()) {
      return "w is a node's weight.";
    }
    return TextFormatter.isChores(view.instance())
        ? "w is a node's weight, and c the cost that its leaves bear."
        : "w is a node's weight, and v the value that its leaves receive.";
  }

  private static String renderWithCaption(InstanceView view, List<String> caption) {
    TreeLayout layout =
        TreeLayout.computeLayout(TreeExcerpt.createBoxes(view), UnaryOperator.identity());
    int maxLineLength = Math.max(MIN_CAPTION_LINE_LENGTH, layout.width() / 7);
    List<String> lines = new ArrayList<>();
    for (String sentence : caption) {
      Stream<String> words =
          Stream.of(sentence.split(" ")).map(word -> Labels.truncate(word, maxLineLength));
      lines.addAll(Labels.wrapWords(words.toList(), maxLineLength));
    }
    int contentWidth =
        lines.stream()
            .mapToInt(line -> Labels.estimateWidth(line, TreeLayout.FONT_SIZE))
            .reduce(layout.width(), Math::max);
    int width = contentWidth + 2 * MARGIN;
    int captionTop = layout.height() + 2 * MARGIN;
    int height =
        captionTop + (lines.isEmpty() ? 0 : lines.size() * (TreeLayout.LINE_HEIGHT + 2) + MARGIN);
    StringBuilder svg = new StringBuilder();
    svg.append(
        """
        <svg xmlns="http://www.w3.org/2000/svg" width="%s" height="%s" viewBox="0 0 %s %s" \
        font-family="%s" font-size="%s" fill="#1c2430" role="img" aria-label="A tree: %s">
        <rect width="100%%" height="100%%" rx="6" fill="#ffffff"/>
        <g transform="translate(%s %s)" text-anchor="middle">
        """
            .formatted(
                width,
                height,
                width,
                height,
                FONTS,
                TreeLayout.FONT_SIZE,
                view.formatSize(),
                (width - layout.width()) / 2,
                MARGIN));
    layout.boxes().stream().skip(1).forEach(placed -> appendEdge(svg, layout, placed));
    layout.boxes().forEach(placed -> appendBox(svg, view, placed));
    svg.append("</g>\n");
    for (int index = 0; index < lines.size(); index++) {
      appendText(
          svg,
          MARGIN,
          captionTop + TreeLayout.LINE_HEIGHT + index * (TreeLayout.LINE_HEIGHT + 2),
          "",
          lines.get(index));
    }
    return svg.append("</svg>\n").toString();
  }

  private static void appendEdge(StringBuilder svg, TreeLayout layout, TreeLayout.PlacedBox child) {
    String points =
        Arrays.stream(layout.computeEdgePoints(child))
            .mapToObj(String::valueOf)
            .collect(Collectors.joining(" "));
    svg.append(
        "<polyline points=\"%s\" fill=\"none\" stroke=\"#8496ad\"%s/>\n"
            .formatted(points, child.box().skipsLevels() ? " stroke-dasharray=\"3 3\"" : ""));
  }

  private static void appendBox(StringBuilder svg, InstanceView view, TreeLayout.PlacedBox placed) {
    NodeBox box = placed.box();
    BoxColors colors = BoxColors.of(box.kind(), view);
    svg.append(
        "<rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" rx=\"5\" fill=\"%s\" stroke=\"%s\"%s/>\n"
            .formatted(
                placed.x(),
                placed.y(),
                placed.width(),
                placed.height(),
                colors.fill(),
                colors.stroke(),
                box.kind() == NodeBox.Kind.TIGHTEST ? " stroke-width=\"2\"" : ""));
    for (int index = 0; index < box.lines().size(); index++) {
      int baseline =
          placed.y() + TreeLayout.PADDING + index * TreeLayout.LINE_HEIGHT + TreeLayout.FONT_SIZE;
      String style =
          index == 0 && box.kind() != NodeBox.Kind.OMITTED ? " font-weight=\"bold\"" : "";
      appendText(svg, placed.getCenterX(), baseline, style, box.lines().get(index));
    }
  }

  private static void appendText(StringBuilder svg, int x, int y, String style, String text) {
    svg.append(
        "<text x=\"%s\" y=\"%s\"%s>%s</text>\n".formatted(x, y, style, Labels.escapeXml(text)));
  }
}
