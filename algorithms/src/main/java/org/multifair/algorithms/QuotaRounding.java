package org.multifair.algorithms;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.multifair.model.CancellationToken;

/// Flow rounding by cycle cancelling: finds a picking sequence within quota whose value is at least
/// that of the fractional solution, which splits every turn among the children by weight. Flows are
/// integers, scaled so that one turn is `totalWeight`.
///
/// A child's fractions of the turns fill its *slots* in order, one turn per slot. The fractional
/// solution is thus a fractional matching of turns to slots, and any integral matching on the same
/// edges that covers the full slots is within quota.
///
/// Edges are added turn by turn, and the fractional ones form a forest. When an edge closes a
/// cycle, flow is pushed around it, in the direction that loses no value, until some edge is empty
/// or saturated. That preserves the total at every vertex. Finally all totals are integral, so no
/// vertex has exactly one fractional edge, and the forest is empty.
///
/// Unbranched paths are contracted, which leaves O(children) edges. The total cost is O(turns ×
/// children²) integer operations.
final class QuotaRounding {
  /// The value of giving `turn` to `child`. `turn` never decreases between calls.
  interface TurnValues {
    BigInteger getValue(int child, int turn);
  }

  private final BigInteger totalWeight;
  private final int[] sequence;
  private final CancellationToken cancellationToken;
  private final List<Edge> cycle = new ArrayList<>();

  private QuotaRounding(
      BigInteger totalWeight, int turnCount, CancellationToken cancellationToken) {
    this.totalWeight = totalWeight;
    this.sequence = new int[turnCount];
    this.cancellationToken = cancellationToken;
  }

  /// Returns the index of the child that picks at each turn.
  ///
  /// @param weights the children's weights: positive, and at least two
  static int[] computeSequence(
      BigInteger[] weights,
      int turnCount,
      TurnValues turnValues,
      CancellationToken cancellationToken) {
    BigInteger totalWeight = Arrays.stream(weights).reduce(BigInteger.ZERO, BigInteger::add);
    return new QuotaRounding(totalWeight, turnCount, cancellationToken)
        .roundFlow(weights, turnValues);
  }

  private int[] roundFlow(BigInteger[] weights, TurnValues turnValues) {
    Vertex[] slots = new Vertex[weights.length];
    Arrays.setAll(slots, _ -> new Vertex());
    BigInteger[] residuals = new BigInteger[weights.length];
    Arrays.fill(residuals, totalWeight);
    for (int turn = 0; turn < sequence.length; turn++) {
      Vertex source = new Vertex();
      for (int child = 0; child < weights.length; child++) {
        BigInteger gain = turnValues.getValue(child, turn);
        BigInteger flow = weights[child];
        if (flow.compareTo(residuals[child]) >= 0) {
          addEdge(
              source, slots[child], new Edge(residuals[child], gain, new Assignments(turn, child)));
          flow = flow.subtract(residuals[child]);
          slots[child].isComplete = true;
          slots[child] = new Vertex();
          residuals[child] = totalWeight;
        }
        if (flow.signum() > 0) {
          addEdge(source, slots[child], new Edge(flow, gain, new Assignments(turn, child)));
          residuals[child] = residuals[child].subtract(flow);
        }
      }
      source.isComplete = true;
    }
    // A child's last slot may stay empty, so a dummy source fills its residual capacity.
    Vertex dummySource = new Vertex();
    for (int child = 0; child < weights.length; child++) {
      if (!residuals[child].equals(totalWeight)) {
        addEdge(dummySource, slots[child], new Edge(residuals[child], BigInteger.ZERO, null));
      }
    }
    return sequence;
  }

  /// Adds the fractional `edge` from `source` to `slot`, and cancels any cycle that it closes.
  /// `source` must be a root of the forest, and remains one.
  private void addEdge(Vertex source, Vertex slot, Edge edge) {
    cancellationToken.throwIfCancelled();
    cycle.clear();
    cycle.add(edge);
    if (collectPathToRoot(slot).equals(source)) {
      pushFlowAroundCycle();
      cutIntegralEdgesAbove(slot);
      if (commitIfIntegral(edge)) {
        return;
      }
    }
    rerootAndLink(slot, source, edge);
  }

