package org.multifair.solver;

import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.internal.branchandcut.Certifier;
import org.multifair.solver.internal.certificate.CertificateJson;
import org.multifair.solver.internal.certificate.Claim;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.ThresholdType;
import org.multifair.solver.internal.problem.TooLargeException;

/// The result of proving a "none" or an optimum in a form that `verifier/verify.py` can check.
///
/// ```
/// CancellationToken minute = Deadline.after(Duration.ofMinutes(1));
/// if (Certification.ofNone(instance, Notion.AGNO_WEF1, BigFraction.ONE, minute)
///     instanceof Certification.Proved proved) {
///   Files.writeString(Path.of("none.json"), proved.json());
/// }
/// ```
///
/// The proof is the log of one run of branch and cut, which can take exponential time. It is meant
/// for claims that are true, so run the [Solver] first.
public sealed interface Certification {
  /// The claim is proved.
  ///
  /// @param json the certificate
  /// @param steps the length of its proof
  record Proved(String json, int steps) implements Certification {}

  /// The claim is false: the exact checker has verified `allocation` as a counterexample.
  record Disproved(Allocation allocation) implements Certification {}

  /// No proof was found, so the claim may be true or false.
  record Unknown(String reason) implements Certification {}

  /// Tries to prove that no complete allocation within the limits has an α of at least `alpha`.
  static Certification ofNone(
      Instance instance,
      Condition condition,
      BigFraction alpha,
      CancellationToken cancellationToken) {
    DecisionProblem problem =
        DecisionProblem.of(instance, condition, Budget.createUnlimited()).withMinAlpha(alpha);
    return proveOnSearchThread(
        new Claim(problem, Alpha.of(alpha), Optional.empty()), cancellationToken);
  }

  /// Tries to prove that no complete allocation within the limits has a higher α than `best`.
  ///
  /// @throws InputException if `best` is partial or violates a limit
  static Certification ofOptimum(
      Allocation best, Condition condition, CancellationToken cancellationToken) {
    if (!best.isComplete() || !Checker.brokenLimits(best).isEmpty()) {
      throw new InputException("best must be complete and within the limits, but was " + best);
    }
    Alpha alpha = Checker.alpha(best, condition);
    DecisionProblem improvement =
        DecisionProblem.of(best.instance(), condition, Budget.createUnlimited())
            .withAlphaAbove(alpha.isInfinite() ? BigFraction.ZERO : alpha.fraction());
    return proveOnSearchThread(new Claim(improvement, alpha, Optional.of(best)), cancellationToken);
  }

  /// Tries to prove that no allocation within the limits with an α of at least `alpha` has more
  /// welfare than `best` or, for chores, a lower total cost.
  ///
  /// @param partial whether the claim includes the allocations that leave goods at the root
  /// @throws InputException if `best` is not among the allocations of the claim
  static Certification ofWelfare(
      Allocation best,
      Condition condition,
      BigFraction alpha,
      boolean partial,
      CancellationToken cancellationToken) {
    DecisionProblem complete =
        DecisionProblem.of(best.instance(), condition, Budget.createUnlimited())
            .withMinAlpha(alpha);
    DecisionProblem problem = partial ? complete.withPartialAllowed() : complete;
    if (!problem.withoutPareto().isSolution(best)) {
      throw new InputException(
          "best must have alpha >= %s, satisfy the limits and, unless partial, be complete, but was %s"
              .formatted(Fractions.format(alpha), best));
    }
    if (partial && problem.getTree().size() == 1) {
      return new Unknown(
          "a certificate with partial allocations requires at least 2 nodes, but the tree has 1");
    }
    DecisionProblem improvement =
        problem.withThreshold(
            ThresholdType.WELFARE, DecisionProblem.getSignedValue(best, Hierarchy.ROOT));
    return proveOnSearchThread(
        new Claim(improvement, Alpha.of(alpha), Optional.of(best)), cancellationToken);
  }

  /// Returns whether `condition` can be certified: each part is built in or defined as text, and
  /// none has a maximin share.
  static boolean supports(Condition condition) {
    return condition.parts().stream().allMatch(Conditions::isVerifiable);
  }

  private static Certification proveOnSearchThread(
      Claim claim, CancellationToken cancellationToken) {
    Condition condition = claim.problem().condition();
    if (claim.witness().isPresent() && condition.needsParetoOptimality()) {
      return new Unknown("the verifier cannot check that an allocation is Pareto optimal");
    }
    for (Condition part : condition.parts()) {
      if (!Conditions.isVerifiable(part)) {
        return new Unknown(
            "the verifier cannot evaluate "
                + part
                + ": it takes notions as text, without maximin shares");
      }
    }
    Budget budget = new Budget(cancellationToken.createChild(), 1, 1, Double.POSITIVE_INFINITY);
    return SearchThread.run(
        budget.cancellationToken(),
        () -> prove(claim, budget),
        () -> new Unknown("no proof that the verifier can check was found in time"));
  }

  private static Certification prove(Claim claim, Budget budget) {
    DecisionProblem problem = claim.problem();
    try {
      // No allocation exceeds an infinite α, so that proof has no steps.
      Certifier.Result result =
          claim.alpha().isInfinite()
              ? new Certifier.Proof(
                  new KindTable(problem.instance(), Budget.createUnlimited()), List.of())
              : Certifier.run(problem, budget);
      return switch (result) {
        case Certifier.Proof(var kinds, var steps) ->
            new Proved(CertificateJson.write(claim, kinds, steps), steps.size());
        case Certifier.Solution(Allocation allocation) -> new Disproved(allocation);
      };
    } catch (TooLargeException _) {
      return new Unknown("the instance or its proof is too large for a certificate");
    }
  }
}
