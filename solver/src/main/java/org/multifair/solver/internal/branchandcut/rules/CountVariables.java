package org.multifair.solver.internal.branchandcut.rules;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.multifair.model.Allocation;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.EffortMeter;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.TwinSubtrees;

/// Indexes the variables of branch and cut: each holder's count of each kind, and its bundle size.
///
/// A holder is a node, or the pool of unallocated goods. The first holders are the owners: the
/// leaves in order, then that pool if allocations may be partial. The inner nodes follow, each
/// after its children. The owners' counts by kind are the LP's columns; every other variable is a
/// sum of them.
public final class CountVariables {
  /// The feasibility tolerance for a variable in floating point.
  public static final double TOLERANCE = 1e-9;

  /// Counts the work of all propagators and searches on these variables.
  public final EffortMeter meter;

  public final Instance instance;
  public final Hierarchy tree;
  public final KindTable kinds;

  /// The number of kinds. As a kind index, it denotes the bundle size.
  public final int kindCount;

  public final int ownerCount;
  public final int holderCount;
  public final int root;

  /// This array and the next three are indexed by holder.
  public final int[][] children;

  public final int[] parents;
  public final int[] firstOwner;
  public final int[] endOwner;

  final boolean isPartial;

  /// By node, an id that twins share; empty if the problem may distinguish twins.
  private final int[] shapeIds;

  private final int[] holderByNode;
  private final int[] nodeByHolder;

  /// Creates the variables for all problems that differ from `problem` only in α and threshold.
  public CountVariables(DecisionProblem problem, Budget budget) {
    if (!supports(problem)) {
      throw new IllegalArgumentException(
          "problem.partial() needs at least 2 nodes, but the tree has 1");
    }
    instance = problem.instance();
    kinds = new KindTable(instance, budget);
    meter = EffortMeter.of(budget.withEffort(Double.POSITIVE_INFINITY));
    isPartial = problem.partial();
    boolean symmetric = problem.pairs() == null && problem.condition().isSymmetric();
    shapeIds = symmetric ? TwinSubtrees.computeShapeIds(instance) : new int[0];
    tree = instance.hierarchy();
    kindCount = kinds.size();
    ownerCount = tree.leafCount() + (isPartial ? 1 : 0);
    holderCount = tree.size() + (isPartial ? 1 : 0);
    root = holderCount - 1;
    children = new int[holderCount][0];
    parents = new int[holderCount];
    Arrays.fill(parents, root);
    firstOwner = IntStream.range(0, holderCount).toArray();
    endOwner = IntStream.rangeClosed(1, holderCount).toArray();
    holderByNode = new int[tree.size()];
    nodeByHolder = new int[holderCount];
    Arrays.fill(nodeByHolder, Allocation.NOBODY);
    int nextInner = ownerCount;
    for (int node = tree.size() - 1; node >= 0; node--) {
      int holder = tree.isLeaf(node) ? tree.leafIndex(node) : nextInner++;
      holderByNode[node] = holder;
      nodeByHolder[holder] = node;
      firstOwner[holder] = tree.leafIndex(node);
      endOwner[holder] = holder == root ? ownerCount : firstOwner[holder] + tree.leafCount(node);
      IntStream childHolders = Arrays.stream(tree.children(node)).map(child -> holderByNode[child]);
      children[holder] =
          (holder == root && isPartial
                  ? IntStream.concat(childHolders, IntStream.of(ownerCount - 1))
                  : childHolders)
              .toArray();
      Arrays.stream(children[holder]).forEach(child -> parents[child] = holder);
    }
  }

  /// Returns false for a partial allocation on a single node, whose counts would include the pool.
  public static boolean supports(DecisionProblem problem) {
    return !problem.partial() || problem.getTree().size() > 1;
  }

  /// Returns the holder of `node`, which may be [Allocation#NOBODY].
  public int getHolder(int node) {
    return node == Allocation.NOBODY ? ownerCount - 1 : holderByNode[node];
  }

  /// Returns the holder whose bundle `goods` exclude, or [LinearTerm#NONE].
  int getExcludedHolder(Goods goods) {
    return goods instanceof Goods.Estimated(_, _, _, var except) && except.isPresent()
        ? getHolder(except.getAsInt())
        : LinearTerm.NONE;
  }

  boolean isInSubtree(int owner, int holder) {
    return firstOwner[holder] <= owner && owner < endOwner[holder];
  }

  /// Returns the siblings of `node` whose subtrees equal its own, including the order of children.
  public int[] findTwins(int node) {
    if (shapeIds.length == 0 || node <= Hierarchy.ROOT) {
      return new int[0];
    }
    return Arrays.stream(tree.siblings(node))
        .filter(
            twin -> Arrays.equals(shapeIds, node, tree.end(node), shapeIds, twin, tree.end(twin)))
        .toArray();
  }

  /// Returns the node of `holder`, or [Allocation#NOBODY].
  public int getNode(int holder) {
    return nodeByHolder[holder];
  }

  /// Returns the variable for the count of a kind at `holder`, or for its size if `kindIndex` is
  /// `kindCount`.
  public int indexOf(int holder, int kindIndex) {
    return holder * (kindCount + 1) + kindIndex;
  }

  /// Returns the variable of `count`, which must be of one kind or of a whole bundle.
  public int indexOf(Step.GoodCount count) {
    return indexOf(getHolder(count.node()), count.isSize() ? kindCount : count.kinds()[0]);
  }

  public Step.GoodCount toGoodCount(int variable) {
    int kindIndex = kindOf(variable);
    return new Step.GoodCount(
        getNode(holderOf(variable)), kindIndex == kindCount ? new int[0] : new int[] {kindIndex});
  }

  /// Returns the variable for the bundle size of `holder`.
  public int sizeIndexOf(int holder) {
    return indexOf(holder, kindCount);
  }

  public int holderOf(int variable) {
    return variable / (kindCount + 1);
  }

  public int kindOf(int variable) {
    return variable % (kindCount + 1);
  }

  public int getVariableCount() {
    return indexOf(holderCount, 0);
  }

  /// Returns the exclusive upper end of the columns' indices.
  public int getColumnEnd() {
    return indexOf(ownerCount, 0);
  }

  /// Computes every other variable of `point` from its columns.
  public void fillSums(double[] point) {
    Arrays.fill(point, getColumnEnd(), getVariableCount(), 0);
    for (int owner = 0; owner < ownerCount; owner++) {
      double size = 0;
      for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
        double count = point[indexOf(owner, kindIndex)];
        if (count != 0) {
          size += count;
          for (int holder = owner; holder != root; ) {
            holder = parents[holder];
            point[indexOf(holder, kindIndex)] += count;
          }
        }
      }
      point[sizeIndexOf(owner)] = size;
    }
    for (int holder = 0; holder < root; holder++) {
      point[sizeIndexOf(parents[holder])] += point[sizeIndexOf(holder)];
    }
  }

  /// Returns the allocation with the columns of `point`; any remaining goods are unallocated.
  public Allocation toAllocation(int[] point) {
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    for (int kindIndex = 0; kindIndex < kindCount; kindIndex++) {
      int[] goods = kinds.getGoods(kindIndex);
      int assigned = 0;
      for (int owner = 0; owner < ownerCount; owner++) {
        for (int copy = 0;
            copy < point[indexOf(owner, kindIndex)] && assigned < goods.length;
            copy++) {
          owners[goods[assigned++]] = nodeByHolder[owner];
        }
      }
    }
    return Allocation.of(instance, owners);
  }
}
