package org.multifair.search.hunt;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.Newick;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.search.internal.symbolic.ProofPreconditions;
import org.multifair.search.proof.ProofLog;
import org.multifair.search.proof.ProofRules;
import org.multifair.search.run.Codec;
import org.multifair.search.run.Job;
import org.multifair.search.run.JobResults;
import org.multifair.search.run.TimeLimits;

/// A hunt as work units: rounds of the heuristic, then the units of the exact method. A scope that
/// a theorem covers has one unit, which cites the theorem.
public final class HuntJob implements Job<HuntJob.UnitResult> {
  public static final String KIND = "hunt";

  private final Hunt hunt;
  private final String kind;
  private final BiFunction<Instance, CancellationToken, Allocation> algorithm;
  private final boolean isSlow;
  private final HuntPlan plan;

  /// One unit's result.
  ///
  /// @param settled false if the unit timed out
  /// @param lowerBound a proved lower bound on α in the unit: 1 if it has no counterexample, and 0
  ///   if nothing is proved
  /// @param proof null for a heuristic round, and in journals of release 0.1.0
  public record UnitResult(
      @JsonProperty("settled") boolean settled,
      @JsonProperty("find") @Nullable Find counterexample,
      @JsonProperty("floor") Alpha lowerBound,
      @JsonProperty("proof") @Nullable ProofLog proof) {
    public UnitResult(boolean settled, @Nullable Find counterexample, Alpha lowerBound) {
      this(settled, counterexample, lowerBound, null);
    }
  }

  public HuntJob(Hunt hunt) {
    this(
        hunt,
        KIND,
        (instance, cancellationToken) ->
            TargetAllocations.runAlgorithm(hunt, instance, cancellationToken),
        TargetAllocations.findAlgorithm(hunt.algorithm()).isEmpty());
  }

  /// Returns the job of [Hunt#runAgainst].
  ///
  /// @param isSlow whether a call takes about a millisecond or more; a round then makes fewer calls
  public static HuntJob forAlgorithm(
      Hunt hunt, String name, Function<Instance, Allocation> algorithm, boolean isSlow) {
    if (!hunt.runsAlgorithm() || hunt.method() == Hunt.Method.EXACT) {
      throw new InputException(
          "a custom algorithm requires the target mwrr and a heuristic hunt, but target was %s and method was %s"
              .formatted(hunt.target(), hunt.method()));
    }
    return new HuntJob(
        hunt.withMethod(Hunt.Method.HEURISTIC),
        KIND + " against " + name,
        (instance, _) -> algorithm.apply(instance),
        isSlow);
  }

  /// Returns the allocation that makes `counterexample` one: the algorithm's, or the one that
  /// violates the implication. Returns empty for a hunt against existence.
  public Optional<Allocation> findUnfairAllocation(Instance counterexample) {
    Condition given = hunt.given();
    return given != null
        ? TargetAllocations.findWorstSatisfying(
            given, hunt.condition(), counterexample, CancellationToken.NONE)
        : Optional.of(counterexample)
            .filter(_ -> hunt.runsAlgorithm())
            .map(instance -> algorithm.apply(instance, Deadline.never()));
  }

  HuntJob(
      Hunt hunt,
      String kind,
      BiFunction<Instance, CancellationToken, Allocation> algorithm,
      boolean isSlow) {
    this.isSlow = isSlow;
    this.hunt = hunt;
    this.kind = kind;
    this.algorithm = algorithm;
    plan = new HuntPlan(hunt, supportsExact());
  }

  /// Returns whether the exact method can execute the algorithm symbolically: only MWRR.
  private boolean supportsExact() {
    return kind.equals(KIND) && hunt.algorithm().equals(Hunt.MWRR);
  }

  @Override
  public String kind() {
    return kind;
  }

  @Override
  public Hunt settings() {
    return hunt;
  }

