package org.multifair.cli.report.study;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import org.multifair.algorithms.Algorithm;
import org.multifair.cli.report.HtmlPage;
import org.multifair.cli.report.study.StudyResults.Aggregate;
import org.multifair.cli.text.Labels;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Condition;
import org.multifair.search.experiment.PaperFigures;
import org.multifair.search.experiment.Range;
import org.multifair.search.experiment.Setting;

/// Renders a study as a self-contained web page: its summary, plots and tables.
public final class StudyPage {
  private static final String STYLE =
      """
      h3 { margin: 24px 0 0; font-size: 15px }
      .plots { display: flex; flex-wrap: wrap; gap: 8px }
      .plot { font-size: 12px; stroke-width: 1.4 }
      .plot text { fill: var(--grey); text-anchor: middle }
      .plot .title { fill: var(--ink); font-weight: 600 }
      .plot .tick { text-anchor: end }
      .plot .rule { stroke: var(--rule); stroke-width: 1 }
      .figures { overflow-x: auto }
      .figures table { border-collapse: collapse; font-variant-numeric: tabular-nums }
      .figures thead { position: static }
      .figures thead td, .figures thead th { font-weight: 600; text-align: center }
      .figures tbody { border-top: 1px solid var(--rule) }
      .figures td, .figures th { padding: 2px 12px; position: static }
      """;

  private StudyPage() {}

  public static String render(
      StudyResults results, List<String> summaryLines, List<ResultTable> tables) {
    String title = results.isComplete() ? "Study" : "Partial study";
    StringBuilder html = new StringBuilder("<header><h1>" + title + "</h1>\n");
    summaryLines.forEach(line -> html.append("<p>" + Labels.escapeXml(line) + "</p>\n"));
    html.append("</header>\n<h2>Plots</h2>\n");
    for (Algorithm algorithm : results.study().algorithms()) {
      StudyResults algorithmResults = results.filterByAlgorithm(algorithm);
      if (algorithmResults.sumStatistics().instances() > 0) {
        results
            .study()
            .conditions()
            .forEach(
                notion -> html.append(renderFailureRates(algorithmResults, algorithm, notion)));
        html.append(renderRunningTimes(algorithmResults, algorithm));
      }
    }
    html.append("<h2>Tables</h2>\n");
    tables.forEach(table -> html.append(table.toHtml()));
    return HtmlPage.renderDocument(
        title, STYLE, html.toString(), "Counts are exact; rates, times and α are rounded.");
  }

  private static String renderFailureRates(
      StudyResults results, Algorithm algorithm, Condition notion) {
    return renderFigure(
        "Fraction of the instances on which "
            + TextFormatter.formatAlgorithm(algorithm)
            + " fails "
            + notion.title(),
        "Bars are 95% intervals.",
        results,
        setting -> setting.generator().weights() + " weights, m = " + setting.itemRule(),
        cell ->
            new Plot.Point(
                cell.firstSetting().getNodeCount(),
                cell.statistics().getFailureRate(notion),
                cell.statistics().getConfidenceInterval(notion),
                results.findPublishedRate(cell.firstSetting(), notion)),
        false);
  }

  private static String renderRunningTimes(StudyResults results, Algorithm algorithm) {
    return renderFigure(
        "Mean running time of " + TextFormatter.formatAlgorithm(algorithm) + " in microseconds",
        "The scale is logarithmic.",
        results,
        setting -> "m = " + setting.itemRule(),
        cell -> {
          double micros = cell.statistics().getMeanSeconds() * 1e6;
          Optional<Range> paper =
              PaperFigures.findSeconds(results.study(), cell.firstSetting())
                  .map(range -> new Range(range.low() * 1e6, range.high() * 1e6));
          return new Plot.Point(
              cell.firstSetting().getNodeCount(), micros, new Range(micros, micros), paper);
        },
        true);
  }

  /// Returns a figure with one plot per tree, all on the same y-axis.
  ///
  /// @param toSeriesName assigns a setting to a series
  /// @param toPoint computes the point of the settings with equal tree, series and node count
  private static String renderFigure(
      String title,
      String note,
      StudyResults results,
      Function<Setting, String> toSeriesName,
      Function<Aggregate, Plot.Point> toPoint,
      boolean isLogarithmic) {
    List<String> seriesNames = List.copyOf(results.groupBy(toSeriesName).keySet());
    Map<String, Map<Integer, List<Plot.Point>>> pointsByTree = new LinkedHashMap<>();
    List<Plot.Point> allPoints = new ArrayList<>();
    for (Aggregate cell :
        results
            .groupBy(setting ->
                List.of(setting.tree(), toSeriesName.apply(setting), setting.getNodeCount()))
            .values()) {
      if (cell.statistics().instances() > 0) {
        allPoints.add(toPoint.apply(cell));
        pointsByTree
            .computeIfAbsent(cell.firstSetting().tree(), _ -> new TreeMap<>())
            .computeIfAbsent(
                seriesNames.indexOf(toSeriesName.apply(cell.firstSetting())),
                _ -> new ArrayList<>())
            .add(allPoints.getLast());
      }
    }
    double maxValue =
        allPoints.stream()
            .mapToDouble(point ->
                Math.max(
                    point.errorBar().high(), point.published().map(Range::getMidpoint).orElse(0.0)))
            .max()
            .orElseThrow();
    List<Double> ticks =
        isLogarithmic
            ? Plot.computeLogarithmicTicks(
                allPoints.stream().mapToDouble(Plot.Point::value).min().orElseThrow(), maxValue)
            : Plot.computeLinearTicks(maxValue);
    StringBuilder html =
        new StringBuilder("<h3>" + Labels.escapeXml(title) + "</h3>\n<p class=\"note keys\">");
    for (int index = 0; index < seriesNames.size(); index++) {
      html.append(
          "<span><i style=\"background: %s\"></i> %s</span> "
              .formatted(Plot.getColor(index), Labels.escapeXml(seriesNames.get(index))));
    }
    boolean hasPublishedValues =
        allPoints.stream().anyMatch(point -> point.published().isPresent());
    html.append(
        note
            + (hasPublishedValues ? " Diamonds are the paper's figures." : "")
            + "</p>\n<div class=\"plots\">");
    pointsByTree.forEach((tree, points) -> {
      List<Plot.Curve> curves =
          points.entrySet().stream()
              .map(entry -> new Plot.Curve(entry.getKey(), entry.getValue()))
              .toList();
      html.append(new Plot(tree, curves, ticks, isLogarithmic).toSvg());
    });
    return html.append("</div>\n").toString();
  }
}
