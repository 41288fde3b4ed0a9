package org.multifair.search.internal.cdcl;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/// The dual simplex method in floating point, on a backtrackable stack of inequalities. A pivot
/// takes O(n²) for n variables. At the current vertex, n inequalities or sign constraints are
/// tight.
///
/// Each decision level saves its vertex, so rounding errors accumulate along one branch only.
final class Simplex {
  /// A smaller violation or slope is treated as a rounding error.
  private static final double TOLERANCE = 1e-9;

  /// A smaller matrix entry is set to 0, so that rounding errors cannot spread.
  private static final double ZERO_TOLERANCE = 1e-13;

  /// A check that needs more pivots is assumed to be cycling.
  private static final int MAX_PIVOTS = 10_000;

  /// A smaller slope is probably a rounding error, and a pivot on it corrupts the whole matrix.
  private static final double MIN_PIVOT = 1e-6;

  private final int variableCount;
  private final TheoryLiteral[] signConstraints;

  /// The first [#depth] entries belong to lower levels; later ones are reused as buffers.
  private final List<Vertex> vertices = new ArrayList<>();

  /// The rate at which the last violated inequality's sum grows along each edge.
  private final double[] slopes;

  private TheoryLiteral[] stack = new TheoryLiteral[64];
  private int[] stackSizesByLevel = new int[64];
  private int[] depthsByLevel = new int[64];
  private Vertex vertex;
  private int stackSize;
  private int depth;
  private int level;

  /// The length of the stack prefix that is known to hold at the vertex.
  private int checkedCount;

  private static final class Vertex {
    /// For each edge, the inequality that stops being tight along it.
    final TheoryLiteral[] tight;

    /// Indexed by variable and edge. The last row is a cost, which prevents cycling.
    final double[][] edges;

    final double[] point;

    Vertex(TheoryLiteral[] signConstraints) {
      tight = signConstraints.clone();
      edges = new double[signConstraints.length + 1][signConstraints.length];
      point = new double[signConstraints.length + 1];
    }

    void copyFrom(Vertex other) {
      System.arraycopy(other.tight, 0, tight, 0, tight.length);
      System.arraycopy(other.point, 0, point, 0, point.length);
      for (int row = 0; row < edges.length; row++) {
        System.arraycopy(other.edges[row], 0, edges[row], 0, tight.length);
      }
    }
  }

  /// Inequalities whose weighted sum is infeasible in floating point.
  ///
  /// @param multipliers the positive weights, which apply to the rows' exact coefficients
  record InfeasibleRows(List<TheoryLiteral> rows, List<Double> multipliers) {}

  /// @param seed randomizes the cost vector, and thereby the pivot sequence
  Simplex(int variableCount, int seed) {
    this.variableCount = variableCount;
    slopes = new double[variableCount];
    signConstraints =
        IntStream.range(0, variableCount)
            .mapToObj(TheoryLiteral::ofSignConstraint)
            .toArray(TheoryLiteral[]::new);
    vertex = new Vertex(signConstraints);
    vertices.add(vertex);
    SplittableRandom random = new SplittableRandom(seed);
    for (int variable = 0; variable < variableCount; variable++) {
      vertex.edges[variable][variable] = 1;
      vertex.edges[variableCount][variable] = 1 + random.nextDouble();
    }
  }

  void add(TheoryLiteral inequality) {
    if (stackSize == stack.length) {
      stack = Arrays.copyOf(stack, 2 * stackSize);
    }
    stack[stackSize++] = inequality;
  }

  /// Opens a decision level. All inequalities on the stack must hold.
  void pushLevel() {
    if (level == stackSizesByLevel.length) {
      stackSizesByLevel = Arrays.copyOf(stackSizesByLevel, 2 * level);
      depthsByLevel = Arrays.copyOf(depthsByLevel, 2 * level);
    }
    stackSizesByLevel[level] = stackSize;
    depthsByLevel[level++] = depth;
  }

  void backtrackTo(int targetLevel) {
    level = targetLevel;
    stackSize = stackSizesByLevel[level];
    checkedCount = stackSize;
    depth = depthsByLevel[level];
    vertex = vertices.get(depth);
  }

