package org.multifair.cli.text;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Estimate;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;

/// An allocation's uncapped α under the paper's nine notions and under a requested condition.
public final class AlphaTable {
  private AlphaTable() {}

  public static Map<Condition, Alpha> computeAlphas(Allocation allocation, Condition condition) {
    Map<Condition, Alpha> alphas = new LinkedHashMap<>();
    for (Notion notion : Notion.values()) {
      alphas.put(notion, Checker.alpha(allocation, notion));
    }
    alphas.computeIfAbsent(condition, _ -> Checker.alpha(allocation, condition));
    return alphas;
  }

  public static void print(PrintWriter out, Allocation allocation, Condition condition) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("α (✓ fair)", "WEF", "WEF1", "WEFX"));
    for (Estimate estimate : Estimate.FROM_LEAVES) {
      List<String> row = new ArrayList<>(List.of(estimate.toString()));
      for (Relaxation relaxation : Relaxation.values()) {
        row.add(formatCell(allocation, Notion.of(estimate, relaxation)));
      }
      rows.add(row);
    }
    out.println();
    TextTable.print(out, rows);
    List<List<String>> extraRows =
        ComparisonResult.getPartsWithAlpha(condition).stream()
            .filter(part -> !(part instanceof Notion))
            .map(part -> List.of(part.toString(), formatCell(allocation, part)))
            .toList();
    if (!extraRows.isEmpty()) {
      out.println();
      TextTable.print(out, extraRows);
    }
  }

  private static String formatCell(Allocation allocation, Condition condition) {
    Alpha alpha = Checker.alpha(allocation, condition);
    return TextFormatter.formatShortAlpha(alpha) + (alpha.isFair() ? " ✓" : "");
  }
}
