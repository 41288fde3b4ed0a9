package org.multifair.solver.cpsat;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.ortools.Loader;
import com.google.ortools.sat.BoolVar;
import com.google.ortools.sat.CpModel;
import com.google.ortools.sat.CpSolver;
import com.google.ortools.sat.CpSolverStatus;
import com.google.ortools.sat.LinearExpr;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.model.CancellationToken;

/// CP-SAT's "infeasible" counts only if a run without presolve reaches it.
class CpSatSettingsTest {
  private static final double EFFORT = 0.01;
  private static final CpSatSettings SETTINGS =
      new CpSatSettings(CancellationToken.NONE, 1, 1, EFFORT);

  /// Returns a subset-sum model with even coefficients and an odd target. Presolve refutes it by
  /// the GCD, while search alone takes time exponential in `variableCount`.
  private static CpModel createParityModel(int variableCount) {
    Loader.loadNativeLibraries();
    CpModel model = new CpModel();
    BoolVar[] variables = new BoolVar[variableCount];
    Arrays.setAll(variables, index -> model.newBoolVar("x" + index));
    long[] coefficients =
        new Random(1).longs(variableCount, 1 << 20, 1 << 21).map(half -> 2 * half).toArray();
    model.addEquality(
        LinearExpr.weightedSum(variables, coefficients), Arrays.stream(coefficients).sum() / 2 | 1);
    return model;
  }

  @Test
  void returnsUnknownIfOnlyPresolveRefutes() {
    CpModel model = createParityModel(60);
    CpSolver withPresolve = new CpSolver();
    withPresolve
        .getParameters()
        .setNumWorkers(1)
        .setMaxDeterministicTime(EFFORT)
        .setPresolveInclusionWorkLimit(0);
    assertThat(withPresolve.solve(model)).isEqualTo(CpSolverStatus.INFEASIBLE);

    assertThat(SETTINGS.solve(model, true).getStatus()).isEqualTo(CpSolverStatus.UNKNOWN);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void returnsInfeasibleForSmallInfeasibleModel(boolean presolve) {
    assertThat(SETTINGS.solve(createParityModel(4), presolve).getStatus())
        .isEqualTo(CpSolverStatus.INFEASIBLE);
  }

  @Test
  void returnsUnknownForInfeasibleModelWhenCancelled() {
    CpSatSettings cancelled = new CpSatSettings(CancellationToken.when(() -> true), 1, 1, EFFORT);
    assertThat(cancelled.solve(createParityModel(4), true).getStatus())
        .isEqualTo(CpSolverStatus.UNKNOWN);
  }
}
