package org.multifair.search.internal.cdcl;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/// The assigned literals in order, with their levels and reasons, and the clauses' watch lists.
final class Trail {
  private boolean[] isAssigned = new boolean[0];
  private int[] literals = new int[0];
  private int[] positions = new int[0];
  private int[] levels = new int[0];
  private @Nullable Clause[] reasons = new Clause[0];
  private Watches[] watches = new Watches[0];
  private int[] levelStarts = new int[0];
  private int size;
  private int level;
  private int propagatedCount;

  /// The clauses that watch one literal, each with a blocker: a literal that satisfies it.
  private static final class Watches {
    Clause[] clauses = new Clause[4];
    int[] blockers = new int[4];
    int size;

    void add(Clause clause, int blocker) {
      if (size == blockers.length) {
        clauses = Arrays.copyOf(clauses, 2 * size);
        blockers = Arrays.copyOf(blockers, 2 * size);
      }
      clauses[size] = clause;
      blockers[size++] = blocker;
    }

    void remove(int index) {
      clauses[index] = clauses[--size];
      blockers[index] = blockers[size];
    }
  }

  void ensureCapacity(int variableCount) {
    if (variableCount <= literals.length) {
      return;
    }
    int oldLength = isAssigned.length;
    int capacity = 2 * variableCount;
    isAssigned = Arrays.copyOf(isAssigned, 2 * capacity);
    watches = Arrays.copyOf(watches, 2 * capacity);
    literals = Arrays.copyOf(literals, capacity);
    positions = Arrays.copyOf(positions, capacity);
    levels = Arrays.copyOf(levels, capacity);
    reasons = Arrays.copyOf(reasons, capacity);
    levelStarts = Arrays.copyOf(levelStarts, capacity + 1);
    for (int literal = oldLength; literal < 2 * capacity; literal++) {
      watches[literal] = new Watches();
    }
  }

  int size() {
    return size;
  }

  int get(int position) {
    return literals[position];
  }

  /// Returns the current decision level.
  int getLevel() {
    return level;
  }

  boolean isTrue(int literal) {
    return isAssigned[literal];
  }

  boolean isFalse(int literal) {
    return isAssigned[literal ^ 1];
  }

  int getLevelOf(int literal) {
    return levels[literal >> 1];
  }

  int getPosition(int literal) {
    return positions[literal >> 1];
  }

  boolean isDecision(int literal) {
    return reasons[literal >> 1] == null;
  }

  Clause getReason(int literal) {
    return Objects.requireNonNull(reasons[literal >> 1]);
  }

  void replaceReason(int literal, Clause reason) {
    reasons[literal >> 1] = reason;
  }

  void decide(int literal) {
    levelStarts[level++] = size;
    assign(literal, null);
  }

  void assign(int literal, @Nullable Clause reason) {
    isAssigned[literal] = true;
    levels[literal >> 1] = level;
    reasons[literal >> 1] = reason;
    positions[literal >> 1] = size;
    literals[size++] = literal;
  }

  /// Unassigns all literals above `targetLevel`, and passes each to `onUnassign`.
  void backtrackTo(int targetLevel, IntConsumer onUnassign) {
    while (size > levelStarts[targetLevel]) {
      isAssigned[literals[--size]] = false;
      onUnassign.accept(literals[size]);
    }
    level = targetLevel;
    propagatedCount = size;
  }

  /// Swaps into `target` the last falsified literal of `clause` at or after that index.
  void moveLatestTo(Clause clause, int target) {
    for (int index = target + 1; index < clause.size(); index++) {
      if (positions[clause.get(index) >> 1] > positions[clause.get(target) >> 1]) {
        clause.swap(target, index);
      }
    }
  }

  /// Returns the number of distinct levels, modulo 64, in `clause`: its literal block distance.
  int estimateLbd(Clause clause) {
    long levelBits = 0;
    for (int index = 0; index < clause.size(); index++) {
      levelBits |= 1L << getLevelOf(clause.get(index));
    }
    return Long.bitCount(levelBits);
  }

  /// Watches the first two literals of `clause`, which must be non-false or falsified last.
  void watchClause(Clause clause) {
    watches[clause.get(0)].add(clause, clause.get(1));
    watches[clause.get(1)].add(clause, clause.get(0));
  }

  void unwatchDeleted() {
    for (Watches watchList : watches) {
      for (int index = watchList.size - 1; index >= 0; index--) {
        if (watchList.clauses[index].isDeleted) {
          watchList.remove(index);
        }
      }
      Arrays.fill(watchList.clauses, watchList.size, watchList.clauses.length, null);
    }
  }

  /// Runs unit propagation with two watched literals. Returns a falsified clause, or null.
  @Nullable Clause propagate() {
    while (propagatedCount < size) {
      int falseLiteral = literals[propagatedCount++] ^ 1;
      Watches watchList = watches[falseLiteral];
      for (int index = watchList.size - 1; index >= 0; index--) {
        if (isAssigned[watchList.blockers[index]]) {
          continue;
        }
        Clause clause = watchList.clauses[index];
        if (clause.get(0) == falseLiteral) {
          clause.swap(0, 1);
        }
        int first = clause.get(0);
        watchList.blockers[index] = first;
        if (isAssigned[first]) {
          continue;
        }
        int replacement = 2;
        while (replacement < clause.size() && isFalse(clause.get(replacement))) {
          replacement++;
        }
        if (replacement < clause.size()) {
          clause.swap(1, replacement);
          watches[clause.get(1)].add(clause, first);
          watchList.remove(index);
        } else if (isFalse(first)) {
          return clause;
        } else {
          assign(first, clause);
        }
      }
    }
    return null;
  }
}