  /// Appends the contracted path from `start` to its root to `cycle`, and returns that root.
  private Vertex collectPathToRoot(Vertex start) {
    Vertex vertex = start;
    for (Edge parentEdge = vertex.parentEdge; parentEdge != null; parentEdge = vertex.parentEdge) {
      // Flow is conserved at a complete vertex with two fractional edges, so contract them.
      for (Edge next = parentEdge.head.parentEdge;
          next != null && parentEdge.head.isComplete && parentEdge.head.childCount == 1;
          next = parentEdge.head.parentEdge) {
        parentEdge.append(next);
      }
      cycle.add(parentEdge);
      vertex = parentEdge.head;
    }
    return vertex;
  }

  private void pushFlowAroundCycle() {
    BigInteger gain = BigInteger.ZERO;
    BigInteger minFlow = totalWeight;
    BigInteger maxFlow = BigInteger.ZERO;
    for (Edge edge : cycle) {
      gain = gain.add(edge.gain);
      minFlow = minFlow.min(edge.flow);
      maxFlow = maxFlow.max(edge.flow);
    }
    BigInteger delta = gain.signum() > 0 ? totalWeight.subtract(maxFlow) : minFlow.negate();
    for (Edge edge : cycle) {
      edge.flow = edge.flow.add(delta);
    }
  }

  /// Removes the empty and saturated edges on the path from `start` to its root.
  private void cutIntegralEdgesAbove(Vertex start) {
    Vertex vertex = start;
    for (Edge parentEdge = vertex.parentEdge; parentEdge != null; parentEdge = vertex.parentEdge) {
      if (commitIfIntegral(parentEdge)) {
        vertex.parentEdge = null;
        parentEdge.head.childCount--;
      }
      vertex = parentEdge.head;
    }
  }

  /// If `edge` is empty or saturated, writes its assignments to `sequence` and returns true.
  private boolean commitIfIntegral(Edge edge) {
    boolean isEmpty = edge.flow.signum() == 0;
    if (!isEmpty && !edge.flow.equals(totalWeight)) {
      return false;
    }
    for (Assignments entry = isEmpty ? edge.ifEmpty : edge.ifSaturated;
        entry != null;
        entry = entry.next) {
      sequence[entry.turn] = entry.child;
    }
    return true;
  }

  /// Makes `slot` the root of its tree, and links it as a child of `source` by `edge`.
  private void rerootAndLink(Vertex slot, Vertex source, Edge edge) {
    Vertex newParent = source;
    Vertex vertex = slot;
    for (Edge newEdge = edge; newEdge != null; ) {
      Edge oldEdge = vertex.parentEdge;
      newEdge.reverse(totalWeight);
      newEdge.head = newParent;
      newParent.childCount++;
      vertex.parentEdge = newEdge;
      if (oldEdge != null) {
        newParent = vertex;
        vertex = oldEdge.head;
        vertex.childCount--;
      }
      newEdge = oldEdge;
    }
  }

  /// A turn or a slot.
  private static final class Vertex {
    @Nullable Edge parentEdge;

    int childCount;

    /// Whether all its edges have been added, so that their flows sum to `totalWeight`.
    boolean isComplete;
  }

  /// An edge or a contracted path. From a turn to a slot, its flow is the slot's part of the turn.
  private static final class Edge {
    private static final Vertex UNLINKED = new Vertex();

    Vertex head = UNLINKED;
    BigInteger flow;

    /// The value added per unit of flow.
    BigInteger gain;

    @Nullable Assignments ifSaturated;
    @Nullable Assignments ifEmpty;

    Edge(BigInteger flow, BigInteger gain, @Nullable Assignments ifSaturated) {
      this.flow = flow;
      this.gain = gain;
      this.ifSaturated = ifSaturated;
    }

    void reverse(BigInteger totalWeight) {
      flow = totalWeight.subtract(flow);
      gain = gain.negate();
      Assignments previous = ifSaturated;
      ifSaturated = ifEmpty;
      ifEmpty = previous;
    }

    /// Contracts `next`, which follows this edge and has the same flow, into this edge.
    void append(Edge next) {
      head = next.head;
      gain = gain.add(next.gain);
      ifSaturated = Assignments.concatenate(ifSaturated, next.ifSaturated);
      ifEmpty = Assignments.concatenate(ifEmpty, next.ifEmpty);
    }
  }

  /// A linked list of assignments of a turn to a child.
  private static final class Assignments {
    final int turn;
    final int child;
    @Nullable Assignments next;
    Assignments last = this;

    Assignments(int turn, int child) {
      this.turn = turn;
      this.child = child;
    }

    static @Nullable Assignments concatenate(
        @Nullable Assignments first, @Nullable Assignments second) {
      if (first == null || second == null) {
        return first == null ? second : first;
      }
      first.last.next = second;
      first.last = second.last;
      return first;
    }
  }
}
