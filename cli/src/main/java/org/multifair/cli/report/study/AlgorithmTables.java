package org.multifair.cli.report.study;

import static org.multifair.cli.report.study.StatisticsFormatter.formatFixed;
import static org.multifair.cli.report.study.StatisticsFormatter.formatInterval;
import static org.multifair.cli.report.study.StatisticsFormatter.formatMeanAlpha;
import static org.multifair.cli.report.study.StatisticsFormatter.formatSigned;
import static org.multifair.cli.text.TextFormatter.formatAlgorithm;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.multifair.algorithms.Algorithm;
import org.multifair.cli.report.study.PivotTable.Metric;
import org.multifair.cli.report.study.StudyResults.Aggregate;
import org.multifair.instances.generate.Model;
import org.multifair.model.Condition;
import org.multifair.model.Notion;
import org.multifair.search.experiment.PaperFigures;
import org.multifair.search.experiment.Range;
import org.multifair.search.experiment.Setting;
import org.multifair.search.experiment.SolverAnswer;

/// Creates the tables of one algorithm in a study, with the paper's published values where it has
/// them.
public record AlgorithmTables(StudyResults results, Algorithm algorithm) {
  private static final String WEIGHTS_NOTE = "RW is random weights and LW leaf-count weights.";
  private static final String INTERVALS_NOTE = "Intervals are Clopper-Pearson's at 95%. ";
  private static final String DIFFERENCE_NOTE = "our rate less the middle of the paper's interval";

  public static List<AlgorithmTables> listByAlgorithm(StudyResults results) {
    return results.study().algorithms().stream()
        .map(algorithm -> new AlgorithmTables(results.filterByAlgorithm(algorithm), algorithm))
        .toList();
  }

  /// Returns every table that has a row.
  public List<ResultTable> createAllTables() {
    List<ResultTable> tables = new ArrayList<>(List.of(createRunningTimeTable()));
    for (Condition notion : results.study().conditions()) {
      tables.add(createFailureRateTable(notion));
      tables.add(createByModelTable(notion));
    }
    results.getSolvedNotions().forEach(notion -> tables.add(createSolverTable(notion)));
    Stream.of(Model.values()).forEach(model -> tables.add(createAppendixTable(model)));
    return tables.stream().filter(table -> !table.groups().isEmpty()).toList();
  }

  /// Returns the failures of `notion` with one line per row, for the terminal.
  public ResultTable createSummaryTable(Condition notion) {

    boolean showsRates = hasPublishedRates(notion);
    Function<Aggregate, String> formatter =
        cell ->
            showsRates
                ? formatFixed(cell.statistics().getFailureRate(notion), 3)
                    + findPublishedRate(cell, notion)
                        .map(paper -> " (" + formatDifference(cell, notion, paper) + ")")
                        .orElse("")
                : formatFailures(cell, notion);
    return PivotTable.createBySize(results, AlgorithmTables::formatTreeAndWeights)
        .createTable(
            formatTitle(notion),
            (showsRates ? "Rates; in brackets, " + DIFFERENCE_NOTE + ". " : "") + WEIGHTS_NOTE,
            new Metric("", formatter));
  }

  private ResultTable createRunningTimeTable() {
    return PivotTable.createBySize(results, Setting::tree)
        .createTable(
            "Running time of " + formatAlgorithm(algorithm) + " in microseconds",
            "The mean, and the standard deviation in brackets. The paper's are from its Table 1: Python, on other hardware.",
            new Metric(
                "ours",
                cell ->
                    formatMicroseconds(
                        cell.statistics().getMeanSeconds(),
                        cell.statistics().getStdDevSeconds(),
                        1)),
            new Metric(
                "paper",
                cell ->
                    PaperFigures.findSeconds(results.study(), cell.firstSetting())
                        .map(paper ->
                            formatMicroseconds(
                                paper.getMidpoint(), paper.high() - paper.getMidpoint(), 0))
                        .orElse("")));
  }

  private ResultTable createFailureRateTable(Condition notion) {

    return PivotTable.createBySize(results, AlgorithmTables::formatTreeAndWeights)
        .createTable(
            formatTitle(notion),
            INTERVALS_NOTE
                + WEIGHTS_NOTE
                + (hasPublishedRates(notion)
                    ? " The paper's are from its Table 2; a difference is " + DIFFERENCE_NOTE + "."
                    : ""),
            new Metric("failures", cell -> formatFailures(cell, notion)),
            new Metric(
                "interval",
                cell -> formatInterval(cell.statistics().getConfidenceInterval(notion), 4)),
            new Metric(
                "paper",
                cell ->
                    findPublishedRate(cell, notion)
                        .map(paper -> formatInterval(paper, 2))
                        .orElse("")),
            new Metric(
                "difference",
                cell ->
                    findPublishedRate(cell, notion)
                        .map(paper -> formatDifference(cell, notion, paper))
                        .orElse("")));
  }

