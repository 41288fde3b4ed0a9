package org.multifair.solver.internal.problem;

/// Tuning parameters: how effort is divided, and where a component is too large to try. They affect
/// speed only, never correctness. An effort of 1 takes about a second, a turn is one time slice of
/// a component, and a cell is a pair of a node and an item.
///
/// Each group names the benchmarks that tuned it; rerun them after a change.
public final class SolverParameters {
  // The portfolio: SolverBenchmark and NotionBenchmark.

  public static final double FIRST_TURN = 0.2;

  /// With this factor, all earlier turns together cost half as much as the last.
  public static final double TURN_GROWTH = 3;

  /// Repair cannot refute a problem, so without an exact engine it stops after a turn this long.
  public static final double MAX_REPAIR_TURN = 200;

  public static final double REPAIR_STEPS_PER_EFFORT = 60_000;

  /// Enough for most problems that MWRR does not solve.
  public static final double FIRST_REPAIR_EFFORT = 0.005;

  public static final double SECOND_REPAIR_EFFORT = 0.05;

  /// Goods are similar if no leaf values one at more than this multiple of another.
  public static final double MAX_SIMILAR_RATIO = 1.25;

  /// The cost of a repair step doubles at this mean number of siblings.
  public static final int SIBLINGS_PER_STEP = 50;

  /// It also doubles at this length of a leaf's denominator, and grows with its square.
  public static final int BITS_PER_STEP = 512;

  /// The relative cost of a repair step under a condition other than the paper's nine notions.
  public static final int GENERAL_STEP_COST = 3;

  /// Up to this many goods, short backtracking nearly always finishes sooner than more repair.
  public static final int VERY_FEW_GOODS = 10;

  /// Backtracking splits at most 2^goods bundles per node, which is practical up to this count.
  public static final int FEW_GOODS = 20;

  /// Above this many goods, even successful backtracking is slower than the first turn of repair.
  public static final int MANY_GOODS = 64;

  /// Up to this many distinct bundles and goods, backtracking memoizes every bundle.
  public static final int MAX_MEMOIZED_BUNDLES = 1000;

  public static final int MAX_MEMOIZED_GOODS = 256;

  /// With many goods, backtracking succeeds early or never, so it gets a small effort and share.
  public static final double SHORT_BACKTRACK_EFFORT = 0.03;

  public static final double BACKTRACK_SHARE = 0.1;

  /// Below this many cells, CP-SAT is the most likely to finish a proof, and has the larger share.
  public static final double FEW_CELLS = 2000;

  public static final double CPSAT_SHARE_SMALL = 4;
  public static final double CPSAT_SHARE_LARGE = 0.5;

  /// CP-SAT is delayed until a turn is long enough to load its model, up to a maximum.
  public static final double CELLS_LOADED_PER_EFFORT = 8000;

  public static final double MAX_CPSAT_DELAY = 20;

  /// Up to this many cells, a second engine can find its own proof, which is better than an audit.
  public static final double MAX_UNAUDITED_CELLS = 300;

  /// Lagrange multipliers converge with an effort proportional to the cells; more does not help.
  public static final double DUAL_CELLS_PER_EFFORT = 5000;

  /// The maximum cost of one iteration of the multiplier search, in comparisons times kinds.
  public static final double MAX_DUAL_ITERATION_COST = 4_000_000;

  /// The maximum of nodes times goods for size propagation.
  public static final long MAX_SIZE_TABLE_ENTRIES = 2_000_000;

  /// The step limit per node when size propagation runs without a search.
  public static final int STANDALONE_SIZE_STEPS = 300_000;

  /// In a confirmation, backtracking starts with this effort, and another engine gets a multiple.
  public static final double FIRST_CONFIRMATION_EFFORT = 1;

  public static final double CONFIRMATION_GROWTH = 4;
  public static final double OTHER_ENGINES_SHARE = 8;

  // Many copies: ScaleBenchmark.

