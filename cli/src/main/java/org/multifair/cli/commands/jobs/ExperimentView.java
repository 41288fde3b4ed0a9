package org.multifair.cli.commands.jobs;

import static org.multifair.cli.text.Labels.truncate;
import static org.multifair.cli.text.TextFormatter.formatCount;
import static org.multifair.cli.text.TextFormatter.formatDefinitions;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Algorithm;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.report.study.AlgorithmTables;
import org.multifair.cli.report.study.ResultTable;
import org.multifair.cli.report.study.StudyCsv;
import org.multifair.cli.report.study.StudyPage;
import org.multifair.cli.report.study.StudyResults;
import org.multifair.cli.report.study.StudyResults.Aggregate;
import org.multifair.cli.text.JsonLine;
import org.multifair.instances.InstanceWriter;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Trees;
import org.multifair.instances.support.AtomicFiles;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.search.experiment.Experiment;
import org.multifair.search.experiment.ExperimentStatistics;
import org.multifair.search.experiment.FairnessFailure;
import org.multifair.search.experiment.Range;
import org.multifair.search.experiment.Setting;
import org.multifair.search.experiment.SolverAnswer;
import org.multifair.search.run.JobResults;

/// Prints a study's results, and saves its tables, its report and MWRR's `M[agno]-WEF1` failures.
record ExperimentView(Experiment job) implements JobView<ExperimentStatistics> {
  @Override
  public String formatProgress(JobResults<ExperimentStatistics> results) {
    return formatCount(
        results.loadAll().values().stream().mapToLong(ExperimentStatistics::instances).sum(),
        "instance");
  }

  @Override
  public ExitCode print(JobResults<ExperimentStatistics> results, PrintWriter out, boolean json) {
    StudyResults studyResults = StudyResults.of(job, results);
    if (json) {
      out.println(JsonLine.of(toJson(studyResults)));
    } else {
      formatSummary(studyResults).forEach(out::println);
      for (AlgorithmTables tables : AlgorithmTables.listByAlgorithm(studyResults)) {
        Stream.concat(
                studyResults.study().conditions().stream().map(tables::createSummaryTable),
                studyResults.getSolvedNotions().stream().map(tables::createSolverTable))
            .filter(table -> !table.groups().isEmpty())
            .forEach(table -> out.print(System.lineSeparator() + table.toText()));
      }
      out.flush();
    }
    return studyResults.isComplete() && studyResults.sumStatistics().countOpenAnswers() == 0
        ? ExitCode.SUCCESS
        : ExitCode.INCONCLUSIVE;
  }

  @Override
  public List<String> getOutputFileNames() {
    return List.of(
        "summary.csv", "failures.csv", "tables.txt", "tables.tex", "report.html", "failures");
  }

  @Override
  public void save(JobResults<ExperimentStatistics> results, Path directory, Console console) {
    StudyResults studyResults = StudyResults.of(job, results);
    List<String> summaryLines = formatSummary(studyResults);
    List<ResultTable> tables =
        AlgorithmTables.listByAlgorithm(studyResults).stream()
            .flatMap(algorithmTables -> algorithmTables.createAllTables().stream())
            .toList();
    AtomicFiles.write(directory.resolve("summary.csv"), StudyCsv.formatSummary(studyResults));
    AtomicFiles.write(directory.resolve("failures.csv"), StudyCsv.formatFailures(studyResults));
    AtomicFiles.write(
        directory.resolve("tables.txt"),
        String.join("\n", summaryLines)
            + "\n"
            + tables.stream().map(table -> "\n" + table.toText()).collect(Collectors.joining()));
    // Omits the given trees, whose names may have characters that LaTeX lacks.
    AtomicFiles.write(
        directory.resolve("tables.tex"),
        ResultTable.toLatexDocument(studyResults.formatVerdict(), tables));
    AtomicFiles.write(
        directory.resolve("report.html"), StudyPage.render(studyResults, summaryLines, tables));
    int savedCount = 0;
    for (Map.Entry<Setting, ExperimentStatistics> row :
        studyResults.filterByAlgorithm(Algorithm.MWRR).bySetting().entrySet()) {
      for (FairnessFailure unfair : row.getValue().unfair()) {
        if (unfair.condition().equals(Notion.AGNO_WEF1)) {
          Instance instance =
              row.getKey().generator().generate(job.settings().seed(), unfair.index());
          AtomicFiles.write(
              directory.resolve("failures").resolve(formatFileName(row.getKey(), unfair)),
              InstanceWriter.toJson(instance));
          savedCount++;
        }
      }
    }
    console.printNote(
        "wrote summary.csv, failures.csv, tables.txt, tables.tex and report.html to "
            + directory
            + (savedCount == 0
                ? ""
                : ", and " + formatCount(savedCount, "instance") + " to failures/"));
  }

