package org.multifair.search.internal.smt;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.search.internal.cdcl.CdclSolver;
import org.multifair.search.internal.cdcl.Inference;
import org.multifair.search.internal.symbolic.Formula;

/// Adapts [CdclSolver] to [SmtSolver].
final class CdclAdapter implements SmtSolver {
  private final int variableCount;
  private final long maxProofSteps;
  private final CancellationToken cancellationToken;
  private final List<Formula> assertions = new ArrayList<>();
  private CdclSolver solver;

  CdclAdapter(int variableCount, long maxProofSteps, CancellationToken cancellationToken) {
    this.maxProofSteps = maxProofSteps;
    this.variableCount = variableCount;
    this.cancellationToken = cancellationToken;
    solver = new CdclSolver(variableCount, maxProofSteps, cancellationToken);
  }

  @Override
  public void addAssertion(Formula formula) {
    cancellationToken.throwIfCancelled();
    assertions.add(formula);
    solver.addAssertion(formula);
  }

  @Override
  public void addBranchingAtom(Formula.Atom atom) {
    solver.addBranchingAtom(atom);
  }

  /// Restarts with a new solver afterwards, since learned clauses may depend on `formula`.
  @Override
  public <T> T runWithAssumption(Formula formula, Supplier<T> work) {
    int previousSize = assertions.size();
    addAssertion(formula);
    T result = work.get();
    assertions.subList(previousSize, assertions.size()).clear();
    solver = new CdclSolver(variableCount, maxProofSteps, cancellationToken);
    assertions.forEach(solver::addAssertion);
    return result;
  }

  @Override
  public Optional<List<BigFraction>> solve(Consumer<List<BigFraction>> onStall) {
    return solver.solve(onStall);
  }

  @Override
  public Optional<Inference> getProof() {
    return solver.getProof();
  }

  @Override
  public void close() {}
}
