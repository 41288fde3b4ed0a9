package org.multifair.search.internal.cdcl;

import java.util.Arrays;

/// Learns the first-UIP clause of a conflict, and minimizes it recursively as MiniSat does.
final class ConflictAnalysis {
  private static final byte NEEDED = 1;
  private static final byte IMPLIED = 2;
  private static final byte NOT_IMPLIED = 3;

  /// Bounds the recursion; a literal that would need a deeper one stays in the clause.
  private static final int MAX_MINIMIZATION_DEPTH = 200;

  private final Trail trail;
  private final ActivityHeap decisionOrder;
  private final Clause.Rules rules;

  /// Indexed by variable; 0 except for the first [#visitedCount] literals of [#visited].
  private byte[] marks = new byte[0];

  private int[] visited = new int[0];
  private int visitedCount;

  ConflictAnalysis(Trail trail, ActivityHeap decisionOrder, Clause.Rules rules) {
    this.trail = trail;
    this.decisionOrder = decisionOrder;
    this.rules = rules;
  }

  void ensureCapacity(int variableCount) {
    if (variableCount > marks.length) {
      marks = new byte[2 * variableCount];
      visited = new int[2 * variableCount];
    }
  }

  /// Returns the clause learned from `conflict`, and bumps the variables involved.
  ///
  /// Requires that `conflict` is false and has a literal of the current level, which is above 0.
  /// Only the result's first literal is of that level, and the second is of the backjump level.
  Clause analyze(Clause conflict, long conflictCount) {
    int unresolvedCount = markLiterals(conflict, conflictCount);
    int position = trail.size();
    while (true) {
      int literal = trail.get(--position);
      if (marks[literal >> 1] == NEEDED) {
        if (--unresolvedCount == 0) {
          break;
        }
        marks[literal >> 1] = IMPLIED;
        unresolvedCount += markLiterals(trail.getReason(literal), conflictCount);
      }
    }
    int[] literals = new int[visitedCount];
    int size = 0;
    literals[size++] = trail.get(position) ^ 1;
    for (int index = 0, initialCount = visitedCount; index < initialCount; index++) {
      int literal = visited[index];
      if (marks[literal >> 1] == NEEDED && trail.getLevelOf(literal) < trail.getLevel()) {
        if (isImplied(literal, 0)) {
          marks[literal >> 1] = IMPLIED;
        } else {
          literals[size++] = literal;
        }
      }
    }
    Clause learned =
        rules.deriveByResolution(Arrays.copyOf(literals, size), collectPremises(conflict));
    trail.moveLatestTo(learned, 1);
    return learned;
  }

  /// Marks the literals of `clause`, and returns how many new ones are of the current level.
  private int markLiterals(Clause clause, long conflictCount) {
    clause.lastUse = conflictCount;
    int currentLevelCount = 0;
    for (int index = 0; index < clause.size(); index++) {
      int literal = clause.get(index);
      if (marks[literal >> 1] == 0) {
        mark(literal, trail.getLevelOf(literal) == 0 ? IMPLIED : NEEDED);
        decisionOrder.bumpActivity(literal >> 1);
        currentLevelCount += trail.getLevelOf(literal) == trail.getLevel() ? 1 : 0;
      }
    }
    return currentLevelCount;
  }

  private void mark(int literal, byte mark) {
    marks[literal >> 1] = mark;
    visited[visitedCount++] = literal;
  }

  /// Returns whether the falsity of the other marked literals implies that of `literal`.
  private boolean isImplied(int literal, int depth) {
    if (trail.isDecision(literal) || depth > MAX_MINIMIZATION_DEPTH) {
      return false;
    }
    Clause reason = trail.getReason(literal);
    for (int index = 0; index < reason.size(); index++) {
      int other = reason.get(index);
      if (other >> 1 != literal >> 1) {
        if (marks[other >> 1] == 0) {
          boolean implied = trail.getLevelOf(other) == 0 || isImplied(other, depth + 1);
          mark(other, implied ? IMPLIED : NOT_IMPLIED);
        }
        if (marks[other >> 1] == NOT_IMPLIED) {
          return false;
        }
      }
    }
    return true;
  }

  /// Returns the implied literals' reasons in trail order, then `conflict`. Clears all marks.
  private Clause[] collectPremises(Clause conflict) {
    int count = 0;
    for (int index = 0; index < visitedCount; index++) {
      int literal = visited[index];
      if (marks[literal >> 1] == IMPLIED) {
        visited[count++] = trail.getPosition(literal);
      }
      marks[literal >> 1] = 0;
    }
    visitedCount = 0;
    Arrays.sort(visited, 0, count);
    Clause[] premises = new Clause[count + 1];
    for (int index = 0; index < count; index++) {
      premises[index] = trail.getReason(trail.get(visited[index]));
    }
    premises[count] = conflict;
    return premises;
  }
}