  private static String formatFileName(Setting setting, FairnessFailure unfair) {
    Generator generator = setting.generator();
    String model = generator.preferences().toString().replaceAll("[:,]", "_");
    return "%s-n%s-m%s-%s-%s-%s.json"
        .formatted(
            setting.tree(),
            setting.getNodeCount(),
            generator.items(),
            generator.weights(),
            model,
            unfair.index());
  }

  /// Returns the verdict, the user's definitions, and the Newick text of each given tree.
  private static List<String> formatSummary(StudyResults studyResults) {
    List<String> lines = new ArrayList<>(studyResults.formatVerdict());
    if (studyResults.study().direction() == Direction.CHORES) {
      lines.add("The items are chores, and the generated numbers are their costs.");
    }
    studyResults.study().conditions().forEach(notion -> lines.addAll(formatDefinitions(notion)));
    studyResults
        .filter(setting -> setting.generator().trees().name().equals(Trees.GIVEN))
        .groupBy(Setting::tree)
        .forEach((name, group) ->
            lines.add(
                name + " is " + truncate("" + group.firstSetting().generator().trees(), 200)));
    return lines;
  }

  private record Json(
      @JsonProperty("status") String status,
      @JsonProperty("instances") long instanceCount,
      @JsonProperty("plannedInstances") long plannedCount,
      @JsonProperty("openQuestions") long openCount,
      @JsonProperty("seed") long seed,
      @JsonProperty("chores") @Nullable Boolean isChores,
      @JsonProperty("definitions") @Nullable Map<String, String> definitions,
      @JsonProperty("totals") List<CountsJson> totals,
      @JsonProperty("cells") List<CellJson> cells) {}

  private record CellJson(
      @JsonProperty("tree") String tree,
      @JsonProperty("nodes") int nodeCount,
      @JsonProperty("items") int itemCount,
      @JsonProperty("weights") String weights,
      @JsonUnwrapped CountsJson counts,
      @JsonProperty("paper") @Nullable List<Double> publishedInterval) {}

  private record CountsJson(
      @JsonProperty("algorithm") Algorithm algorithm,
      @JsonProperty("notion") Condition notion,
      @JsonProperty("instances") long instanceCount,
      @JsonProperty("failures") long failureCount,
      @JsonProperty("interval") List<Double> interval,
      @JsonUnwrapped @Nullable SolvedJson solved) {}

  private record SolvedJson(
      @JsonProperty("exists") long existsCount,
      @JsonProperty("none") long noneCount,
      @JsonProperty("unknown") long unknownCount) {}

  private static Json toJson(StudyResults studyResults) {
    List<CountsJson> totals = new ArrayList<>();
    List<CellJson> cells = new ArrayList<>();
    for (Condition notion : studyResults.study().conditions()) {
      for (Aggregate group : studyResults.groupBy(Setting::algorithm).values()) {
        totals.add(toCountsJson(studyResults, group, notion));
      }
      for (Aggregate group : studyResults.aggregateOverModels()) {
        Setting setting = group.firstSetting();
        cells.add(
            new CellJson(
                setting.tree(),
                setting.getNodeCount(),
                setting.generator().items(),
                setting.generator().weights().toString(),
                toCountsJson(studyResults, group, notion),
                studyResults
                    .findPublishedRate(setting, notion)
                    .map(rate -> List.of(rate.low(), rate.high()))
                    .orElse(null)));
      }
    }
    return new Json(
        studyResults.isComplete() ? "complete" : "partial",
        studyResults.sumStatistics().instances(),
        studyResults.countPlannedInstances(),
        studyResults.sumStatistics().countOpenAnswers(),
        studyResults.study().seed(),
        studyResults.study().direction() == Direction.CHORES ? true : null,
        JsonLine.collectDefinitions(studyResults.study().conditions()),
        totals,
        cells);
  }

  private static CountsJson toCountsJson(
      StudyResults studyResults, Aggregate group, Condition notion) {
    ExperimentStatistics statistics = group.statistics();
    Range interval = statistics.getConfidenceInterval(notion);
    return new CountsJson(
        group.firstSetting().algorithm(),
        notion,
        statistics.instances(),
        statistics.countFailures(notion),
        List.of(interval.low(), interval.high()),
        studyResults.study().samples().containsKey(notion)
            ? new SolvedJson(
                statistics.countAnswers(notion, SolverAnswer.Status.EXISTS),
                statistics.countAnswers(notion, SolverAnswer.Status.NONE),
                statistics.countAnswers(notion, SolverAnswer.Status.UNKNOWN))
            : null);
  }
}
