package org.multifair.cli.report.study;

import static org.multifair.cli.text.Labels.escapeXml;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.multifair.search.experiment.Range;

/// An SVG line chart of several series over the number of nodes.
///
/// @param ticks the ticks of the y-axis in ascending order; the first and last are its bounds
record Plot(String title, List<Curve> curves, List<Double> ticks, boolean isLogarithmic) {
  private static final int WIDTH = 360;
  private static final int HEIGHT = 280;
  private static final int LEFT = 58;
  private static final int TOP = 28;
  private static final int BOTTOM = HEIGHT - 42;
  private static final List<String> COLORS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9");

  /// A measured value with its error bar, and the paper's range if it has one.
  record Point(int nodeCount, double value, Range errorBar, Optional<Range> published) {}

  /// A data series. Its `colorIndex` is the same in all plots of a figure.
  record Curve(int colorIndex, List<Point> points) {}

  static String getColor(int colorIndex) {
    return COLORS.get(colorIndex % COLORS.size());
  }

  String toSvg() {
    List<Integer> nodeCounts =
        curves.stream()
            .flatMap(curve -> curve.points().stream())
            .map(Point::nodeCount)
            .distinct()
            .sorted()
            .toList();
    StringBuilder svg = new StringBuilder();
    svg.append(
            "<svg class=\"plot\" role=\"img\" width=\"%s\" height=\"%s\" viewBox=\"0 0 %1$s %2$s\">"
                .formatted(WIDTH, HEIGHT))
        .append("<title>" + escapeXml(title) + "</title>")
        .append(renderText("title", (LEFT + WIDTH) / 2.0, 16, title))
        .append(renderText("", (LEFT + WIDTH) / 2.0, HEIGHT - 6, "nodes"));
    for (double tick : ticks) {
      String label = new BigDecimal(tick, new MathContext(6)).stripTrailingZeros().toPlainString();
      svg.append(
              StatisticsFormatter.formatInRootLocale(
                  "<path class=\"rule\" d=\"M%d %.1fH%d\"/>", LEFT, toY(tick), WIDTH))
          .append(renderText("tick", LEFT - 6, toY(tick) + 4, label));
    }
    double slotWidth = (double) (WIDTH - LEFT) / Math.max(1, nodeCounts.size());
    for (int index = 0; index < nodeCounts.size(); index += 1 + nodeCounts.size() / 10) {
      svg.append(
          renderText(
              "", LEFT + slotWidth * (index + 0.5), BOTTOM + 18, "" + nodeCounts.get(index)));
    }
    for (int index = 0; index < curves.size(); index++) {
      // Offsets the series, so that their error bars at one node count do not overlap.
      double offset =
          (index - (curves.size() - 1) / 2.0) * Math.min(9, slotWidth / 2 / curves.size());
      svg.append(
          renderCurve(
              curves.get(index),
              point -> LEFT + slotWidth * (nodeCounts.indexOf(point.nodeCount()) + 0.5) + offset));
    }
    return svg.append("</svg>\n").toString();
  }

  private String renderCurve(Curve curve, Function<Point, Double> toX) {
    StringBuilder marks = new StringBuilder();
    StringJoiner polyline = new StringJoiner(" ", "<polyline fill=\"none\" points=\"", "\"/>");
    for (Point point :
        curve.points().stream().sorted(Comparator.comparingInt(Point::nodeCount)).toList()) {
      double x = toX.apply(point);
      polyline.add(StatisticsFormatter.formatInRootLocale("%.1f,%.1f", x, toY(point.value())));
      point
          .published()
          .ifPresent(paper ->
              marks.append(
                  StatisticsFormatter.formatInRootLocale(
                      "<path fill=\"#fff\" d=\"M%.1f %.1fm0-5 5 5-5 5-5-5z\"/>",
                      x, toY(paper.getMidpoint()))));
      marks.append(
          StatisticsFormatter.formatInRootLocale(
              "<path d=\"M%.1f %.1fV%.1f\"/><circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.2\"><title>%.4g</title></circle>",
              x,
              toY(point.errorBar().low()),
              toY(point.errorBar().high()),
              x,
              toY(point.value()),
              point.value()));
    }
    return "<g stroke=\"%s\" fill=\"%1$s\">%s%s</g>\n"
        .formatted(getColor(curve.colorIndex()), polyline, marks);
  }

  /// Returns the y-coordinate of `value`, clamped to the axis.
  private double toY(double value) {
    double low = applyScale(ticks.getFirst());
    double fraction =
        (applyScale(Math.max(value, ticks.getFirst())) - low) / (applyScale(ticks.getLast()) - low);
    return BOTTOM - Math.min(fraction, 1) * (BOTTOM - TOP);
  }

  private double applyScale(double value) {
    return isLogarithmic ? Math.log(value) : value;
  }

  private static String renderText(String cssClass, double x, double y, String text) {
    return StatisticsFormatter.formatInRootLocale(
        "<text class=\"%s\" x=\"%.1f\" y=\"%.1f\">%s</text>", cssClass, x, y, escapeXml(text));
  }

  /// Returns ticks from 0 to at least `maxValue`, in steps of 1, 2 or 5 times a power of ten.
  static List<Double> computeLinearTicks(double maxValue) {
    double power = Math.pow(10, Math.floor(Math.log10(maxValue / 5)));
    double step =
        Stream.of(1, 2, 5, 10)
            .map(factor -> factor * power)
            .filter(size -> size * 5 >= maxValue)
            .findFirst()
            .orElse(maxValue);
    return IntStream.rangeClosed(0, (int) Math.ceil(maxValue / step))
        .mapToObj(index -> index * step)
        .toList();
  }

  /// Returns the powers of ten that enclose `minValue` and `maxValue`, starting no lower than 0.01.
  static List<Double> computeLogarithmicTicks(double minValue, double maxValue) {
    int minExponent = (int) Math.floor(Math.log10(Math.max(minValue, 0.01)));
    int maxExponent = Math.max(minExponent + 1, (int) Math.ceil(Math.log10(maxValue)));
    return IntStream.rangeClosed(minExponent, maxExponent)
        .mapToObj(exponent -> Math.pow(10, exponent))
        .toList();
  }
}
