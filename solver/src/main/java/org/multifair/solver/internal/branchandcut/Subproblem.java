package org.multifair.solver.internal.branchandcut;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.multifair.solver.internal.branchandcut.lp.Brancher;
import org.multifair.solver.internal.branchandcut.lp.Tableau;
import org.multifair.solver.internal.branchandcut.rules.VariableBounds;
import org.multifair.solver.internal.certificate.ProofTree;
import org.multifair.solver.internal.certificate.Reason;
import org.multifair.solver.internal.certificate.Step;

/// An open node of a [TreeSearch], with its bounds, its LP and its part of the proof.
final class Subproblem {
  final VariableBounds bounds;
  ProofTree proof;

  /// Null until the LP is solved, or if it was too large to store while the subproblem waited.
  @Nullable Tableau tableau;

  /// The side of the latest branch, until it has been applied to the bounds.
  Brancher.@Nullable Choice pendingChoice;

  /// Whether a cut that excludes ties has been added since the latest branch.
  boolean hasTieCut;

  /// The size of the tableau while the subproblem waits.
  long storedEntries;

  Subproblem(VariableBounds bounds, ProofTree proof) {
    this.bounds = bounds;
    this.proof = proof;
  }

  /// Records and applies `deduction`, if any. Returns whether the subproblem is still open.
  boolean applyStep(Optional<Step> deduction) {
    Step step = deduction.orElse(null);
    if (step == null) {
      return true;
    }
    proof.addStep(step);
    if (step instanceof Step.Propagate propagation) {
      bounds.tighten(propagation.bounds());
      return checkNonEmpty();
    }
    return false;
  }

  /// Returns whether the bounds are consistent, and records a pruning step if they are not.
  boolean checkNonEmpty() {
    if (bounds.isEmpty()) {
      proof.addStep(new Step.Prune(new Reason.EmptyDomain()));
    }
    return !bounds.isEmpty();
  }
}