  List<TheoryLiteral> getTightRows() {
    return List.of(vertex.tight);
  }

  boolean isSatisfied(TheoryLiteral inequality) {
    return computeViolation(inequality) <= TOLERANCE;
  }

  private double computeViolation(TheoryLiteral inequality) {
    double violation = inequality.lowerBound;
    for (int term = 0; term < inequality.variables.length; term++) {
      violation -= inequality.normalized[term] * vertex.point[inequality.variables[term]];
    }
    return violation;
  }

  /// Pivots to a vertex that satisfies all inequalities and returns null, or returns a conflict.
  ///
  /// @throws RoundingException if the method cycles
  @Nullable InfeasibleRows check() {
    for (int pivot = 0; pivot < MAX_PIVOTS; pivot++) {
      TheoryLiteral worst = findMostViolated();
      if (worst == null) {
        checkedCount = stackSize;
        return null;
      }
      int edge = selectEdge(worst);
      if (edge < 0) {
        return explainInfeasibility(worst);
      }
      pivot(worst, edge);
    }
    throw new RoundingException();
  }

  private @Nullable TheoryLiteral findMostViolated() {
    TheoryLiteral worst = null;
    double maxViolation = TOLERANCE * (1 + vertex.point[variableCount] / variableCount);
    for (int variable = 0; variable < variableCount; variable++) {
      if (-vertex.point[variable] > maxViolation) {
        maxViolation = -vertex.point[variable];
        worst = signConstraints[variable];
      }
    }
    for (int index = checkedCount; index < stackSize; index++) {
      double violation = computeViolation(stack[index]);
      if (violation > maxViolation) {
        maxViolation = violation;
        worst = stack[index];
      }
    }
    return worst;
  }

  /// Returns the cheapest edge along which the violation falls (the ratio test), or -1.
  private int selectEdge(TheoryLiteral violated) {
    Arrays.fill(slopes, 0);
    for (int term = 0; term < violated.variables.length; term++) {
      addScaled(slopes, violated.normalized[term], vertex.edges[violated.variables[term]]);
    }
    double[] costs = vertex.edges[variableCount];
    int cheapest = -1;
    for (int edge = 0; edge < variableCount; edge++) {
      if (Math.abs(slopes[edge]) < TOLERANCE) {
        slopes[edge] = 0;
      } else if (slopes[edge] > MIN_PIVOT
          && (cheapest < 0 || costs[edge] * slopes[cheapest] < costs[cheapest] * slopes[edge])) {
        cheapest = edge;
      }
    }
    return cheapest;
  }

  private static void addScaled(double[] sum, double factor, double[] row) {
    for (int index = 0; index < sum.length; index++) {
      sum[index] += factor * row[index];
    }
  }

  private void pivot(TheoryLiteral violated, int edge) {
    if (level > 0 && depth == depthsByLevel[level - 1]) {
      if (++depth == vertices.size()) {
        vertices.add(new Vertex(signConstraints));
      }
      vertices.get(depth).copyFrom(vertex);
      vertex = vertices.get(depth);
    }
    double violation = computeViolation(violated);
    for (int row = 0; row <= variableCount; row++) {
      double[] edgeRow = vertex.edges[row];
      double rate = Math.abs(edgeRow[edge]) > ZERO_TOLERANCE ? edgeRow[edge] / slopes[edge] : 0;
      if (rate != 0) {
        vertex.point[row] += rate * violation;
        addScaled(edgeRow, -rate, slopes);
      }
      edgeRow[edge] = rate;
    }
    vertex.tight[edge] = violated;
    checkedCount = 0;
  }

  private InfeasibleRows explainInfeasibility(TheoryLiteral violated) {
    InfeasibleRows conflict = new InfeasibleRows(new ArrayList<>(), new ArrayList<>());
    for (int edge = 0; edge <= variableCount; edge++) {
      if (edge == variableCount || slopes[edge] < 0) {
        TheoryLiteral row = edge == variableCount ? violated : vertex.tight[edge];
        conflict.rows().add(row);
        conflict.multipliers().add((edge == variableCount ? 1 : -slopes[edge]) / row.norm);
      }
    }
    return conflict;
  }
}
