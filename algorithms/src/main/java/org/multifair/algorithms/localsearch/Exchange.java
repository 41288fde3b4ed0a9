package org.multifair.algorithms.localsearch;

/// A move: `giver` gives `taker` `copies` of `item`, and receives `returnCopies` of `returnItem`.
/// Both are item indices. The root stands for the unallocated goods.
///
/// @param returnItem [#NO_ITEM] for a one-way transfer
record Exchange(int giver, int taker, int item, int copies, int returnItem, int returnCopies) {
  static final int NO_ITEM = -1;

  /// Returns the exchange of one copy of `item` for one of `returnItem`, or for nothing.
  static Exchange of(int giver, int taker, int item, int returnItem) {
    return new Exchange(giver, taker, item, 1, returnItem, returnItem == NO_ITEM ? 0 : 1);
  }

  Exchange multiplyCopies(int factor) {
    return new Exchange(giver, taker, item, copies * factor, returnItem, returnCopies * factor);
  }

  /// Returns the exchange that undoes this one.
  Exchange reversed() {
    return new Exchange(
        /* giver= */ taker, /* taker= */ giver, item, copies, returnItem, returnCopies);
  }

  /// Returns the number of copies moved of `itemIndex`, which must be `item` or `returnItem`.
  int getCopyCount(int itemIndex) {
    return itemIndex == item ? copies : returnCopies;
  }
}
