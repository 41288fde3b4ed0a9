package org.multifair.search.internal.smt;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;
import org.multifair.search.internal.cdcl.Inference;
import org.multifair.search.internal.symbolic.Formula;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.proof.ProofLog;

/// Records one unit's proof: which solver refuted which queries, and which subproblems those prove.
/// The solvers that it creates record every refutation, so none is missed. Not thread-safe.
public final class ProofRecorder {
  /// This number of steps takes about a gigabyte. Beyond it, SMTInterpol must find its own proof.
  private static final long MAX_STEPS_TO_CONFIRM = 2_000_000;

  private final boolean confirms;
  private final boolean keepsQueries;
  private final boolean keepsSteps;
  private final Set<String> solverNames = new TreeSet<>();
  private final List<String> open = new ArrayList<>();
  private final List<Query> pending = new ArrayList<>();
  private final List<ProvedPart> provedParts = new ArrayList<>();
  private final Map<Query, Boolean> replayed = new HashMap<>();
  private @Nullable String pendingSteps;

  private record ProvedPart(String description, List<Query> queries, @Nullable String steps) {}

  /// Creates a recorder that keeps no proof steps.
  public ProofRecorder(boolean confirms, boolean keepsQueries) {
    this(confirms, keepsQueries, false);
  }

  /// @param confirms whether SMTInterpol's checker verifies a proof of each refutation
  /// @param keepsQueries whether the log contains the refuted queries as SMT-LIB
  /// @param keepsSteps whether the log also contains the text passed to [#setSteps]
  public ProofRecorder(boolean confirms, boolean keepsQueries, boolean keepsSteps) {
    this.keepsSteps = keepsSteps;
    this.confirms = confirms;
    this.keepsQueries = keepsQueries;
  }

  /// Returns a solver without assertions: Z3, or SMTInterpol where Z3 cannot load, or CP-SAT.
  ///
  /// @param maxValue 0 for real variables; otherwise CP-SAT searches the integers up to it
  /// @param workLimit CP-SAT's total deterministic time for all queries, in about seconds
  public SmtSolver createSolver(
      SymbolicInstance symbolic,
      int maxValue,
      double workLimit,
      CancellationToken cancellationToken) {
    List<String> names = symbolic.getNames();
    int count = names.size();
    if (maxValue > 0 && symbolic.hasUnknownMeans()) {
      throw new DefectException(
          "mean variables need not be integers, but maxValue was " + maxValue);
    }
    if (maxValue > 0) {
      SmtSolver cpSat = new CpSatSolver(count, maxValue, workLimit, cancellationToken);
      return new RecordingSolver(cpSat, "CP-SAT", names, maxValue, cancellationToken);
    }
    SmtSolver smt =
        SmtSolver.isZ3Available()
            ? new Z3Solver(count, symbolic.hasUnknownWeights(), cancellationToken)
            : SmtInterpolSolver.createForReals(count, cancellationToken);
    return new RecordingSolver(
        smt,
        SmtSolver.isZ3Available() ? "Z3" : ProofLog.SECOND_SOLVER,
        names,
        0,
        cancellationToken);
  }

  /// Returns a CDCL solver over the reals, which is far faster on hard queries but may give up.
  public SmtSolver createCdclSolver(List<String> names, CancellationToken cancellationToken) {
    long toConfirm = confirms ? MAX_STEPS_TO_CONFIRM : 0;
    long maxProofSteps = keepsSteps ? Long.MAX_VALUE : toConfirm;
    return new RecordingSolver(
        new CdclAdapter(names.size(), maxProofSteps, cancellationToken),
        "CDCL",
        names,
        0,
        cancellationToken);
  }

  public boolean keepsSteps() {
    return keepsSteps;
  }

  /// Sets the [ProofLog.Part#steps] of the current attempt.
  public void setSteps(String steps) {
    pendingSteps = steps;
  }

