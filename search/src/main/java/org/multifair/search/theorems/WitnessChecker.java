package org.multifair.search.theorems;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.Fractions;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.solver.Decision;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;

/// Recomputes statements about a witness instance, and collects which of them hold.
final class WitnessChecker {
  final Bounds bounds;

  private final CancellationToken cancellationToken;
  private final List<String> passed = new ArrayList<>();
  private final List<String> failed = new ArrayList<>();

  WitnessChecker(Bounds bounds, CancellationToken cancellationToken) {
    this.bounds = bounds;
    this.cancellationToken = cancellationToken;
  }

  /// Checks that `computed` equals the fraction `printed`, as the source of the claim states it.
  void checkNumber(String label, BigFraction computed, String printed) {
    if (computed.equals(BigFraction.parse(printed))) {
      passed.add(label + " = " + printed);
    } else {
      failed.add(label + " is " + Fractions.format(computed) + ", not " + printed);
    }
  }

  void checkFact(String statement, boolean holds) {
    (holds ? passed : failed).add(holds ? statement : "it is false that " + statement);
  }

  /// Adds `note` to the evidence, to state what was not checked.
  void addNote(String note) {
    passed.add(note);
  }

  void checkFairness(String label, Allocation allocation, Notion notion, boolean claimed) {
    Alpha alpha = Checker.alpha(allocation, notion);
    String statement =
        "%s is %s%s (α = %s)".formatted(label, alpha.isFair() ? "" : "not ", notion.title(), alpha);
    (alpha.isFair() == claimed ? passed : failed).add(statement);
  }

  /// Checks that a fair allocation exists if and only if `claimed`. "None" needs two engines.
  void checkExistence(Instance instance, Condition notion, boolean claimed) {
    checkExistence("", instance, notion, claimed);
  }

  /// Checks existence, and starts the evidence with `label`.
  void checkExistence(String label, Instance instance, Condition notion, boolean claimed) {
    Decision decision =
        Solver.using(Engine.BACKTRACK)
            .confirming()
            .withDeadline(cancellationToken)
            .solve(instance, notion);
    switch (decision) {
      case Decision.None none ->
          (claimed ? failed : passed)
              .add(label + "no allocation is " + notion.title() + describeEngines(none));
      case Decision.Exists _ ->
          (claimed ? passed : failed).add(label + "an " + notion.title() + " allocation exists");
      case Decision.Unknown _ -> throw new CancellationException();
    }
  }

  /// Checks with two engines that no allocation of `instance` reaches `alpha`.
  void checkUnreachable(Instance instance, Notion notion, BigFraction alpha) {
    Decision decision =
        Solver.using(Engine.AUTO)
            .confirming()
            .withDeadline(cancellationToken)
            .solve(instance, notion, alpha);
    String statement = "no allocation reaches " + Fractions.format(alpha);
    switch (decision) {
      case Decision.None none -> checkFact(statement + describeEngines(none), true);
      case Decision.Exists _ -> checkFact(statement, false);
      case Decision.Unknown _ -> throw new CancellationException();
    }
  }

  private static String describeEngines(Decision.None none) {
    return ", by %s and %s".formatted(none.engine(), none.confirmedBy().orElseThrow());
  }

  Validation.Finding toResult() {
    return failed.isEmpty()
        ? new Validation.Finding(Ruling.Status.CONFIRMED, 1, String.join("; ", passed), null)
        : new Validation.Finding(Ruling.Status.REFUTED, 1, String.join("; ", failed), null);
  }
}
