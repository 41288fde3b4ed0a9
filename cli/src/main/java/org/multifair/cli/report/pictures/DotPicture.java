package org.multifair.cli.report.pictures;

import java.io.StringWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jgrapht.Graph;
import org.jgrapht.graph.DefaultEdge;
import org.jgrapht.nio.Attribute;
import org.jgrapht.nio.DefaultAttribute;
import org.jgrapht.nio.dot.DOTExporter;
import org.multifair.cli.text.Labels;
import org.multifair.model.Hierarchy;

/// Renders the whole tree in Graphviz's DOT, with an arrow from the tightest pair's envier to its
/// rival.
public final class DotPicture {
  private static final int MAX_TOP_DOWN_LEAVES = 16;
  private static final int CAPTION_LINE_LENGTH = 60;

  private DotPicture() {}

  public static String render(InstanceView view) {
    Hierarchy tree = view.getTree();
    List<NodeBox> boxes = TreeExcerpt.createAllBoxes(view);
    Graph<Integer, DefaultEdge> graph = tree.toGraph();
    Optional<DefaultEdge> envyEdge =
        view.getTightestEnvy().map(pair -> graph.addEdge(pair.envier(), pair.rival()));
    boolean isWide = tree.leafCount() > Math.max(MAX_TOP_DOWN_LEAVES, 2 * tree.height());
    DOTExporter<Integer, DefaultEdge> exporter = new DOTExporter<>(node -> "n" + node);
    exporter.setGraphIdProvider(() -> "multifair");
    exporter.setGraphAttributeProvider(() -> getGraphAttributes(view, isWide));
    exporter.setVertexAttributeProvider(node -> getVertexAttributes(view, boxes.get(node)));
    exporter.setEdgeAttributeProvider(edge ->
        envyEdge.equals(Optional.of(edge))
            ? getEnvyEdgeAttributes(view)
            : toAttributes("arrowhead", "none"));
    StringWriter text = new StringWriter();
    exporter.exportGraph(graph, text);
    return text.toString();
  }

  private static Map<String, Attribute> getGraphAttributes(InstanceView view, boolean isWide) {
    Map<String, Attribute> attributes = toAttributes("rankdir", isWide ? "LR" : "TB");
    view.formatLimitsCaption()
        .ifPresent(limits -> {
          String lines =
              String.join(
                  "\\n", Labels.wrapWords(List.of(escape(limits).split(" ")), CAPTION_LINE_LENGTH));
          // The exporter does not quote a graph's own attributes.
          attributes.putAll(
              toAttributes(
                  "label", '"' + lines.replace("\"", "\\\"") + '"', "fontname", "Helvetica"));
        });
    return attributes;
  }

  private static Map<String, Attribute> getVertexAttributes(InstanceView view, NodeBox box) {
    SvgPicture.BoxColors colors = SvgPicture.BoxColors.of(box.kind(), view);
    return toAttributes(
        "label",
        box.lines().stream().map(DotPicture::escape).collect(Collectors.joining("\\n")),
        "shape",
        "box",
        "style",
        "rounded,filled",
        "fontname",
        "Helvetica",
        "fillcolor",
        colors.fill(),
        "color",
        colors.stroke());
  }

  private static Map<String, Attribute> getEnvyEdgeAttributes(InstanceView view) {
    String color = SvgPicture.BoxColors.of(NodeBox.Kind.TIGHTEST, view).stroke();
    return toAttributes(
        "label",
        Labels.formatEquation("α", Labels.formatAlpha(view.getAlpha())),
        "style",
        "dashed",
        "constraint",
        "false",
        "fontname",
        "Helvetica",
        "fontcolor",
        color,
        "color",
        color);
  }

  /// Escapes backslashes and entities, which Graphviz interprets. The exporter escapes only quotes.
  private static String escape(String text) {
    return text.replace("\\", "\\\\").replace("&", "&amp;");
  }

  private static Map<String, Attribute> toAttributes(String... keysAndValues) {
    Map<String, Attribute> attributes = new LinkedHashMap<>();
    for (int index = 0; index < keysAndValues.length; index += 2) {
      attributes.put(
          keysAndValues[index], DefaultAttribute.createAttribute(keysAndValues[index + 1]));
    }
    return attributes;
  }
}
