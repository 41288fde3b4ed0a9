package org.multifair.cli.report;

import static org.multifair.cli.text.Labels.escapeXml;
import static org.multifair.cli.text.Labels.formatAlpha;
import static org.multifair.cli.text.Labels.formatEquation;
import static org.multifair.cli.text.Labels.truncate;
import static org.multifair.cli.text.TextFormatter.formatCount;
import static org.multifair.cli.text.TextFormatter.formatNumber;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.cli.report.pictures.InstanceView;
import org.multifair.cli.report.pictures.SvgPicture;
import org.multifair.cli.report.pictures.TreeExcerpt;
import org.multifair.cli.text.ComparisonResult;
import org.multifair.cli.text.Labels;
import org.multifair.cli.text.LimitFormatter;
import org.multifair.cli.text.TextFormatter;
import org.multifair.cli.text.Version;
import org.multifair.model.Alpha;
import org.multifair.model.Condition;
import org.multifair.model.Limit;
import org.multifair.model.Notion;

/// Renders reports as a self-contained web page without scripts. The page is also well-formed XML.
public final class HtmlPage {
  private static final int MAX_NAME_LENGTH = 28;
  private static final int MAX_HEADLINE_LENGTH = 160;

  /// The content security policy blocks scripts and external resources, whatever a name contains.
  @SuppressWarnings("InlineFormatString") // Too long to inline.
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en"><head><meta charset="utf-8"/>
      <meta name="viewport" content="width=device-width, initial-scale=1"/>
      <meta http-equiv="Content-Security-Policy" \
      content="default-src 'none'; style-src 'unsafe-inline'; img-src data:"/>
      <title>%s</title>
      <style>
      %s</style></head><body>
      """;

  private HtmlPage() {}

  public static String render(Report report) {
    String title = report.source().isEmpty() ? formatHeadline(report) : report.source();
    return renderDocument(title, renderArticle(report));
  }

  /// Returns `report` as a collapsed section, for [#renderBatch].
  public static String renderCollapsed(Report report) {
    return "<details class=\"answer\"><summary><b>%s</b> %s</summary>\n%s</details>\n"
        .formatted(
            escapeXml(report.source()), escapeXml(formatHeadline(report)), renderArticle(report));
  }

  /// Returns a page of `sections` from [#renderCollapsed].
  public static String renderBatch(List<String> sections) {
    String title = formatCount(sections.size(), "instance");
    return renderDocument(title, "<h1>" + title + "</h1>\n" + String.join("", sections));
  }

  private static String formatHeadline(Report report) {
    return truncate(report.verdict().stream().findFirst().orElse(""), MAX_HEADLINE_LENGTH);
  }

  private static String renderDocument(String title, String body) {
    return renderDocument(title, "", body, "Numbers are exact, except after ≈.");
  }

  /// Returns a complete page around `body`, with the CSS rules `extraStyle` and `footnote` below
  /// it.
  public static String renderDocument(
      String title, String extraStyle, String body, String footnote) {
    return HEAD.formatted(escapeXml(title + " · multifair"), loadStyleSheet() + extraStyle)
        + body
        + "<footer>"
        + escapeXml(Version.getVersionLine())
        + " · "
        + footnote
        + "</footer>\n</body></html>\n";
  }

  private static String renderArticle(Report report) {
    boolean isUnfair = report.view().filter(view -> !view.getAlpha().isFair()).isPresent();
    StringBuilder html = new StringBuilder(isUnfair ? "<article class=\"unfair\">" : "<article>");
    html.append("<header>\n<p class=\"source\">" + escapeXml(report.source()) + "</p>\n")
        .append("<h1>" + escapeXml(formatHeadline(report)) + "</h1>\n");
    List<String> lines = report.verdict().stream().map(TextFormatter::escape).toList();
    // A truncated headline is repeated in full.
    lines.stream()
        .skip(lines.indexOf(formatHeadline(report)) == 0 ? 1 : 0)
        .filter(line -> !line.isBlank())
        .forEach(line -> html.append("<p>" + escapeXml(line) + "</p>\n"));
    report.view().ifPresent(view -> appendHeaderDetails(html, view));
    html.append("</header>\n");
    report.view().ifPresent(view -> appendSections(html, view));
    if (!report.readingLines().isEmpty()) {
      html.append("<section><h2>How the table was read</h2>\n<ul>\n");
      report
          .readingLines()
          .forEach(line -> html.append("<li>" + escapeXml(TextFormatter.escape(line)) + "</li>\n"));
      html.append("</ul></section>\n");
    }
    return html.append("</article>\n").toString();
  }

  /// Appends the tightest pair and the instance's description.
  private static void appendHeaderDetails(StringBuilder html, InstanceView view) {
    view.formatTightestPair()
        .ifPresent(sentence -> html.append("<p class=\"pair\">" + escapeXml(sentence) + "</p>\n"));
    String description = view.instance().description();
    if (!description.isEmpty()) {
      html.append("<p class=\"note\">")
          .append(description.lines().map(Labels::escapeXml).collect(Collectors.joining("<br/>")))
          .append("</p>\n");
    }
  }

  private static void appendSections(StringBuilder html, InstanceView view) {
    // The list has every node, so the drawing is kept to a readable size even with --all.
    InstanceView abridgedView = view.withoutShowAll();
    html.append("<h2>Tree <small>" + view.formatSize() + "</small></h2>\n")
        .append("<div class=\"drawing\">" + SvgPicture.renderInline(abridgedView) + "</div>\n")
        .append("<p class=\"note\">" + SvgPicture.formatLegend(view))
        .append(view.tightest().isPresent() ? " The tightest pair is coloured." : "")
        .append(
            "</p>\n"
                + (TreeExcerpt.showsAllNodes(abridgedView) ? "<details>" : "<details open=\"\">"))
        .append(
            "<summary>Every node, as a list</summary>\n"
                + TreeOutline.render(view)
                + "</details>\n");
    if (view.instance().itemCount() > 0) {
      html.append(
              TextFormatter.isChores(view.instance()) ? "<h2>Costs</h2>\n" : "<h2>Utilities</h2>\n")
          .append(HeatMap.render(view));
    }
    appendLimits(html, view);
    if (view.allocation().isPresent()) {
      for (Condition part : ComparisonResult.getPartsWithAlpha(view.condition())) {
        InstanceView partView =
            part.equals(view.condition())
                ? view
                : InstanceView.evaluateAllocation(
                    view.instance(), view.allocation(), part, view.showAll());
        html.append(part instanceof Notion ? "<h2>Envy" : "<h2>Comparisons")
            .append(
                " <small>under "
                    + part.title()
                    + "</small> "
                    + renderBadge(partView.getAlpha())
                    + "</h2>\n")
            .append(
                part instanceof Notion notion
                    ? EnvySection.render(partView, notion)
                    : ComparisonSection.render(partView));
      }
    }
  }

  private static void appendLimits(StringBuilder html, InstanceView view) {
    List<String> limits = LimitFormatter.formatLimits(view.instance(), view.showAll());
    if (limits.isEmpty()) {
      return;
    }
    html.append("<h2>Limits");
    if (view.allocation().isPresent()) {
      html.append(
          view.brokenLimits().isEmpty()
              ? " <span class=\"badge yes\">all kept</span>"
              : " <span class=\"badge no\">" + view.brokenLimits().size() + " broken</span>");
    }
    html.append("</h2>\n<ul class=\"limits\">\n");
    for (Limit limit : view.brokenLimits()) {
      String text = LimitFormatter.formatViolation(view.allocation().orElseThrow(), limit);
      html.append("<li class=\"broken\">" + escapeXml(text) + "</li>\n");
    }
    limits.forEach(limit -> html.append("<li>" + escapeXml(limit) + "</li>\n"));
    html.append("</ul>\n");
  }

  static String renderBadge(Alpha alpha) {
    return "<span class=\"badge %s\">%s</span>"
        .formatted(alpha.isFair() ? "yes" : "no", formatEquation("α", formatAlpha(alpha)));
  }

  static String renderColumnHeading(String name) {
    return "<th><span>" + renderName(name) + "</span></th>";
  }

  /// Returns the HTML of `name`. A long name is truncated, with a tooltip that shows more.
  static String renderName(String name) {
    return renderWithTooltip(truncate(name, MAX_NAME_LENGTH), truncate(name, 400));
  }

  /// Returns the HTML of `value`. A rounded number has a tooltip with more digits.
  static String renderNumber(BigFraction value) {
    String shortText = Labels.formatNumber(value);
    return shortText.startsWith("≈")
        ? renderWithTooltip(shortText, formatNumber(value))
        : shortText;
  }

  private static String renderWithTooltip(String shortText, String fullText) {
    return shortText.equals(fullText)
        ? escapeXml(shortText)
        : "<abbr title=\"" + escapeXml(fullText) + "\">" + escapeXml(shortText) + "</abbr>";
  }

  private static String loadStyleSheet() {
    try (InputStream in = Objects.requireNonNull(HtmlPage.class.getResourceAsStream("page.css"))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          + formatBackgroundRules("h", HeatMap.SHADES)
          + formatBackgroundRules("e", EnvyMatrix.COLORS);
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  /// Returns a CSS class for each color of `palette`, named `prefix` and the color's index.
  private static String formatBackgroundRules(String prefix, List<Integer> palette) {
    return IntStream.range(0, palette.size())
        .mapToObj(
            index -> ".%s%s { background: #%06x }\n".formatted(prefix, index, palette.get(index)))
        .collect(Collectors.joining());
  }
}
