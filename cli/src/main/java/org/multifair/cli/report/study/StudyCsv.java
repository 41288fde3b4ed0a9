package org.multifair.cli.report.study;

import static org.multifair.cli.report.study.StatisticsFormatter.formatFixed;
import static org.multifair.cli.report.study.StatisticsFormatter.formatMeanAlpha;
import static org.multifair.cli.report.study.StatisticsFormatter.formatMinAlpha;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.multifair.algorithms.Algorithm;
import org.multifair.instances.support.CsvEscaper;
import org.multifair.model.Condition;
import org.multifair.model.Notion;
import org.multifair.search.experiment.ExperimentStatistics;
import org.multifair.search.experiment.FairnessFailure;
import org.multifair.search.experiment.Setting;
import org.multifair.search.experiment.SolverAnswer;

/// Formats a study's results as CSV: a row per setting, or a row per unfair allocation.
public final class StudyCsv {

  /// The notions whose columns are present in every summary, even if the study omits them.
  private static final List<Condition> FIXED_NOTIONS = List.of(Notion.AGNO_WEF1, Notion.OPT_WEF1);

  private StudyCsv() {}

  public static String formatSummary(StudyResults results) {
    List<Map<String, Object>> rows = new ArrayList<>();
    results
        .bySetting()
        .forEach((setting, statistics) -> rows.add(createSummaryRow(results, setting, statistics)));
    return String.join(",", rows.getFirst().keySet()) + "\n" + formatRows(rows);
  }

  public static String formatFailures(StudyResults results) {
    List<Map<String, Object>> rows = new ArrayList<>();
    results
        .bySetting()
        .forEach((setting, statistics) ->
            statistics
                .unfair()
                .forEach(unfair -> rows.add(createFailureRow(results, setting, unfair))));
    Setting firstSetting = results.bySetting().keySet().iterator().next();
    Set<String> headings =
        createFailureRow(results, firstSetting, new FairnessFailure(0, Notion.AGNO_WEF1, null))
            .keySet();
    return String.join(",", headings) + "\n" + formatRows(rows);
  }

  private static Map<String, Object> createSummaryRow(
      StudyResults results, Setting setting, ExperimentStatistics statistics) {
    List<Condition> notions = results.study().conditions();
    Map<String, Object> row = createSettingColumns(setting);
    row.put("instances", statistics.instances());
    for (Condition notion : FIXED_NOTIONS) {
      row.put(
          getColumnPrefix(notion) + "failures",
          notions.contains(notion) ? statistics.countFailures(notion) : "");
    }
    String mean = statistics.instances() == 0 ? "" : formatFixed(statistics.getMeanSeconds(), 9);
    row.put("mwrr_mean_seconds", setting.algorithm() == Algorithm.MWRR ? mean : "");
    row.put("algorithm", setting.algorithm());
    row.put("mean_seconds", mean);
    row.put("sd_seconds", mean.isEmpty() ? "" : formatFixed(statistics.getStdDevSeconds(), 9));
    row.put("planned_instances", results.study().instances());
    notions.forEach(
        notion -> row.put(getColumnPrefix(notion) + "failures", statistics.countFailures(notion)));
    for (Condition notion : results.getSolvedNotions()) {
      createSolverColumns(statistics, notion)
          .forEach((name, value) -> row.put(getColumnPrefix(notion) + name, value));
    }
    return row;
  }

  /// Returns the columns on the solver's results for the failures of `notion`, without their
  /// prefix.
  private static Map<String, Object> createSolverColumns(
      ExperimentStatistics statistics, Condition notion) {
    List<SolverAnswer> solverAnswers = statistics.getSolverAnswers(notion);
    Map<String, Object> columns = new LinkedHashMap<>();
    columns.put("solved", solverAnswers.size());
    for (SolverAnswer.Status status : SolverAnswer.Status.values()) {
      columns.put(status.toString(), statistics.countAnswers(notion, status));
    }
    columns.put(
        "algorithm_mean_alpha", formatMeanAlpha(solverAnswers, SolverAnswer::algorithmAlpha));
    columns.put(
        "algorithm_least_alpha", formatMinAlpha(solverAnswers, SolverAnswer::algorithmAlpha));
    columns.put("solver_mean_alpha", formatMeanAlpha(solverAnswers, SolverAnswer::solverAlpha));
    columns.put("solver_least_alpha", formatMinAlpha(solverAnswers, SolverAnswer::solverAlpha));
    return columns;
  }

  private static Map<String, Object> createFailureRow(
      StudyResults results, Setting setting, FairnessFailure unfair) {
    Map<String, Object> row = createSettingColumns(setting);
    row.put("algorithm", setting.algorithm());
    row.put("index", unfair.index());
    row.put("notion", unfair.condition());
    if (!results.study().samples().isEmpty()) {
      SolverAnswer solverAnswer = unfair.solverAnswer();
      row.put("status", solverAnswer == null ? "" : solverAnswer.status());
      row.put("algorithm_alpha", solverAnswer == null ? "" : solverAnswer.algorithmAlpha());
      row.put("solver_alpha", solverAnswer == null ? "" : solverAnswer.solverAlpha());
      row.put("optimal", solverAnswer == null ? "" : solverAnswer.optimal());
    }
    row.put("command", setting.generator().command(results.study().seed(), unfair.index()));
    return row;
  }

  private static Map<String, Object> createSettingColumns(Setting setting) {
    Map<String, Object> row = new LinkedHashMap<>();
    row.put("tree", setting.tree());
    row.put("nodes", setting.getNodeCount());
    row.put("items", setting.generator().items());
    row.put("weights", setting.generator().weights());
    row.put("model", setting.generator().preferences().model());
    row.put("parameters", setting.generator().preferences().namedParameters());
    return row;
  }

  /// Returns `agno_` for `agno-wef1`, but `agno_wefx_` for `agno-wefx`.
  private static String getColumnPrefix(Condition notion) {
    String name = notion.toString();
    String shortName = notion instanceof Notion ? name.replace("-wef1", "") : name;
    return shortName.replace("+", "_and_").replace("/", "over").replaceAll("\\W", "_") + "_";
  }

  private static String formatRows(List<Map<String, Object>> rows) {
    return rows.stream()
        .map(row ->
            row.values().stream()
                .map(cell -> CsvEscaper.escape(cell.toString()))
                .collect(Collectors.joining(",", "", "\n")))
        .collect(Collectors.joining());
  }
}
