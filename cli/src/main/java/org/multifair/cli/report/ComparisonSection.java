package org.multifair.cli.report;

import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import org.multifair.cli.report.pictures.InstanceView;
import org.multifair.cli.text.Labels;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Envy;
import org.multifair.model.conditions.Evidence;

/// Renders each node's tightest comparison, for a condition whose pairs need not be siblings.
final class ComparisonSection {
  private static final int MAX_ROWS = 40;

  private ComparisonSection() {}

  /// Returns the section's HTML. `view` must have an allocation.
  static String render(InstanceView view) {
    Allocation allocation = view.allocation().orElseThrow();
    Condition condition = view.condition();
    boolean isChores = TextFormatter.isChores(view.instance());
    Comparator<Envy> byAlpha = Comparator.comparing(Envy::alpha);
    Map<Integer, Envy> tightestByNode = new TreeMap<>();
    Checker.findEnviesUpTo(allocation, condition, Alpha.INFINITE)
        .forEach(envy -> tightestByNode.merge(envy.envier(), envy, BinaryOperator.minBy(byAlpha)));
    if (tightestByNode.isEmpty()) {
      return "<p class=\"note\">No comparison has a finite α.</p>\n";
    }
    int rowCount =
        view.showAll() ? tightestByNode.size() : Math.min(MAX_ROWS, tightestByNode.size());
    StringBuilder html =
        new StringBuilder("<p class=\"note\">Each node's tightest comparison, unless its α is ∞.");
    if (rowCount < tightestByNode.size()) {
      html.append(
          " These are the tightest " + rowCount + "; with <code>--all</code> the page has all.");
    }
    html.append("</p>\n<div class=\"scroll\"><table class=\"envy comparisons\"><thead><tr>")
        .append("<td></td><th>towards</th><th>α</th>")
        .append(
            isChores
                ? "<th>bears</th><th>bound</th><td></td>"
                : "<th>has</th><th>is due</th><td></td>")
        .append("</tr></thead><tbody>\n");
    for (Envy envy : tightestByNode.values().stream().sorted(byAlpha).limit(rowCount).toList()) {
      Evidence evidence = Evidence.of(allocation, condition, envy);
      html.append(
          "<tr><th>%s</th><td>%s</td><td class=\"e%s\">%s</td><td>%s</td><td>%s</td><td>%s</td></tr>\n"
              .formatted(
                  HtmlPage.renderName(view.getTree().label(envy.envier())),
                  HtmlPage.renderName(view.getTree().label(envy.rival())),
                  EnvyMatrix.getColorIndex(envy.alpha()),
                  Labels.formatAlpha(envy.alpha()),
                  HtmlPage.renderNumber(isChores ? envy.envied() : envy.own()),
                  HtmlPage.renderNumber(isChores ? envy.own() : envy.envied()),
                  Labels.escapeXml(
                      Labels.truncate(
                          isChores
                              ? evidence.due() + "; against " + evidence.own()
                              : evidence.own() + "; against " + evidence.due(),
                          400))));
    }
    return html.append("</tbody></table></div>\n").toString();
  }
}
