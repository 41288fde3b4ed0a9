package org.multifair.algorithms.localsearch;

import static org.multifair.algorithms.localsearch.Exchange.NO_ITEM;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Allocation;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.limits.DistinctItems;
import org.multifair.model.limits.LimitTracker;

/// A mutable allocation stored as copy counts: each node's distinct items, unordered, and each
/// item's owners. An owner is a leaf, or the root for unallocated copies; a node holds what its
/// subtree owns.
final class MutableAllocation {
  final DistinctItems distinctItems;

  private final Instance instance;
  private final LimitTracker limitTracker;
  private final Hierarchy tree;

  /// Per node, the items of which it holds a copy.
  private final int[][] heldItems;

  private final int[] itemCounts;

  private final int[] goodCounts;

  /// Per node and item; null if no item has two copies, since `owners` then determines it.
  private final int @Nullable [][] copyCounts;

  /// Per item, its owners in ascending order, so that those under a node are contiguous.
  private final int[][] owners;

  private final int[] ownerCounts;
  private final int[] unallocatedCounts;

  MutableAllocation(Allocation start) {
    instance = start.instance();
    distinctItems = new DistinctItems(instance);
    limitTracker = LimitTracker.of(start);
    tree = instance.hierarchy();
    heldItems = new int[tree.size()][0];
    itemCounts = new int[tree.size()];
    goodCounts = new int[tree.size()];
    copyCounts =
        distinctItems.hasCopies() ? new int[tree.size()][distinctItems.getItemCount()] : null;
    owners = new int[distinctItems.getItemCount()][1];
    ownerCounts = new int[distinctItems.getItemCount()];
    unallocatedCounts = new int[distinctItems.getItemCount()];
    int[] copiesByOwner = new int[tree.size()];
    for (int itemIndex = 0; itemIndex < distinctItems.getItemCount(); itemIndex++) {
      int firstGoodIndex = distinctItems.getFirstGood(itemIndex);
      int end = firstGoodIndex + distinctItems.getCopyCount(itemIndex);
      for (int goodIndex = firstGoodIndex; goodIndex < end; goodIndex++) {
        copiesByOwner[Math.max(start.owner(goodIndex), Hierarchy.ROOT)]++;
      }
      for (int goodIndex = firstGoodIndex; goodIndex < end; goodIndex++) {
        int owner = Math.max(start.owner(goodIndex), Hierarchy.ROOT);
        if (copiesByOwner[owner] > 0) {
          addOwner(owner, itemIndex, copiesByOwner[owner]);
          for (int node = owner; node >= 0; node = tree.parent(node)) {
            addToBundle(node, itemIndex, copiesByOwner[owner]);
          }
          copiesByOwner[owner] = 0;
        }
      }
    }
  }

  Instance getInstance() {
    return instance;
  }

  /// Copies the current counts, and returns a supplier that builds the [Allocation] on demand.
  Supplier<Allocation> takeSnapshot() {
    int[] ownerRuns = new int[2 * Arrays.stream(ownerCounts).sum()];
    int size = 0;
    for (int itemIndex = 0; itemIndex < owners.length; itemIndex++) {
      for (int position = 0; position < ownerCounts[itemIndex]; position++) {
        ownerRuns[size++] = toLeafOrNobody(owners[itemIndex][position]);
        ownerRuns[size++] = getOwnedCopyCount(owners[itemIndex][position], itemIndex);
      }
    }
    return () -> {
      int[] goodOwners = new int[instance.itemCount()];
      int goodIndex = 0;
      for (int position = 0; position < ownerRuns.length; position += 2) {
        Arrays.fill(
            goodOwners, goodIndex, goodIndex + ownerRuns[position + 1], ownerRuns[position]);
        goodIndex += ownerRuns[position + 1];
      }
      return Allocation.of(instance, goodOwners);
    };
  }

  private int toLeafOrNobody(int owner) {
    return tree.isLeaf(owner) ? owner : Allocation.NOBODY;
  }

  /// Returns the number of distinct items that `node` holds.
  int getItemCount(int node) {
    return itemCounts[node];
  }

  /// Returns the item index at `position`, below [#getItemCount], in the bundle of `node`.
  int getItem(int node, int position) {
    return heldItems[node][position];
  }

  /// Returns the internal array, read-only; its first [#getItemCount] entries are valid.
  int[] getItems(int node) {
    return heldItems[node];
  }

  int getGoodCount(int node) {
    return goodCounts[node];
  }

  /// Returns the number of copies of `itemIndex` that `node` holds. The root holds all of them.
  int getCopyCount(int node, int itemIndex) {
    if (copyCounts == null) {
      return tree.contains(node, owners[itemIndex][0]) ? 1 : 0;
    }
    return copyCounts[node][itemIndex];
  }

  /// Returns [#getCopyCount] faster, given that `node` holds at least one copy.
  int getHeldCopyCount(int node, int itemIndex) {
    return copyCounts == null ? 1 : copyCounts[node][itemIndex];
  }

  /// Returns the number of copies that a leaf owns or, for the root, that are unallocated.
  int getOwnedCopyCount(int owner, int itemIndex) {
    return tree.isLeaf(owner) ? getCopyCount(owner, itemIndex) : unallocatedCounts[itemIndex];
  }

  /// Returns the owner of `itemIndex` at `position`, below [#getOwnerCount], in preorder.
  int getOwner(int itemIndex, int position) {
    return owners[itemIndex][position];
  }