  /// Returns the job with the unit numbering of the release that stored `storedSettings`.
  @Override
  public HuntJob resuming(String storedSettings) {
    Hunt stored = Codec.read(storedSettings, Hunt.class);
    Hunt resumed = stored.usesTheorems() ? hunt : hunt.withoutTheorems();
    if (hunt.proofOptions().equals(ProofOptions.DEFAULT)
        && stored.proofOptions().equals(ProofOptions.FIRST_RELEASE)) {
      resumed = resumed.withProofOptions(stored.proofOptions());
    }
    return resumed.equals(hunt) ? this : new HuntJob(resumed, kind, algorithm, isSlow);
  }

  @Override
  public long size() {
    return plan.leadingRounds + plan.exactCount;
  }

  @Override
  public Class<UnitResult> resultType() {
    return UnitResult.class;
  }

  @Override
  public UnitResult run(long index, TimeLimits timeLimits) {
    if (plan.citesTheorem) {
      ProofLog cited = ProofLog.ofProver("theorem");
      return new UnitResult(true, null, Alpha.ONE, cited);
    }
    CancellationToken cancellationToken = timeLimits.createQueryToken();
    CounterexampleVerifier verifier =
        new CounterexampleVerifier(hunt, algorithm, isSlow, supportsExact(), cancellationToken);
    return plan.exactUnits != null && plan.isExact(index)
        ? new UnitProver(hunt, verifier, index, cancellationToken)
            .prove(plan.exactUnits.get(index - plan.leadingRounds))
        : new HeuristicRound(hunt, verifier, index, cancellationToken).run();
  }

  @Override
  public boolean isSettled(UnitResult result) {
    ProofLog proof = result.proof();
    return result.settled() && (proof == null || proof.unconfirmed().isEmpty());
  }

  @Override
  public int revision() {
    String newick = hunt.scope().tree();
    // Releases up to 0.3.0 took two subtrees with proportional weights for symmetric under any
    // rule.
    boolean readsAbsoluteWeights =
        plan.exactUnits != null
            && newick != null
            && Newick.hasWeights(newick)
            && !ProofPreconditions.readsOnlyRatios(hunt.getAllConditions(), Newick.parse(newick));
    return ProofRules.REVISION + (readsAbsoluteWeights ? 1 : 0);
  }

  @Override
  public boolean dependsOnProof(UnitResult result) {
    return !result.lowerBound().equals(Alpha.ZERO);
  }

  @Override
  public UnitResult abridge(UnitResult result) {
    ProofLog proof = result.proof();
    if (proof == null || proof.parts().isEmpty()) {
      return result;
    }
    ProofLog summary = proof.withoutParts();
    return new UnitResult(result.settled(), result.counterexample(), result.lowerBound(), summary);
  }

  @Override
  public boolean isBetter(UnitResult result, UnitResult other) {
    Find counterexample = result.counterexample();
    return counterexample != null && counterexample.isWorseThan(other.counterexample());
  }

  @Override
  public boolean isTerminal(UnitResult result) {
    Find counterexample = result.counterexample();
    return isSettled(result)
        && counterexample != null
        && (!hunt.worst() || counterexample.alpha().equals(Alpha.ZERO));
  }

  /// Returns the hunt's answer so far. "None" requires that every unit of the scope is proved.
  public HuntResult aggregate(JobResults<UnitResult> results) {
    if (results.getJob() instanceof HuntJob resumed && resumed != this) {
      return resumed.aggregate(results);
    }
    return new HuntAggregator(hunt, plan).aggregate(results, getProofSummary(results));
  }

  /// Returns the merged proof log without its [ProofLog#parts], which may not fit in memory.
  public ProofLog getProofSummary(JobResults<UnitResult> results) {
    if (results.getJob() instanceof HuntJob resumed && resumed != this) {
      return resumed.getProofSummary(results);
    }
    return new HuntAggregator(hunt, plan).mergeProofs(results);
  }
}
