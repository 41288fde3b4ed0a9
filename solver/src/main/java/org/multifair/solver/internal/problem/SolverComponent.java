package org.multifair.solver.internal.problem;

/// The algorithm that found a solution or refuted a problem. Its id is the JSON value `engine`.
public enum SolverComponent {
  MWRR("mwrr"),
  QUOTA("quota"),
  WRR_QUOTA("wrr-quota"),
  WRR_OWN("wrr-own"),
  /// Local search.
  REPAIR("repair"),
  /// A maximum flow that assigns goods within the limits.
  FLOW("flow"),
  /// Pareto-improving trades.
  TRADES("trades"),
  /// A minimum cut, which shows that no complete allocation satisfies the limits.
  LIMITS("limits"),
  /// The Lagrangian bound on welfare under the limits.
  LIMIT_RELAXATION("room"),
  SIZE_PROPAGATION("sizes"),
  LAGRANGIAN("prices"),
  /// The sum of the encoding's rows, weighted by given Lagrange multipliers.
  MULTIPLIER_AUDIT("encoding"),
  BRANCH_AND_CUT("branch"),
  BACKTRACK("backtrack"),
  CPSAT("cpsat"),
  CHOCO("choco"),
  MIP("mip"),
  /// CP-SAT, after SCIP found nothing.
  MIP_CPSAT("mip+cpsat");

  private final String id;

  SolverComponent(String id) {
    this.id = id;
  }

  @Override
  public String toString() {
    return id;
  }
}
