package org.multifair.search.internal.smt;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.CancellationToken;
import org.multifair.search.internal.symbolic.CornerRelaxation;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.WeightRegion;

/// Passes formulas with unknown weights to another solver, relaxed over a weight region. "No
/// solution" then holds for all the region's weights, but a solution may hold for none of them.
public final class RelaxingSolver implements SmtSolver {
  private final SmtSolver delegate;
  private final CornerRelaxation relaxation;
  private final List<Formula> assertions = new ArrayList<>();

  public RelaxingSolver(
      SmtSolver delegate, WeightRegion region, CancellationToken cancellationToken) {
    this.delegate = delegate;
    relaxation = new CornerRelaxation(region, cancellationToken);
  }

  @Override
  public void addAssertion(Formula formula) {
    delegate.addAssertion(relaxation.relax(formula, assertions));
    assertions.add(formula);
  }

  @Override
  public <T> T runWithAssumption(Formula formula, Supplier<T> work) {
    Formula relaxed = relaxation.relax(formula, assertions);
    int previousSize = assertions.size();
    assertions.add(formula);
    T result = delegate.runWithAssumption(relaxed, work);
    assertions.subList(previousSize, assertions.size()).clear();
    return result;
  }

  @Override
  public Optional<List<BigFraction>> solveAssuming(Formula formula) {
    return delegate.solveAssuming(relaxation.relax(formula, assertions));
  }

  @Override
  public Optional<List<BigFraction>> solve(Consumer<List<BigFraction>> onStall) {
    return delegate.solve(onStall);
  }

  @Override
  public boolean isSatisfiable() {
    return delegate.isSatisfiable();
  }

  /// Leaves the delegate open, since it may serve many regions.
  @Override
  public void close() {
    assertions.clear();
  }
}
