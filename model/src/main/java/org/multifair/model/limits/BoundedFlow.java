package org.multifair.model.limits;

import java.util.Arrays;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;

/// Finds a feasible integer flow with vertex supplies and lower and upper arc bounds, by Dinic's
/// blocking flows (1970), in O(vertices² × arcs) time.
///
/// It clamps any initial flow to the bounds, and routes the resulting excesses to the deficits. If
/// that fails, the vertices reachable from an excess violate Hoffman's circulation condition, which
/// proves infeasibility.
final class BoundedFlow {
  private static final int STEPS_PER_CANCELLATION_CHECK = 1 << 16;
  private static final int UNREACHED = -1;

  private final CancellationToken cancellationToken;
  private long stepCount;

  private int vertexCount;
  private long[] supplies = new long[16];

  private int arcCount;

  /// The head of each residual edge. Edge 2a follows arc a, and edge 2a + 1 is its reverse.
  private int[] heads;

  private int[] lowerBounds;
  private int[] upperBounds;
  private int[] flows;

  /// The residual edges sorted by tail; those of a vertex begin at its entry in [#edgeStarts].
  private int[] outgoingEdges = {};

  private int[] edgeStarts = {};
  private int[] levels = {};
  private long[] excesses = {};
  private boolean usesLowerBounds;

  BoundedFlow(int expectedArcs, CancellationToken cancellationToken) {
    this.cancellationToken = cancellationToken;
    heads = new int[2 * expectedArcs];
    lowerBounds = new int[expectedArcs];
    upperBounds = new int[expectedArcs];
    flows = new int[expectedArcs];
  }

  /// Adds a vertex whose outflow must exceed its inflow by `supply`, and returns its index.
  int addVertex(long supply) {
    supplies = vertexCount == supplies.length ? Arrays.copyOf(supplies, 2 * vertexCount) : supplies;
    supplies[vertexCount] = supply;
    return vertexCount++;
  }

  /// Adds an arc with the bounds 0 and `upper`, and returns its index.
  int addArc(int tail, int head, int upper) {
    if (arcCount == lowerBounds.length) {
      int size = arcCount + arcCount / 2 + 1;
      heads = Arrays.copyOf(heads, 2 * size);
      lowerBounds = Arrays.copyOf(lowerBounds, size);
      upperBounds = Arrays.copyOf(upperBounds, size);
      flows = Arrays.copyOf(flows, size);
    }
    heads[2 * arcCount] = head;
    heads[2 * arcCount + 1] = tail;
    upperBounds[arcCount] = upper;
    return arcCount++;
  }

  void tightenBounds(int arc, int lower, int upper) {
    lowerBounds[arc] = Math.max(lowerBounds[arc], lower);
    upperBounds[arc] = Math.min(upperBounds[arc], upper);
  }

  void addFlow(int arc, int amount) {
    flows[arc] += amount;
  }

  int getTail(int arc) {
    return heads[2 * arc + 1];
  }

  int getHead(int arc) {
    return heads[2 * arc];
  }

  int getLowerBound(int arc) {
    return lowerBounds[arc];
  }

  int getUpperBound(int arc) {
    return upperBounds[arc];
  }

  int getFlow(int arc) {
    return flows[arc];
  }

  /// Returns whether a flow within the upper bounds exists, and stores it on the arcs. With
  /// `withLowerBounds` it must meet those too, and none may exceed its upper bound.
  boolean findFeasibleFlow(boolean withLowerBounds) {
    usesLowerBounds = withLowerBounds;
    if (edgeStarts.length == 0) {
      buildAdjacency();
    }
    excesses = Arrays.copyOf(supplies, vertexCount);
    for (int arc = 0; arc < arcCount; arc++) {
      flows[arc] = Math.max(getActiveLowerBound(arc), Math.min(flows[arc], upperBounds[arc]));
      excesses[getTail(arc)] -= flows[arc];
      excesses[getHead(arc)] += flows[arc];
    }
    int[] path = new int[vertexCount];
    while (buildLevelGraph()) {
      int[] currentEdges = edgeStarts.clone();
      for (int vertex = 0; vertex < vertexCount; vertex++) {
        pushExcess(vertex, currentEdges, path);
      }
    }
    return Arrays.stream(excesses).allMatch(excess -> excess == 0);
  }

  /// Returns whether `vertex` is on the excess side of the cut, after [#findFeasibleFlow] failed.
  boolean isInCut(int vertex) {
    return levels[vertex] != UNREACHED;
  }

