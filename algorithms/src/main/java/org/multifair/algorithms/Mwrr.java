package org.multifair.algorithms;

import java.util.Arrays;
import java.util.Collections;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// Multilevel Weighted Round Robin (the paper's Algorithm 1).
///
/// Each pick descends from the root to the child with the fewest picks per weight. On a tie, if all
/// the node's children are leaves, the tied leaf that values its best remaining item most goes
/// first; any other tie goes to the lowest index. The leaf takes its best remaining item, the
/// lowest index on a tie.
///
/// The result is complete and `M[pess]-WEF1` on every instance (Theorem 4), and M-WEF1 under
/// root-child-common valuations (Theorem 3). It takes O(items × nodes) steps while each leaf's
/// utilities, over their common denominator, fit in 63 bits; otherwise a leaf may have to sort
/// them. Each further copy of an item adds only O(depth × log(siblings)) steps.
///
/// For chores, the picking sequence is computed with every tie to the lowest index, and played in
/// reverse. Each leaf takes its cheapest remaining chore. The result is `M[pess]-WEF1`; see
/// docs/results.md.
///
/// Under limits a leaf picks among the items that the upper bounds allow, and is skipped if there
/// is none. The guarantees then do not hold, the result may be partial, and a node may violate a
/// lower bound.
public final class Mwrr {
  /// One pick: node `leaf` took the good with index `item`.
  public record Pick(int leaf, int item) {}

  /// The nodes and items visited between polls of the token: a few milliseconds of work.
  private static final long WORK_PER_POLL = 1_000_000;

  private Mwrr() {}

  /// Runs MWRR on `instance`, without a trace or cancellation.
  public static Allocation allocate(Instance instance) {
    return allocate(instance, _ -> {});
  }

  /// Returns the allocation, partial if `cancellationToken` is cancelled. The token is polled only
  /// every few milliseconds of counted work, so a small instance always finishes.
  public static Allocation allocate(Instance instance, CancellationToken cancellationToken) {
    return allocate(instance, _ -> {}, cancellationToken);
  }

  /// Allocates, and passes each pick to `trace` as it is made.
  public static Allocation allocate(Instance instance, Consumer<Pick> trace) {
    return allocate(instance, trace, CancellationToken.NONE);
  }

  /// Allocates until `cancellationToken` is cancelled, and passes each pick to `trace`.
  public static Allocation allocate(
      Instance instance, Consumer<Pick> trace, CancellationToken cancellationToken) {
    if (instance.direction() == Direction.CHORES) {
      return allocateChores(instance, trace, cancellationToken);
    }
    BestItemTracker bestItems = new BestItemTracker(instance);
    PickScheduler scheduler = new PickScheduler(instance, bestItems);
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    long nextPollWork = WORK_PER_POLL;
    for (int pickIndex = 0; pickIndex < owners.length; pickIndex++) {
      long work = scheduler.getWork() + bestItems.getWork();
      if (work >= nextPollWork) {
        if (cancellationToken.isCancelled()) {
          break;
        }
        nextPollWork = work + WORK_PER_POLL;
      }
      int leaf = scheduler.selectNextLeaf();
      if (leaf == Allocation.NOBODY) {
        break;
      }
      int goodIndex = bestItems.takeBestGood(leaf);
      owners[goodIndex] = leaf;
      trace.accept(new Pick(leaf, goodIndex));
    }
    return Allocation.of(instance, owners);
  }

  private static Allocation allocateChores(
      Instance instance, Consumer<Pick> trace, CancellationToken cancellationToken) {
    int[] sequence = computeSequence(instance, cancellationToken);
    BestItemTracker cheapestItems = new BestItemTracker(instance);
    int[] owners = new int[instance.itemCount()];
    Arrays.fill(owners, Allocation.NOBODY);
    CancellationToken token =
        cancellationToken.ignoringFirstPolls(Algorithm.countUninterruptedPolls(instance));
    for (int turn = sequence.length - 1; turn >= 0 && !token.isCancelled(); turn--) {
      if (cheapestItems.canPick(sequence[turn])) {
        int goodIndex = cheapestItems.takeBestGood(sequence[turn]);
        owners[goodIndex] = sequence[turn];
        trace.accept(new Pick(sequence[turn], goodIndex));
      }
    }
    return Allocation.of(instance, owners);
  }

  /// Returns the leaves in the order in which they would pick identical goods, within the
  /// capacities.
  private static int[] computeSequence(Instance instance, CancellationToken cancellationToken) {
    IntStream.Builder sequence = IntStream.builder();
    if (instance.itemCount() > 0) {
      Hierarchy tree = instance.hierarchy();
      Instance identicalGoods =
          Instance.of(tree, Collections.nCopies(tree.leafCount(), Valuation.of(1)))
              .withCopies(instance.itemCount())
              .withLimits(
                  instance.limits().stream().filter(limit -> limit.items() == null).toList());
      allocate(identicalGoods, pick -> sequence.add(pick.leaf()), cancellationToken);
    }
    return sequence.build().toArray();
  }
}
