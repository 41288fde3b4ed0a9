package org.multifair.solver.cpsat;

import com.google.ortools.Loader;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.CpSolverResponse;
import com.google.ortools.sat.CpSolverStatus;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;

/// Runs CP-SAT with the settings without which its "infeasible" cannot be trusted.
///
/// @param effort the deterministic time limit of each run
public record CpSatSettings(
    CancellationToken cancellationToken, int threads, int seed, double effort) {
  /// A row's sum must fit in this many bits: presolve has given wrong answers on sums above 2^31.
  public static final int SAFE_BITS = 30;

  /// CP-SAT 9.15 has reported feasible models infeasible through its presolve (google/or-tools,
  /// report 5274), and without presolve on 10 or more workers (report 5295).
  private static final int MAX_REFUTING_WORKERS = 8;

  /// Solves `model`, and reports `INFEASIBLE` only if a complete run without presolve, on at most 8
  /// workers, does. A refutation under other settings is repeated under those. A run that is
  /// cancelled or exhausts its effort is `UNKNOWN`.
  ///
  /// @param presolve whether the first run may use presolve
  ///
  /// @return the last run's response, with the deterministic time of all runs
  public CpSolverResponse solve(CpModel model, boolean presolve) {
    CpSolverResponse first = runOnce(model, presolve, threads);
    boolean isTrusted = !presolve && threads <= MAX_REFUTING_WORKERS;
    if (first.getStatus() != CpSolverStatus.INFEASIBLE || isTrusted) {
      return first;
    }
    CpSolverResponse second = runOnce(model, false, Math.min(threads, MAX_REFUTING_WORKERS));
    return second.toBuilder()
        .setDeterministicTime(first.getDeterministicTime() + second.getDeterministicTime())
        .build();
  }

  private CpSolverResponse runOnce(CpModel model, boolean presolve, int workers) {
    CpSolver solver = new CpSolver();
    solver
        .getParameters()
        .setNumWorkers(workers)
        .setRandomSeed(seed)
        .setMaxDeterministicTime(effort)
        .setCatchSigintSignal(false)
        .setCpModelPresolve(presolve)
        // The presolve step behind the wrong answers on long rows (google/or-tools, report 5293).
        .setPresolveInclusionWorkLimit(0);

    CpSolverStatus status =
        cancellationToken.callInterruptibly(() -> solver.solve(model), solver::stopSearch);
    if (status == CpSolverStatus.MODEL_INVALID) {
      throw new DefectException("CP-SAT rejected the model: " + model.validate());
    }
    CpSolverResponse response = solver.response();
    boolean wasInterrupted =
        cancellationToken.isCancelled() || response.getDeterministicTime() >= effort;
    return status == CpSolverStatus.INFEASIBLE && wasInterrupted
        ? response.toBuilder().setStatus(CpSolverStatus.UNKNOWN).build()
        : response;
  }

  /// Returns whether the native library of OR-Tools loads on this machine.
  public static boolean isAvailable() {
    try {
      Loader.loadNativeLibraries();
      return new CpModel().validate().isEmpty();
    } catch (LinkageError | RuntimeException _) {
      return false;
    }
  }
}