  private ResultTable createByModelTable(Condition notion) {
    return new PivotTable(
            results,
            List.of("model"),
            setting -> List.of("" + setting.generator().preferences()),
            AlgorithmTables::formatTreeAndWeights)
        .createTable(
            formatTitle(notion) + " by model",
            "All sizes together. " + WEIGHTS_NOTE,
            new Metric("", cell -> formatFailures(cell, notion)));
  }

  /// Returns the failure rates of `model` for the settings in the paper's Appendix C.
  private ResultTable createAppendixTable(Model model) {
    Notion notion = Notion.AGNO_WEF1;
    StudyResults publishedSettings =
        results.filter(setting ->
            results.study().conditions().contains(notion)
                && setting.generator().preferences().model() == model
                && PaperFigures.findRateOfModel(setting, notion).isPresent());
    return PivotTable.createBySize(
            publishedSettings, setting -> setting.generator().preferences().namedParameters())
        .createTable(
            formatTitle(notion) + " on combs with random weights: " + model,
            INTERVALS_NOTE
                + "The paper's, from its Appendix C, shrink to a point at zero failures.",
            new Metric("failures", cell -> formatFailures(cell, notion)),
            new Metric(
                "interval",
                cell -> formatInterval(cell.statistics().getConfidenceInterval(notion), 3)),
            new Metric(
                "paper",
                cell ->
                    formatInterval(
                        PaperFigures.findRateOfModel(cell.firstSetting(), notion).orElseThrow(),
                        2)));
  }

  /// Returns the solver's results on the instances where the algorithm fails `notion`.
  public ResultTable createSolverTable(Condition notion) {
    Function<Aggregate, List<SolverAnswer>> getSolverAnswers =
        cell -> cell.statistics().getSolverAnswers(notion);
    Function<Aggregate, String> formatCounts =
        cell ->
            Stream.of(SolverAnswer.Status.values())
                .map(status -> "" + cell.statistics().countAnswers(notion, status))
                .collect(Collectors.joining(" / "));
    return PivotTable.createBySize(results, AlgorithmTables::formatTreeAndWeights)
        .createTable(
            "The solver on the " + formatTitle(notion),
            "Does a fair allocation exist? Then the mean α, capped at 1; an open question counts with the best found.",
            new Metric(
                "yes / no / unknown",
                cell -> getSolverAnswers.apply(cell).isEmpty() ? "" : formatCounts.apply(cell)),
            new Metric(
                "α of " + formatAlgorithm(algorithm),
                cell ->
                    formatMeanAlpha(getSolverAnswers.apply(cell), SolverAnswer::algorithmAlpha)),
            new Metric(
                "α of the solver",
                cell -> formatMeanAlpha(getSolverAnswers.apply(cell), SolverAnswer::solverAlpha)));
  }

  private Optional<Range> findPublishedRate(Aggregate cell, Condition notion) {
    return results.findPublishedRate(cell.firstSetting(), notion);
  }

  private boolean hasPublishedRates(Condition notion) {
    return results.aggregateOverModels().stream()
        .anyMatch(cell -> findPublishedRate(cell, notion).isPresent());
  }

  private String formatTitle(Condition notion) {
    return notion.title() + " failures of " + formatAlgorithm(algorithm);
  }

  private static String formatFailures(Aggregate cell, Condition notion) {
    return cell.statistics().countFailures(notion) + "/" + cell.statistics().instances();
  }

  private static String formatDifference(Aggregate cell, Condition notion, Range paper) {
    return formatSigned(cell.statistics().getFailureRate(notion) - paper.getMidpoint());
  }

  private static String formatMicroseconds(
      double meanSeconds, double deviationSeconds, int decimals) {
    return formatFixed(meanSeconds * 1e6, decimals)
        + " ("
        + formatFixed(deviationSeconds * 1e6, decimals)
        + ")";
  }

  private static String formatTreeAndWeights(Setting setting) {
    return setting.tree()
        + switch (setting.generator().weights()) {
          case RANDOM -> " RW";
          case LEAF_COUNT -> " LW";
          case GIVEN -> "";
        };
  }
}
