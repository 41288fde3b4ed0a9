package org.multifair.solver;

/// A search method. Each is complete and exact for any condition, limits and rational numbers.
public enum Engine {
  /// A portfolio of MWRR, local search, propagation on bundle sizes, and exact searches.
  AUTO("auto"),
  /// OR-Tools' CP-SAT on the integer encoding.
  CPSAT("cpsat"),
  /// Choco on the same encoding.
  CHOCO("choco"),
  /// SCIP on the same encoding; CP-SAT repeats each of its floating-point refutations.
  MIP("mip"),
  /// A branch and bound in plain Java that shares nothing with the encoding.
  BACKTRACK("backtrack");

  private final String id;

  Engine(String id) {
    this.id = id;
  }

  /// Returns the name on the command line.
  @Override
  public String toString() {
    return id;
  }
}
