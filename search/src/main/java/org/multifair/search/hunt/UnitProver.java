package org.multifair.search.hunt;

import java.util.Optional;
import java.util.concurrent.CancellationException;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;
import org.multifair.model.Instance;
import org.multifair.search.internal.enumeration.InstanceEdits;
import org.multifair.search.proof.ProofLog;

/// Runs one unit of the exact method, and verifies any counterexample that it finds.
final class UnitProver {
  /// A worst-case hunt ends once its bounds on α are this close.
  private static final BigFraction PRECISION = BigFraction.of(1, 1000);

  /// The denominator of all thresholds, which keeps the formulas' coefficients short.
  private static final int THRESHOLD_DENOMINATOR = 4096;

  private final Hunt hunt;
  private final CounterexampleVerifier verifier;
  private final CounterexampleSimplifier simplifier;
  private final CancellationToken cancellationToken;
  private @Nullable Find worst;
  private BigFraction lowerBound = BigFraction.ONE;

  UnitProver(
      Hunt hunt, CounterexampleVerifier verifier, long index, CancellationToken cancellationToken) {
    this.hunt = hunt;
    this.verifier = verifier;
    this.cancellationToken = cancellationToken;
    simplifier =
        new CounterexampleSimplifier(hunt, verifier, hunt.createRandom(index), cancellationToken);
  }

  /// Searches every subproblem of `unit`, and returns its counterexample, if any, with a proved
  /// lower bound on α. On cancellation the bound is 0.
  HuntJob.UnitResult prove(UnitIndex.UnitScope unit) {
    ExactUnit exact = new ExactUnit(hunt, unit, cancellationToken);
    try {
      exact.visitSubproblems(subproblem -> {
        Optional<Instance> found = subproblem.findBelow(lowerBound);
        if (found.isPresent() && hunt.worst()) {
          lowerBound = bisect(subproblem, found.get());
        } else if (found.isPresent()) {
          lowerBound = BigFraction.ZERO;
          simplifyAndRecord(InstanceEdits.scaleToIntegers(found.get()));
        }
        return lowerBound.signum() > 0;
      });
      if (worst != null && hunt.worst()) {
        simplifyAndRecord(worst.instance());
      }
      boolean isComplete = !cancellationToken.isCancelled() || worst == null;
      ProofLog log = worst == null || hunt.worst() ? exact.finishLog() : ProofLog.EMPTY;
      return new HuntJob.UnitResult(
          isComplete, worst, exact.hasOpenRegions() ? Alpha.ZERO : Alpha.of(lowerBound), log);
    } catch (CancellationException _) {
      return new HuntJob.UnitResult(false, worst, Alpha.ZERO, exact.createCancelledLog());
    }
  }

  /// Returns a lower bound on α over `subproblem`, by bisection from the counterexample `first`.
  private BigFraction bisect(ExactUnit.Subproblem subproblem, Instance first) {
    BigFraction low = BigFraction.ZERO;
    BigFraction high = verifyAndRecord(first);
    while (high.subtract(low).compareTo(PRECISION) > 0) {
      long middle = low.add(high).multiply(THRESHOLD_DENOMINATOR / 2).longValue();
      BigFraction threshold = BigFraction.of(middle, THRESHOLD_DENOMINATOR);
      Optional<Instance> lower = subproblem.findBelow(threshold);
      low = lower.isEmpty() ? threshold : low;
      high = lower.isEmpty() ? high : verifyAndRecord(lower.get());
    }
    return low;
  }

  /// Verifies `instance`, updates [#worst], and returns the instance's α.
  private BigFraction verifyAndRecord(Instance instance) {
    Find verified =
        verifier
            .verify(InstanceEdits.scaleToIntegers(instance))
            .orElseThrow(() -> createVerificationError(instance));
    worst = verified.isWorseThan(worst) ? verified : worst;
    return verified.alpha().fraction();
  }

  /// Sets [#worst] to the simplest verified form of `instance`, which must be a counterexample.
  private void simplifyAndRecord(Instance instance) {
    Find original = verifier.verify(instance).orElseThrow(() -> createVerificationError(instance));
    worst = original;
    worst =
        hunt.worst() ? simplifier.simplify(original) : simplifier.shrink(instance).orElse(original);
  }

  private static DefectException createVerificationError(Instance instance) {
    return new DefectException(
        "the exact method's counterexample failed verification: " + instance);
  }
}
