package org.multifair.benchmarks;

import com.google.ortools.Loader;
import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPSolverParameters;
import com.google.ortools.linearsolver.MPVariable;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Predicate;
import org.multifair.algorithms.Deadline;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Checker;
import org.multifair.model.Estimate;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Notion;

/// The baseline mixed-integer program: the [TextbookModel] of `M[agno]-WEF1` on SCIP, with welfare
/// as its initial objective. It uses floating point, so its optimality claims are not exact.
final class BaselineMip {
  /// The fair allocation found, if any, and whether SCIP reports it as optimal.
  record Result(Optional<Allocation> allocation, boolean optimal) {}

  private final Instance instance;
  private final Hierarchy tree;
  private final CancellationToken cancellationToken;
  private Optional<Allocation> incumbent = Optional.empty();

  final MPSolver solver = MPSolver.createSolver("SCIP");

  /// Binary variables, indexed by leaf node and good: 1 if the leaf holds the good.
  private final MPVariable[][] assignments;

  private BaselineMip(Instance instance, CancellationToken cancellationToken) {
    this.cancellationToken = cancellationToken;
    this.instance = instance;
    tree = instance.hierarchy();
    assignments = new MPVariable[tree.size()][instance.itemCount()];
    for (int goodIndex = 0; goodIndex < instance.itemCount(); goodIndex++) {
      MPConstraint exactlyOneOwner = solver.makeConstraint(1, 1);
      for (int leaf : tree.leaves()) {
        MPVariable assigned = solver.makeBoolVar("");
        assignments[leaf][goodIndex] = assigned;
        exactlyOneOwner.setCoefficient(assigned, 1);
        solver.objective().setCoefficient(assigned, getUtility(leaf, goodIndex));
      }
    }
    solver.objective().setMaximization();
    for (int envier = 1; envier < tree.size(); envier++) {
      for (int rival : tree.siblings(envier)) {
        addWef1Constraint(envier, rival);
      }
    }
  }

  /// Builds the model, passes it to `search`, and frees the native solver. `search` may modify and
  /// solve the model repeatedly, and returns whether it reached optimality.
  static Result buildAndSolve(
      Instance instance, Duration timeLimit, Predicate<BaselineMip> search) {
    Loader.loadNativeLibraries();
    BaselineMip model = new BaselineMip(instance, Deadline.after(timeLimit));
    boolean optimal = search.test(model);
    model.solver.delete();
    return new Result(model.incumbent, optimal && model.incumbent.isPresent());
  }

  /// Runs SCIP for the remaining time, and returns whether it reports optimality. A solution
  /// replaces `incumbent`, which becomes empty if the exact checker rejects that solution.
  boolean solve() {
    MPSolverParameters parameters = new MPSolverParameters();
    parameters.setDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
    // A time limit of 0 would disable the limit.
    solver.setTimeLimit(Math.max(1, cancellationToken.getRemainingTime().toMillis()));
    MPSolver.ResultStatus status = solver.solve(parameters);
    if (status == MPSolver.ResultStatus.OPTIMAL || status == MPSolver.ResultStatus.FEASIBLE) {
      incumbent =
          Optional.of(extractAllocation())
              .filter(allocation -> Checker.isFair(allocation, Notion.AGNO_WEF1));
    }
    return status == MPSolver.ResultStatus.OPTIMAL;
  }

  /// Adds and returns a variable equal to the value of the bundle of `leaf`.
  MPVariable addValueVariable(int leaf) {
    MPVariable value = solver.makeNumVar(0, MPSolver.infinity(), "");
    MPConstraint valueDefinition = solver.makeConstraint(0, 0);
    valueDefinition.setCoefficient(value, -1);
    for (int goodIndex = 0; goodIndex < instance.itemCount(); goodIndex++) {
      valueDefinition.setCoefficient(assignments[leaf][goodIndex], getUtility(leaf, goodIndex));
    }
    return value;
  }

  private double getUtility(int leaf, int goodIndex) {
    return instance.utilities(leaf).get(goodIndex).doubleValue();
  }

  /// Requires that `envier` does not envy its sibling `rival`, per weight, once at most one good is
  /// dropped from the bundle of `rival`.
  private void addWef1Constraint(int envier, int rival) {
    double weightRatio = tree.weight(envier).divide(tree.weight(rival)).doubleValue();
    double[] estimates = Estimate.AGNO.of(instance, envier).approximate();
    MPConstraint noEnvy = solver.makeConstraint(0, MPSolver.infinity());
    MPConstraint atMostOneDropped = solver.makeConstraint(0, 1);
    for (int goodIndex = 0; goodIndex < estimates.length; goodIndex++) {
      MPVariable dropped = solver.makeBoolVar("");
      MPConstraint droppedImpliesHeld = solver.makeConstraint(0, MPSolver.infinity());
      atMostOneDropped.setCoefficient(dropped, 1);
      droppedImpliesHeld.setCoefficient(dropped, -1);
      noEnvy.setCoefficient(dropped, weightRatio * estimates[goodIndex]);
      for (int leaf : tree.leaves(rival)) {
        droppedImpliesHeld.setCoefficient(assignments[leaf][goodIndex], 1);
        noEnvy.setCoefficient(assignments[leaf][goodIndex], -weightRatio * estimates[goodIndex]);
      }
      for (int leaf : tree.leaves(envier)) {
        noEnvy.setCoefficient(assignments[leaf][goodIndex], getUtility(leaf, goodIndex));
      }
    }
  }

  private Allocation extractAllocation() {
    int[] owners = new int[instance.itemCount()];
    Arrays.setAll(
        owners,
        goodIndex ->
            Arrays.stream(tree.leaves())
                .boxed()
                .max(
                    Comparator.comparingDouble(
                        leaf -> assignments[leaf][goodIndex].solutionValue()))
                .orElseThrow());
    return Allocation.of(instance, owners);
  }
}
