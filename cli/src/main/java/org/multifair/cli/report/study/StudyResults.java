package org.multifair.cli.report.study;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.multifair.algorithms.Algorithm;
import org.multifair.cli.text.TextFormatter;
import org.multifair.instances.Newick;
import org.multifair.model.Condition;
import org.multifair.model.Hierarchy;
import org.multifair.model.Notion;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.experiment.Experiment;
import org.multifair.search.experiment.ExperimentStatistics;
import org.multifair.search.experiment.PaperFigures;
import org.multifair.search.experiment.Range;
import org.multifair.search.experiment.Setting;
import org.multifair.search.experiment.SolverAnswer;
import org.multifair.search.experiment.Study;
import org.multifair.search.run.JobResults;

/// A study's results, which may be partial, with methods to filter and aggregate them.
///
/// @param bySetting the statistics of every setting in order, even of those without an instance
public record StudyResults(Study study, Map<Setting, ExperimentStatistics> bySetting) {
  /// The aggregated statistics of several settings.
  ///
  /// @param firstSetting represents the properties that the settings share
  public record Aggregate(Setting firstSetting, ExperimentStatistics statistics) {}

  public static StudyResults of(Experiment experiment, JobResults<ExperimentStatistics> results) {
    return new StudyResults(experiment.settings(), experiment.summarize(results));
  }

  public ExperimentStatistics sumStatistics() {
    return ExperimentStatistics.sum(bySetting.values());
  }

  public long countPlannedInstances() {
    return (long) bySetting.size() * study.instances();
  }

  public boolean isComplete() {
    return sumStatistics().instances() == countPlannedInstances();
  }

  public StudyResults filter(Predicate<Setting> predicate) {
    Map<Setting, ExperimentStatistics> filtered = new LinkedHashMap<>(bySetting);
    filtered.keySet().removeIf(predicate.negate());
    return new StudyResults(study, filtered);
  }

  public StudyResults filterByAlgorithm(Algorithm algorithm) {
    return filter(setting -> setting.algorithm() == algorithm);
  }

  /// Aggregates the settings with equal values of `toKey`, in order of first occurrence.
  public <K> Map<K, Aggregate> groupBy(Function<Setting, K> toKey) {
    Map<K, Aggregate> groups = new LinkedHashMap<>();
    bySetting.keySet().stream()
        .collect(Collectors.groupingBy(toKey, LinkedHashMap::new, Collectors.toList()))
        .forEach((key, settings) ->
            groups.put(
                key,
                new Aggregate(
                    settings.getFirst(),
                    ExperimentStatistics.sum(settings.stream().map(bySetting::get).toList()))));
    return groups;
  }

  /// Returns the cells of the paper's Table 2, each aggregated over the preference models.
  public Collection<Aggregate> aggregateOverModels() {
    return groupBy(setting ->
            List.of(
                setting.tree(),
                setting.getNodeCount(),
                setting.generator().items(),
                setting.generator().weights(),
                setting.algorithm()))
        .values();
  }

  /// Returns the notions on whose failures the solver is run.
  public List<Condition> getSolvedNotions() {
    return study.conditions().stream().filter(study.samples()::containsKey).toList();
  }

  private boolean hasMaximinShares() {
    Hierarchy anyTree = Newick.parse("(,)");
    return study.conditions().stream()
        .anyMatch(notion -> Conditions.hasMaximinShares(notion, anyTree));
  }

  public List<String> formatVerdict() {
    List<String> lines = new ArrayList<>();
    lines.add(
        isComplete()
            ? "%s in %s, seed %s; every verdict is exact."
                .formatted(
                    TextFormatter.formatCount(countPlannedInstances(), "instance"),
                    TextFormatter.formatCount(bySetting.size(), "setting"),
                    study.seed())
            : StatisticsFormatter.formatInRootLocale(
                "PARTIAL: %,d of %,d instances are done, and the figures cover only those. The same command resumes.",
                sumStatistics().instances(), countPlannedInstances()));
    if (!isComplete() && hasMaximinShares()) {
      lines.add("Where a maximin share took too long, that needs a longer --time-limit.");
    }

    for (Algorithm algorithm : study.algorithms()) {
      ExperimentStatistics statistics = filterByAlgorithm(algorithm).sumStatistics();
      for (Condition notion :
          statistics.instances() == 0 ? List.<Condition>of() : study.conditions()) {
        lines.add(
            StatisticsFormatter.formatInRootLocale(
                "%s fails %s on %,d of %,d (95%% interval %s).",
                TextFormatter.formatAlgorithm(algorithm),
                notion.title(),
                statistics.countFailures(notion),
                statistics.instances(),
                StatisticsFormatter.formatPercentRange(statistics.getConfidenceInterval(notion))));
        if (!statistics.getSolverAnswers(notion).isEmpty()) {
          lines.add(formatSolverSummary(statistics, notion));
        }
      }
    }
    if (study.conditions().contains(Notion.AGNO_WEF1)
        && List.copyOf(bySetting.keySet()).equals(Study.paper().settings())) {
      lines.add("The paper reports fewer than 50 M[agno]-WEF1 failures in 192,000.");
    }
    if (sumStatistics().countOpenAnswers() > 0) {
      lines.add(
          "The time limit left %s open; the same command with a longer --time-limit goes on."
              .formatted(
                  TextFormatter.formatCount(
                      sumStatistics().countOpenAnswers(), "solver question")));
    }
    return lines;
  }

  private String formatSolverSummary(ExperimentStatistics statistics, Condition notion) {
    int sampleSize = study.samples().getOrDefault(notion, 0);
    return StatisticsFormatter.formatInRootLocale(
        "  The solver took %s %,d%s: %,d with a fair allocation, %,d with none, %,d unknown.",
        sampleSize < study.instances() ? "the" : "all",
        statistics.getSolverAnswers(notion).size(),
        sampleSize < study.instances() ? " among each setting's first " + sampleSize : "",
        statistics.countAnswers(notion, SolverAnswer.Status.EXISTS),
        statistics.countAnswers(notion, SolverAnswer.Status.NONE),
        statistics.countAnswers(notion, SolverAnswer.Status.UNKNOWN));
  }

  /// Returns the paper's interval for the failure rate of `condition` in the cell of `setting`.
  public Optional<Range> findPublishedRate(Setting setting, Condition condition) {
    return condition instanceof Notion notion
        ? PaperFigures.findRate(study, setting, notion)
        : Optional.empty();
  }
}
