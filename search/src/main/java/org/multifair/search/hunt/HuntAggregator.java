package org.multifair.search.hunt;

import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Alpha;
import org.multifair.model.DefectException;
import org.multifair.search.hunt.HuntJob.UnitResult;
import org.multifair.search.proof.ProofLog;
import org.multifair.search.run.JobResults;

/// Combines the results of a hunt's work units into its answer.
record HuntAggregator(Hunt hunt, HuntPlan plan) {
  /// Returns the answer so far. "None" requires that every exact unit is proved.
  ///
  /// @param proof the merged log of the exact units, which lists what they left open
  HuntResult aggregate(JobResults<UnitResult> results, ProofLog proof) {
    NavigableMap<Long, UnitResult> byUnit = results.getAbridged();
    long provedCount = 0;
    while (provedCount < plan.exactCount
        && isProved(byUnit.get(plan.leadingRounds + provedCount))) {
      provedCount++;
    }
    boolean allProved = plan.exactCount > 0 && provedCount == plan.exactCount;
    Find best = null;
    long bestUnit = 0;
    for (Map.Entry<Long, UnitResult> entry : byUnit.entrySet()) {
      Find counterexample = entry.getValue().counterexample();
      if (counterexample != null
          && (best == null || (hunt.worst() && counterexample.isWorseThan(best)))) {
        best = counterexample;
        bestUnit = entry.getKey();
      }
    }
    if (best == null && allProved) {
      return new HuntResult.None();
    }
    if (best == null) {
      return new HuntResult.Unknown(
          plan.exactUnits == null ? List.of() : plan.exactUnits.listCoveredScopes(provedCount));
    }
    if (allProved) {
      throw new DefectException(
          "the scope was proved to have no counterexample, but contains " + best.instance());
    }
    boolean smallest =
        plan.exactUnits != null
            && !plan.isSingleProblem
            && plan.isExact(bestUnit)
            && provedCount >= plan.exactUnits.findFirstOfSameSize(bestUnit - plan.leadingRounds);
    boolean hasOpenRegions = !proof.open().isEmpty() && !best.alpha().equals(Alpha.ZERO);
    boolean finished =
        !hunt.worst() || (results.countSettled() == results.getRequiredCount() && !hasOpenRegions);
    if (hunt.worst()) {
      best =
          Find.mergeWorst(
                  byUnit.values().stream()
                      .map(UnitResult::counterexample)
                      .filter(Objects::nonNull)
                      .toList())
              .orElse(best);
    }
    return new HuntResult.Found(
        best, smallest, computeLowerBound(byUnit, best).filter(_ -> !hasOpenRegions), finished);
  }

  /// Merges the proof logs of the exact units, without their parts.
  ProofLog mergeProofs(JobResults<UnitResult> results) {
    // Journals of release 0.1.0 have no log; it had one solver for reals and one for integers.
    ProofLog defaultLog = ProofLog.ofProver(hunt.scope().maxUtility() == 0 ? "Z3" : "CP-SAT");
    return ProofLog.merge(
        selectExactUnits(results.getAbridged())
            .map(result -> Objects.requireNonNullElse(result.proof(), defaultLog).withoutParts())
            .toList());
  }

  private Stream<UnitResult> selectExactUnits(NavigableMap<Long, UnitResult> byUnit) {
    return byUnit
        .subMap(plan.leadingRounds, plan.leadingRounds + plan.exactCount)
        .values()
        .stream();
  }

  private static boolean isProved(@Nullable UnitResult result) {
    return result != null && result.settled() && result.lowerBound().isFair();
  }

  /// Returns the proved lower bound on α of a worst-case hunt. Returns empty for any other hunt, or
  /// if an exact unit is incomplete and the α of `best` is positive.
  private Optional<Alpha> computeLowerBound(NavigableMap<Long, UnitResult> byUnit, Find best) {
    List<UnitResult> proved = selectExactUnits(byUnit).filter(UnitResult::settled).toList();
    if (!hunt.worst() || best.alpha().equals(Alpha.ZERO)) {
      return hunt.worst() ? Optional.of(Alpha.ZERO) : Optional.empty();
    }
    return proved.stream()
        .map(UnitResult::lowerBound)
        .reduce(Alpha::min)
        .filter(_ -> proved.size() == plan.exactCount);
  }
}
