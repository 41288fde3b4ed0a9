package org.multifair.search.internal.heuristic;

import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;

/// Minimizes α at a fixed size by simulated annealing at a constant temperature. It accepts a move
/// if its α is below a random threshold (Metropolis criterion).
final class Annealer {
  /// A candidate with a higher α is too far from a counterexample to start from.
  static final double MAX_START_ALPHA = 2.5;

  /// The mean relative increase of α that a move may make.
  private static final double TEMPERATURE = 0.003;

  /// A new best counts as progress only below this multiple of the last, so that runs terminate.
  private static final double PROGRESS_FACTOR = 0.998;

  // The cost of creating and projecting a candidate, in StepCounter steps.
  private static final int STEPS_PER_MOVE = 150;
  private static final long STEPS_PER_LEAF = 5;

  private final SearchSpace space;
  private final AlphaEvaluator evaluator;
  private final ValueMoves moves;
  private final SplittableRandom random;
  private final StepCounter stepCounter;

  Annealer(
      SearchSpace space,
      AlphaEvaluator evaluator,
      SplittableRandom random,
      StepCounter stepCounter) {
    this.space = space;
    this.evaluator = evaluator;
    this.random = random;
    this.stepCounter = stepCounter;
    moves = new ValueMoves(space, random);
  }

  /// Returns `candidate`, projected into the space, with its α if that is below `cutoff`.
  Optional<ScoredCandidate> evaluate(CandidateInstance candidate, double cutoff) {
    stepCounter.addSteps(STEPS_PER_MOVE + STEPS_PER_LEAF * candidate.root().leafCount);
    return space
        .project(candidate)
        .filter(_ -> stepCounter.isActive())
        .map(projected -> new ScoredCandidate(projected, evaluator.evaluate(projected, cutoff)))
        .filter(scored -> scored.alpha() < cutoff);
  }

  /// Anneals with the pattern fixed, until α < `target` or `stallLimit` moves bring no progress.
  ScoredCandidate annealWithinPattern(ScoredCandidate start, int stallLimit, double target) {
    return anneal(start, moves::mutateWithinPattern, stallLimit, target);
  }

  /// Anneals with moves that may also change which leaves and items are equal.
  ScoredCandidate annealAcrossPatterns(ScoredCandidate start, int stallLimit, double target) {
    return anneal(start, moves::mutateAcrossPatterns, stallLimit, target);
  }

  private ScoredCandidate anneal(
      ScoredCandidate start, UnaryOperator<CandidateInstance> move, int stallLimit, double target) {
    ScoredCandidate best = start;
    ScoredCandidate current = start;
    for (int stalledMoves = 0;
        stalledMoves < stallLimit && best.alpha() >= target && stepCounter.isActive();
        stalledMoves++) {
      double allowedFactor = 1 - TEMPERATURE * StrictMath.log(1 - random.nextDouble());
      current =
          evaluate(move.apply(current.candidate()), current.alpha() * allowedFactor)
              .orElse(current);
      stalledMoves = current.alpha() < best.alpha() * PROGRESS_FACTOR ? 0 : stalledMoves;
      best = best.min(current);
    }
    return best;
  }
}
