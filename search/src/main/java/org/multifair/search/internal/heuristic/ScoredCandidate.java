package org.multifair.search.internal.heuristic;

/// A candidate with its floating-point α.
record ScoredCandidate(CandidateInstance candidate, double alpha) {
  boolean isUnfair() {
    return alpha < AlphaEvaluator.UNFAIR;
  }

  ParetoFront.SizeAndAlpha getSizeAndAlpha() {
    return new ParetoFront.SizeAndAlpha(candidate.root().leafCount, candidate.countItems(), alpha);
  }

  ScoredCandidate min(ScoredCandidate other) {
    return other.alpha < alpha ? other : this;
  }
}