  /// From this mean number of copies on, branch and cut also decides, if its tableau is this small.
  public static final int MANY_COPIES = 50;

  public static final long MAX_DECISION_LP_ENTRIES = 4_000_000;
  public static final double FIRST_BRANCH_EFFORT = 0.05;

  // The best α and welfare: OptimizationBenchmark.

  public static final double FIRST_OPTIMIZATION_TURN = 0.02;
  public static final double OPTIMIZATION_TURN_GROWTH = 1.4;

  /// Local search proves nothing, so without an exact engine it stops after a turn this long.
  public static final double MAX_LOCAL_SEARCH_TURN = 30;

  /// The effort after which branch and cut passes a rounded LP point to the neighbourhood search.
  public static final double BRANCH_SLICE = 0.05;

  /// In an optimization, the portfolio gets this fraction of a turn for each of its components.
  public static final double PORTFOLIO_SHARE = 0.25;

  /// Where branch and cut suits the problem, the portfolio starts only after this effort.
  public static final double MAX_PORTFOLIO_DELAY = 12;

  public static final double CELLS_ENCODED_PER_EFFORT = 4000;

  /// From this ratio of twins to leaves on, the portfolio is faster than branch and cut.
  public static final double MAX_TWIN_FRACTION = 0.25;

  /// The effort of one run of local search on α, up to [#MANY_GOODS] and above.
  public static final double SMALL_LOCAL_SEARCH_EFFORT = 0.04;

  public static final double LARGE_LOCAL_SEARCH_EFFORT = 0.2;

  /// About how often such a run raises its target α.
  public static final int TARGETS_PER_LOCAL_SEARCH = 20;

  /// With more goods and a cap on α, repair and multipliers converge sooner than branch and cut.
  public static final int MAX_GOODS_FOR_CAPPED_LP = 128;

  /// The number of α values that size propagation probes: at first, and once it has refuted one.
  public static final int FIRST_SIZE_PROBES = 3;

  public static final int MAX_SIZE_PROBES = 12;

  /// The maximum number of entries in an initial tableau, and of comparisons in its problem.
  public static final long MAX_LP_ENTRIES = 8_000_000;

  public static final int MAX_LP_COMPARISONS = 10_000;

  /// The step limit per node for size propagation, in the root subproblem and in later ones.
  public static final int ROOT_SIZE_STEPS = 20_000;

  public static final int LATER_SIZE_STEPS = 500;

  /// Size propagation runs in every subproblem while it prunes this fraction of a moving window.
  public static final double MIN_SIZE_PRUNE_RATE = 0.2;

  public static final int SIZE_RATE_WINDOW = 32;
  public static final int MAX_GOODS_FOR_SIZES = 300;

  /// From this many leaves times items on, column generation bounds welfare under limits sooner.
  public static final long MIN_COLUMN_GENERATION_PAIRS = 2000;

  /// The effort on welfare without fairness, before and after the search for the fair optimum.
  public static final double UNCONSTRAINED_FIRST_EFFORT = 0.3;

  public static final double UNCONSTRAINED_LAST_EFFORT = 10;

  /// The effort of making that allocation fair, per leaf and good, up to a total of 1.
  public static final double REPAIR_EFFORT_PER_PAIR = 1e-6;

  // Certificates: OptimizationBenchmark.

  public static final double FIRST_PROOF_TURN = 0.05;
  public static final double PROOF_TURN_GROWTH = 1.5;

  /// Where the LP relaxation suits the problem, the search without it gets this share of a turn.
  public static final double TOP_DOWN_SHARE = 0.1;

  /// The root LP cannot be suspended, so it waits until it overruns a turn by at most this factor.
  public static final double MAX_ROOT_LP_OVERRUN = 10;

  /// A certificate has no alternative to branch and cut, so its tableau may be larger.
  public static final long MAX_PROOF_LP_ENTRIES = 50_000_000;

  private SolverParameters() {}
}