  /// Returns the number of owners of `itemIndex` that precede `node` in preorder.
  int countOwnersBefore(int node, int itemIndex) {
    int searchResult = Arrays.binarySearch(owners[itemIndex], 0, ownerCounts[itemIndex], node);
    return searchResult < 0 ? -searchResult - 1 : searchResult;
  }

  int getOwnerCount(int itemIndex) {
    return ownerCounts[itemIndex];
  }

  /// Returns a random owner of `itemIndex` under `node`, which must hold it. Does not draw from
  /// `random` if the item has only one owner.
  int sampleOwner(int node, int itemIndex, SplittableRandom random) {
    if (ownerCounts[itemIndex] == 1) {
      return owners[itemIndex][0];
    }
    return owners[itemIndex][
        random.nextInt(
            countOwnersBefore(node, itemIndex), countOwnersBefore(tree.end(node), itemIndex))];
  }

  /// Returns the largest multiple of `exchange` for which both sides own enough copies.
  int getMaxFactor(Exchange exchange) {
    int maxFactor = getOwnedCopyCount(exchange.giver(), exchange.item()) / exchange.copies();
    return exchange.returnItem() == NO_ITEM
        ? maxFactor
        : Math.min(
            maxFactor,
            getOwnedCopyCount(exchange.taker(), exchange.returnItem()) / exchange.returnCopies());
  }

  /// Returns whether `exchange` changes the allocation and satisfies the limits.
  boolean isValidMove(Exchange exchange) {
    return exchange.giver() != exchange.taker()
        && exchange.item() != exchange.returnItem()
        && limitTracker.canExchange(
            toLeafOrNobody(exchange.giver()),
            toLeafOrNobody(exchange.taker()),
            distinctItems.getFirstGood(exchange.item()),
            exchange.copies(),
            distinctItems.getFirstGood(
                exchange.returnItem() == NO_ITEM ? exchange.item() : exchange.returnItem()),
            exchange.returnCopies());
  }

  void applyExchange(Exchange exchange) {
    transferCopies(exchange.giver(), exchange.taker(), exchange.item(), exchange.copies());
    if (exchange.returnItem() != NO_ITEM) {
      transferCopies(
          exchange.taker(), exchange.giver(), exchange.returnItem(), exchange.returnCopies());
    }
  }

  private void transferCopies(int giver, int taker, int itemIndex, int copies) {
    limitTracker.addCopies(toLeafOrNobody(giver), distinctItems.getFirstGood(itemIndex), -copies);
    limitTracker.addCopies(toLeafOrNobody(taker), distinctItems.getFirstGood(itemIndex), copies);
    if (copyCounts == null && tree.isLeaf(giver) && tree.isLeaf(taker)) {
      owners[itemIndex][0] = taker;
    } else {
      removeOwner(giver, itemIndex, copies);
      addOwner(taker, itemIndex, copies);
    }
    for (int node = giver; !tree.contains(node, taker); node = tree.parent(node)) {
      removeFromBundle(node, itemIndex, copies);
    }
    for (int node = taker; !tree.contains(node, giver); node = tree.parent(node)) {
      addToBundle(node, itemIndex, copies);
    }
  }

  /// Records `owner` as an owner of `itemIndex`, unless it is one. At the root, counts `copies` as
  /// unallocated.
  private void addOwner(int owner, int itemIndex, int copies) {
    unallocatedCounts[itemIndex] += tree.isLeaf(owner) ? 0 : copies;
    int position = countOwnersBefore(owner, itemIndex);
    int size = ownerCounts[itemIndex];
    if (position == size || owners[itemIndex][position] != owner) {
      if (size == owners[itemIndex].length) {
        owners[itemIndex] = Arrays.copyOf(owners[itemIndex], 2 * size);
      }
      System.arraycopy(
          owners[itemIndex], position, owners[itemIndex], position + 1, size - position);
      owners[itemIndex][position] = owner;
      ownerCounts[itemIndex]++;
    }
  }

  /// Removes `owner` from the owners of `itemIndex` if `copies` are all that it owns. Must precede
  /// the update of its bundle.
  private void removeOwner(int owner, int itemIndex, int copies) {
    if (getOwnedCopyCount(owner, itemIndex) == copies) {
      int position = countOwnersBefore(owner, itemIndex);
      ownerCounts[itemIndex]--;
      System.arraycopy(
          owners[itemIndex],
          position + 1,
          owners[itemIndex],
          position,
          ownerCounts[itemIndex] - position);
    }
    unallocatedCounts[itemIndex] -= tree.isLeaf(owner) ? 0 : copies;
  }

  private void addToBundle(int node, int itemIndex, int copies) {
    goodCounts[node] += copies;
    if (copyCounts != null) {
      copyCounts[node][itemIndex] += copies;
    }
    if (copyCounts == null || copyCounts[node][itemIndex] == copies) {
      if (itemCounts[node] == heldItems[node].length) {
        heldItems[node] = Arrays.copyOf(heldItems[node], 2 * itemCounts[node] + 2);
      }
      heldItems[node][itemCounts[node]++] = itemIndex;
    }
  }

  private void removeFromBundle(int node, int itemIndex, int copies) {
    goodCounts[node] -= copies;
    if (copyCounts != null) {
      copyCounts[node][itemIndex] -= copies;
    }
    if (copyCounts == null || copyCounts[node][itemIndex] == 0) {
      int position = 0;
      while (heldItems[node][position] != itemIndex) {
        position++;
      }
      heldItems[node][position] = heldItems[node][--itemCounts[node]];
    }
  }
}
