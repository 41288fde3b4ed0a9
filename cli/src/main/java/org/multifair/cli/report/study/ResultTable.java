package org.multifair.cli.report.study;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.multifair.cli.text.Labels;
import org.multifair.cli.text.TexEscaper;
import org.multifair.cli.text.TextTable;

/// A table of a study, which renders itself as text, LaTeX and HTML.
///
/// @param keyColumnCount the number of leading columns that identify a row
/// @param groups blocks of consecutive rows, each row a list of cells
public record ResultTable(
    String title,
    String note,
    int keyColumnCount,
    List<String> headings,
    List<List<List<String>>> groups) {
  private static final String PREAMBLE =
      """
      % Each table needs only the packages booktabs and longtable.
      \\documentclass{article}
      \\usepackage[a4paper,landscape,margin=15mm]{geometry}
      \\usepackage{booktabs,longtable}
      \\setlength{\\LTcapwidth}{0.9\\textwidth}
      \\begin{document}
      \\small
      """;

  public String toText() {
    List<List<String>> rows = new ArrayList<>(List.of(headings));
    groups.forEach(rows::addAll);
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);
    out.println(title);
    out.println(note);
    out.println();
    TextTable.print(out, rows);
    return text.toString();
  }

  String toHtml() {
    StringBuilder html = new StringBuilder("<h3>" + Labels.escapeXml(title) + "</h3>\n");
    html.append("<p class=\"note\">" + Labels.escapeXml(note) + "</p>\n")
        .append("<div class=\"figures\"><table><thead>" + toHtmlRow(headings) + "</thead>");
    for (List<List<String>> group : groups) {
      html.append("<tbody>");
      group.forEach(row -> html.append(toHtmlRow(row)));
      html.append("</tbody>");
    }
    return html.append("</table></div>\n").toString();
  }

  private String toHtmlRow(List<String> cells) {
    return IntStream.range(0, cells.size())
        .mapToObj(column ->
            (column < keyColumnCount ? "<th>%s</th>" : "<td>%s</td>")
                .formatted(Labels.escapeXml(cells.get(column))))
        .collect(Collectors.joining("", "<tr>", "</tr>\n"));
  }

  /// Returns a complete LaTeX document, from which each table can also be copied alone.
  public static String toLatexDocument(List<String> summaryLines, List<ResultTable> tables) {
    StringBuilder tex = new StringBuilder(PREAMBLE);
    summaryLines.forEach(line -> tex.append("\\noindent " + TexEscaper.escape(line) + "\n\n"));
    tables.forEach(table -> tex.append(table.toLatex()));
    return tex.append("\\end{document}\n").toString();
  }

  private String toLatex() {
    String head = "\\toprule\n" + toLatexRow(headings) + "\\\\\n\\midrule\n";
    boolean separatesGroups = groups.stream().anyMatch(group -> group.size() > 1);
    String body =
        groups.stream()
            .map(group ->
                group.stream()
                    .map(ResultTable::toLatexRow)
                    .collect(Collectors.joining("\\\\*\n", "", "\\\\\n")))
            .collect(Collectors.joining(separatesGroups ? "\\addlinespace\n" : ""));
    return ("\\begin{longtable}{"
            + "l".repeat(keyColumnCount)
            + "c".repeat(headings.size() - keyColumnCount)
            + "}\n")
        + ("\\caption{" + TexEscaper.escape(title + ". " + note) + "}\\\\\n")
        + (head + "\\endfirsthead\n" + head + "\\endhead\n")
        + (body + "\\bottomrule\n\\end{longtable}\n\n");
  }

  private static String toLatexRow(List<String> cells) {
    return cells.stream().map(TexEscaper::escape).collect(Collectors.joining(" & ", "", " "));
  }
}