  /// Returns by how much the cut's required inflow exceeds its outgoing capacity, after
  /// [#findFeasibleFlow] failed. It uses only the bounds, so the proof is independent of the
  /// search.
  long computeCutViolation() {
    long violation = 0;
    for (int vertex = 0; vertex < vertexCount; vertex++) {
      violation += isInCut(vertex) ? supplies[vertex] : 0;
    }
    for (int arc = 0; arc < arcCount; arc++) {
      if (isInCut(getTail(arc)) != isInCut(getHead(arc))) {
        violation += isInCut(getHead(arc)) ? getActiveLowerBound(arc) : -upperBounds[arc];
      }
    }
    if (violation <= 0) {
      throw new DefectException("the cut violation must be positive, but was " + violation);
    }
    return violation;
  }

  private int getActiveLowerBound(int arc) {
    return usesLowerBounds ? lowerBounds[arc] : 0;
  }

  private int getResidualCapacity(int edge) {
    int arc = edge / 2;
    return edge % 2 == 0 ? upperBounds[arc] - flows[arc] : flows[arc] - getActiveLowerBound(arc);
  }

  private int getEdgeTail(int edge) {
    return heads[edge ^ 1];
  }

  private void buildAdjacency() {
    edgeStarts = new int[vertexCount + 1];
    for (int edge = 0; edge < 2 * arcCount; edge++) {
      edgeStarts[getEdgeTail(edge)]++;
    }
    for (int vertex = 0; vertex < vertexCount; vertex++) {
      edgeStarts[vertex + 1] += edgeStarts[vertex];
    }
    outgoingEdges = new int[2 * arcCount];
    for (int edge = 2 * arcCount - 1; edge >= 0; edge--) {
      pollCancellation();
      outgoingEdges[--edgeStarts[getEdgeTail(edge)]] = edge;
    }
  }

  /// Searches breadth first from all excess vertices, and returns whether it reaches a deficit.
  private boolean buildLevelGraph() {
    levels = new int[vertexCount];
    int[] queue = new int[vertexCount];
    int size = 0;
    for (int vertex = 0; vertex < vertexCount; vertex++) {
      levels[vertex] = excesses[vertex] > 0 ? 0 : UNREACHED;
      if (excesses[vertex] > 0) {
        queue[size++] = vertex;
      }
    }
    boolean reachesDeficit = false;
    for (int front = 0; front < size; front++) {
      int vertex = queue[front];
      reachesDeficit |= excesses[vertex] < 0;
      for (int i = edgeStarts[vertex]; i < edgeStarts[vertex + 1]; i++) {
        pollCancellation();
        int head = heads[outgoingEdges[i]];
        if (levels[head] == UNREACHED && getResidualCapacity(outgoingEdges[i]) > 0) {
          levels[head] = levels[vertex] + 1;
          queue[size++] = head;
        }
      }
    }
    return reachesDeficit;
  }

  /// Routes the excess of `source` through the level graph. Iterative, since paths may be long.
  private void pushExcess(int source, int[] currentEdges, int[] path) {
    int length = 0;
    int vertex = source;
    while (excesses[source] > 0) {
      pollCancellation();
      if (excesses[vertex] < 0) {
        augmentPath(source, vertex, path, length);
        length = 0;
        vertex = source;
      } else if (currentEdges[vertex] < edgeStarts[vertex + 1]) {
        int edge = outgoingEdges[currentEdges[vertex]];
        if (levels[heads[edge]] == levels[vertex] + 1 && getResidualCapacity(edge) > 0) {
          path[length++] = edge;
          vertex = heads[edge];
        } else {
          currentEdges[vertex]++;
        }
      } else if (length == 0) {
        return;
      } else {
        vertex = getEdgeTail(path[--length]);
        currentEdges[vertex]++;
      }
    }
  }

  private void augmentPath(int source, int sink, int[] path, int length) {
    int amount = (int) Math.min(Integer.MAX_VALUE, Math.min(excesses[source], -excesses[sink]));
    for (int i = 0; i < length; i++) {
      amount = Math.min(amount, getResidualCapacity(path[i]));
    }
    for (int i = 0; i < length; i++) {
      flows[path[i] / 2] += path[i] % 2 == 0 ? amount : -amount;
    }
    excesses[source] -= amount;
    excesses[sink] += amount;
  }

  private void pollCancellation() {
    if (++stepCount % STEPS_PER_CANCELLATION_CHECK == 0) {
      cancellationToken.throwIfCancelled();
    }
  }
}
