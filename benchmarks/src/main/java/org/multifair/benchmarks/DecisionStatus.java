package org.multifair.benchmarks;

import org.multifair.solver.Decision;

/// Whether a fair allocation exists, according to an engine or a baseline.
enum DecisionStatus {
  EXISTS("exists"),
  NONE("none"),
  UNKNOWN("unknown");

  private final String id;

  DecisionStatus(String id) {
    this.id = id;
  }

  static DecisionStatus of(Decision decision) {
    return switch (decision) {
      case Decision.Exists _ -> EXISTS;
      case Decision.None _ -> NONE;
      case Decision.Unknown _ -> UNKNOWN;
    };
  }

  @Override
  public String toString() {
    return id;
  }
}
