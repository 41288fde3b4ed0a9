package org.multifair.search.experiment;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.statistics.interval.BinomialConfidenceInterval;
import org.apache.commons.statistics.interval.Interval;
import org.multifair.model.Condition;

/// Statistics over the instances of a work unit, a setting, or several settings.
///
/// @param seconds the sum of the algorithm's running times
/// @param squaredSeconds the sum of their squares
public record ExperimentStatistics(
    @JsonProperty("instances") long instances,
    @JsonProperty("seconds") double seconds,
    @JsonProperty("squaredSeconds") double squaredSeconds,
    @JsonProperty("unfair") List<FairnessFailure> unfair) {
  /// No instances; also the result of a cancelled unit.
  public static final ExperimentStatistics EMPTY = new ExperimentStatistics(0, 0, 0, List.of());

  public ExperimentStatistics {
    unfair = List.copyOf(unfair);
  }

  public static ExperimentStatistics sum(Collection<ExperimentStatistics> parts) {
    return new ExperimentStatistics(
        parts.stream().mapToLong(ExperimentStatistics::instances).sum(),
        parts.stream().mapToDouble(ExperimentStatistics::seconds).sum(),
        parts.stream().mapToDouble(ExperimentStatistics::squaredSeconds).sum(),
        parts.stream().flatMap(part -> part.unfair.stream()).toList());
  }

  /// Returns on how many instances the allocation failed `condition`.
  public int countFailures(Condition condition) {
    return (int) unfair.stream().filter(failure -> failure.isFailureOf(condition)).count();
  }

  /// Returns the fraction of instances that failed `condition`, or NaN without instances.
  public double getFailureRate(Condition condition) {
    return (double) countFailures(condition) / (double) instances;
  }

  /// Returns the Clopper–Pearson 95% interval of the failure rate, which is never a point.
  public Range getConfidenceInterval(Condition condition) {
    if (instances == 0) {
      return new Range(0, 1);
    }
    Interval interval =
        BinomialConfidenceInterval.CLOPPER_PEARSON.fromErrorRate(
            Math.toIntExact(instances), countFailures(condition), 0.05);
    return new Range(interval.getLowerBound(), interval.getUpperBound());
  }

  /// Returns the solver's answers on the failures of `condition`.
  public List<SolverAnswer> getSolverAnswers(Condition condition) {
    return unfair.stream()
        .filter(failure -> failure.isFailureOf(condition))
        .flatMap(failure -> Stream.ofNullable(failure.solverAnswer()))
        .toList();
  }

  /// Returns for how many failures of `condition` the solver answered `status`.
  public long countAnswers(Condition condition, SolverAnswer.Status status) {
    return getSolverAnswers(condition).stream().filter(answer -> answer.status() == status).count();
  }

  /// Returns how many of the solver's answers more time could change.
  public long countOpenAnswers() {
    return unfair.stream()
        .map(FairnessFailure::solverAnswer)
        .filter(answer -> answer != null && !answer.optimal())
        .count();
  }

  public double getMeanSeconds() {
    return seconds / (double) instances;
  }

  /// Returns the sample standard deviation of the running time, or 0 for one instance.
  public double getStdDevSeconds() {
    double sumOfSquares = Math.max(0, squaredSeconds - seconds * getMeanSeconds());
    return instances < 2 ? 0 : Math.sqrt(sumOfSquares / (double) (instances - 1));
  }
}