  /// Ends an attempt. If `isProved`, its refutations are kept as the proof of `description`.
  public void finishAttempt(boolean isProved, Supplier<String> description) {
    if (isProved && (confirms || keepsQueries)) {
      provedParts.add(new ProvedPart(description.get(), List.copyOf(pending), pendingSteps));
    }
    pending.clear();
    pendingSteps = null;
  }

  /// Records that the subproblem `description` stayed undecided.
  public void addOpen(String description) {
    open.add(description);
  }

  public List<String> getOpen() {
    return List.copyOf(open);
  }

  /// Returns the log, after confirming refutations until `cancellationToken` is cancelled.
  ///
  /// @throws DefectException if the two solvers disagree
  public ProofLog finish(CancellationToken cancellationToken) {
    Map<Query, Boolean> confirmed = new HashMap<>(replayed);
    Predicate<Query> isConfirmed =
        query ->
            confirmed.computeIfAbsent(
                query,
                key ->
                    !cancellationToken.isCancelled()
                        && SmtInterpolSolver.confirmRefutation(key, cancellationToken));
    return new ProofLog(
        List.copyOf(solverNames),
        open,
        provedParts.stream()
            .filter(part -> confirms && !part.queries().stream().allMatch(isConfirmed))
            .map(ProvedPart::description)
            .toList(),
        provedParts.stream()
            .filter(_ -> keepsQueries)
            .map(part ->
                new ProofLog.Part(
                    part.description(),
                    part.queries().stream().map(Query::toSmtLib).toList(),
                    part.steps()))
            .toList());
  }

  /// A solver whose refutations are recorded.
  private final class RecordingSolver implements SmtSolver {
    private final SmtSolver delegate;
    private final String solverName;
    private final List<String> names;
    private final int maxValue;
    private final CancellationToken cancellationToken;
    private final List<Formula> assertions = new ArrayList<>();

    RecordingSolver(
        SmtSolver delegate,
        String solverName,
        List<String> names,
        int maxValue,
        CancellationToken cancellationToken) {
      this.cancellationToken = cancellationToken;
      this.delegate = delegate;
      this.solverName = solverName;
      this.maxValue = maxValue;
      this.names = names;
    }

    @Override
    public void addBranchingAtom(Formula.Atom atom) {
      delegate.addBranchingAtom(atom);
    }

    @Override
    public void addAssertion(Formula formula) {
      assertions.add(formula);
      delegate.addAssertion(formula);
    }

    @Override
    public <T> T runWithAssumption(Formula formula, Supplier<T> work) {
      int previousSize = assertions.size();
      assertions.add(formula);
      T result = delegate.runWithAssumption(formula, work);
      assertions.subList(previousSize, assertions.size()).clear();
      return result;
    }

    @Override
    public Optional<List<BigFraction>> solve(Consumer<List<BigFraction>> onStall) {
      Optional<List<BigFraction>> values = delegate.solve(onStall);
      recordIfRefuted(values.isPresent());
      return values;
    }

    @Override
    public Optional<Inference> getProof() {
      return delegate.getProof();
    }

    @Override
    public boolean isSatisfiable() {
      boolean satisfiable = delegate.isSatisfiable();
      recordIfRefuted(satisfiable);
      return satisfiable;
    }

    private void recordIfRefuted(boolean satisfiable) {
      if (!satisfiable) {
        solverNames.add(solverName);
        if (confirms || keepsQueries) {
          Query query = new Query(names, maxValue, List.copyOf(assertions));
          pending.add(query);
          // Confirm immediately, since the proofs of a whole unit may not fit in memory.
          delegate
              .getProof()
              .filter(_ -> confirms)
              .ifPresent(proof ->
                  replayed.put(
                      query, SmtInterpolReplay.confirmRefutation(query, proof, cancellationToken)));
        }
      }
    }

    @Override
    public void close() {
      delegate.close();
    }
  }
}
