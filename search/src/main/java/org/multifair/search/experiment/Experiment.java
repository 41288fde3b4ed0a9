package org.multifair.search.experiment;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import org.multifair.algorithms.Algorithm;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.run.Job;
import org.multifair.search.run.JobResults;
import org.multifair.search.run.TimeLimits;

/// Runs a study. A unit is a batch of one setting's instances.
///
/// ```
/// Experiment experiment = new Experiment(Study.paper().withInstances(10));
/// var summary = experiment.summarize(Runner.local().run(experiment));
/// ```
public final class Experiment implements Job<ExperimentStatistics> {
  /// The name of this kind of job in a journal.
  public static final String KIND = "experiment";

  /// The sum of nodes × items over a unit's instances, which takes a few tenths of a second.
  private static final long COST_PER_UNIT = 20_000_000;

  /// The fixed cost of an instance, on the scale of [#COST_PER_UNIT].
  private static final long COST_PER_INSTANCE = 1000;

  /// The factor by which units are smaller if an unfair allocation starts a search.
  private static final long SEARCH_FACTOR = 40;

  private final Study study;
  private final List<Setting> grid;

  /// The index of each setting's first unit, followed by the number of units.
  private final long[] firstUnits;

  /// Divides `study` into work units.
  ///
  /// @throws InputException if one of its settings cannot be run
  public Experiment(Study study) {
    this.study = study;
    grid = study.settings();
    if (plannedInstances() > Integer.MAX_VALUE) {
      throw new InputException(
          "a study must have at most 2 billion instances, but had " + plannedInstances());
    }
    firstUnits = new long[grid.size() + 1];
    for (int index = 0; index < grid.size(); index++) {
      firstUnits[index + 1] =
          firstUnits[index] + Math.ceilDiv(study.instances(), computeBatchSize(grid.get(index)));
    }
  }

  @Override
  public String kind() {
    return KIND;
  }

  @Override
  public Study settings() {
    return study;
  }

  @Override
  public long size() {
    return firstUnits[grid.size()];
  }

  @Override
  public Class<ExperimentStatistics> resultType() {
    return ExperimentStatistics.class;
  }

  /// Returns the number of instances in the study, counted once per algorithm.
  public long plannedInstances() {
    return (long) grid.size() * study.instances();
  }

  /// Runs one batch. A partial batch never counts, so the result is [ExperimentStatistics#EMPTY] if
  /// the run is cancelled or a maximin share exceeds the timeout.
  @Override
  public ExperimentStatistics run(long unit, TimeLimits timeLimits) {
    int settingIndex = findSettingIndex(unit);
    Setting setting = grid.get(settingIndex);
    long first = (unit - firstUnits[settingIndex]) * computeBatchSize(setting);
    long end = Math.min(first + computeBatchSize(setting), study.instances());
    List<ExperimentStatistics> statistics = new ArrayList<>();
    try {
      for (int index = (int) first;
          index < end && !timeLimits.cancellationToken().isCancelled();
          index++) {
        statistics.add(runInstance(setting, index, timeLimits));
      }
    } catch (CancellationException _) {
      return ExperimentStatistics.EMPTY;
    }
    return timeLimits.cancellationToken().isCancelled()
        ? ExperimentStatistics.EMPTY
        : ExperimentStatistics.sum(statistics);
  }

  @Override
  public boolean isSettled(ExperimentStatistics result) {
    return result.instances() > 0 && result.countOpenAnswers() == 0;
  }

  /// Returns the statistics of each setting's finished units, in the study's order.
  public Map<Setting, ExperimentStatistics> summarize(JobResults<ExperimentStatistics> results) {
    NavigableMap<Long, ExperimentStatistics> units = results.loadAll();
    Map<Setting, ExperimentStatistics> summary = new LinkedHashMap<>();
    for (int index = 0; index < grid.size(); index++) {
      summary.put(
          grid.get(index),
          ExperimentStatistics.sum(
              units.subMap(firstUnits[index], firstUnits[index + 1]).values()));
    }
    return Collections.unmodifiableMap(summary);
  }

  private ExperimentStatistics runInstance(Setting setting, int index, TimeLimits timeLimits) {
    Instance instance = setting.generator().generate(study.seed(), index);
    List<FairnessFailure> failures = new ArrayList<>();
    Allocation allocation = null;
    long nanos = 0;
    int callCount = 0;
    for (Condition condition : study.conditions()) {
      boolean hasShares = Conditions.hasMaximinShares(condition, instance.hierarchy());
      CancellationToken checkToken =
          hasShares ? timeLimits.createQueryToken() : timeLimits.cancellationToken();
      if (allocation == null || setting.algorithm() == Algorithm.REPAIR) {
        long start = System.nanoTime();
        // Repair counts its steps; a time limit on it would make the verdict depend on the machine.
        allocation =
            checkToken.callAsCurrent(() ->
                setting
                    .algorithm()
                    .allocate(instance, condition, study.seed(), timeLimits.cancellationToken()));
        nanos += System.nanoTime() - start;
        callCount++;
      }
      boolean needsSearch = hasShares || condition.needsParetoOptimality();
      if (!(needsSearch
          ? isMet(allocation, condition, checkToken)
          : Checker.isFair(allocation, condition))) {
        boolean isSampled = index < study.samples().getOrDefault(condition, 0);
        failures.add(
            new FairnessFailure(
                index,
                condition,
                isSampled
                    ? SolverAnswer.solve(allocation, condition, study.seed(), timeLimits)
                    : null));
      }
    }
    double seconds = (double) nanos / 1e9 / callCount;
    return new ExperimentStatistics(1, seconds, seconds * seconds, failures);
  }

  private static boolean isMet(
      Allocation allocation, Condition condition, CancellationToken checkToken) {
    return Checker.alpha(allocation, condition, checkToken).isFair()
        && (!condition.needsParetoOptimality()
            || Conditions.findDominatingAllocation(allocation, checkToken).isEmpty());
  }

  private int findSettingIndex(long unit) {
    int searchResult = Arrays.binarySearch(firstUnits, Objects.checkIndex(unit, size()));
    return searchResult >= 0 ? searchResult : -searchResult - 2;
  }

  private long computeBatchSize(Setting setting) {
    long cost = (long) setting.getNodeCount() * setting.generator().items() + COST_PER_INSTANCE;
    boolean needsSearch = !study.samples().isEmpty() || setting.algorithm() == Algorithm.REPAIR;
    return Math.max(1, COST_PER_UNIT / (needsSearch ? cost * SEARCH_FACTOR : cost));
  }
}
