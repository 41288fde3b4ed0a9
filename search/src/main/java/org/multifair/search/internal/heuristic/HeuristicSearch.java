package org.multifair.search.internal.heuristic;

import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.multifair.model.Alpha;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;
import org.multifair.search.internal.enumeration.InstanceEdits;

/// One round of stochastic local search for counterexamples: sampling, simulated annealing and
/// growth. Work is counted in steps, so the seed alone determines the result.
public final class HeuristicSearch {
  // With these step limits, a round takes about a second.
  private static final long STEPS_TO_SAMPLE = 40_000_000;
  private static final long STEPS_TO_GROW = 100_000_000;

  /// Keeps one slow template from using up the steps for sampling.
  private static final long STEPS_PER_TEMPLATE = STEPS_TO_SAMPLE / 100;

  // The cost of one run of the hunted algorithm, in StepCounter steps.
  public static final long STEPS_PER_RUN = 1000;
  private static final long STEPS_PER_UTILITY = 20;

  private static final int SMALL_TEMPLATES_PER_ROUND = 200;

  /// Where groups share bundles, one round in this many samples templates.
  private static final int ROUNDS_PER_STRUCTURED = 4;

  /// The first rounds grow for fewer steps, so that even a short hunt has an answer.
  private static final int ROUNDS_TO_FULL_LENGTH = 8;

  /// A large scope has more sizes to reach, so it grows once more per this number of utilities.
  private static final int UTILITIES_PER_GROWTH = 250;

  /// Keeps a round short even in a huge scope.
  private static final int MAX_GROWTHS = 3;

  // Many short runs with a fixed pattern find far more than a few long unconstrained ones.
  private static final int SAMPLES_PER_TEMPLATE = 40;
  private static final int STALL_LIMIT = 30;
  private static final int UNFAIR_STALL_LIMIT = 3 * STALL_LIMIT;
  private static final int LONG_STALL_LIMIT = 400;

  /// A larger candidate is followed only if its α is below this multiple of the current one.
  private static final double ENLARGE_ALPHA_FACTOR = 0.98;

  /// The factor by which rounding to small integers may increase a worst case's α.
  private static final double ROUNDING_LOSS = 1.0005;

  /// Lets an α compare as no higher than itself despite rounding errors.
  private static final double TOLERANCE = 1 + 1e-12;

  /// The target for α = 0: targets are strict bounds, and no positive α is below this value.
  private static final double NEAR_ZERO = 1e-30;

  private final SearchSpace space;
  private final SplittableRandom random;
  private final StepCounter stepCounter;
  private final Sampler sampler;
  private final Annealer annealer;
  private final ParetoFront<ScoredCandidate> front =
      new ParetoFront<>(ScoredCandidate::getSizeAndAlpha);

  /// A search under a stricter condition, which leads to large instances where a weak one fails.
  private Optional<HeuristicSearch> guide = Optional.empty();

  /// Whether groups share bundles. Their members must then disagree, so structure rarely helps.
  private boolean sharesBundles;

  private HeuristicSearch(
      SearchSpace space,
      Function<StepCounter, AlphaEvaluator> evaluator,
      SplittableRandom random,
      CancellationToken cancellationToken) {
    this.space = space;
    this.random = random;
    stepCounter = new StepCounter(cancellationToken);
    sampler = new Sampler(space, random);
    annealer = new Annealer(space, evaluator.apply(stepCounter), random, stepCounter);
  }

  /// Returns a search for instances that have no fair allocation.
  public static HeuristicSearch forExistence(
      SearchSpace space,
      Condition condition,
      SplittableRandom random,
      CancellationToken cancellationToken) {
    HeuristicSearch heuristic =
        new HeuristicSearch(
            space,
            stepCounter ->
                AlphaEvaluator.forBestAlpha(
                    condition, space.direction(), space.normalized(), stepCounter),
            random,
            cancellationToken);
    heuristic.sharesBundles = ComparisonSchedule.sharesBundles(condition);
    heuristic.guide =
        SiblingRule.detect(condition)
            .filter(rule -> space.direction() == Direction.GOODS && rule.addsAnItem())
            .map(rule -> Notion.of(rule.estimate(), Relaxation.WEF1))
            .map(stricter -> forExistence(space, stricter, random, cancellationToken));
    return heuristic;
  }

  /// Returns a search for instances with an allocation that meets `given` but not `condition`.
  public static HeuristicSearch forImplication(
      SearchSpace space,
      Condition given,
      Condition condition,
      SplittableRandom random,
      CancellationToken cancellationToken) {
    return new HeuristicSearch(
        space,
        stepCounter ->
            new MinAlphaByLeaves(
                given, condition, space.direction(), space.normalized(), stepCounter),
        random,
        cancellationToken);
  }

  /// Returns a search for instances where `algorithmAlpha` < 1 and, if `whileFairExists`, some
  /// allocation is fair.
  public static HeuristicSearch forAlgorithm(
      Function<Instance, Alpha> algorithmAlpha,
      long stepsPerRun,
      boolean whileFairExists,
      SearchSpace space,
      Condition condition,
      SplittableRandom random,
      CancellationToken cancellationToken) {
    Function<StepCounter, AlphaEvaluator> evaluator =
        stepCounter -> {
          AlphaEvaluator best =
              AlphaEvaluator.forBestAlpha(
                  condition, space.direction(), space.normalized(), stepCounter);
          return (candidate, cutoff) -> {
            stepCounter.addSteps(
                stepsPerRun
                    + STEPS_PER_UTILITY * candidate.root().leafCount * candidate.countItems());
            double alpha = algorithmAlpha.apply(space.toInstance(candidate)).doubleValue();
            boolean hasNoFairAllocation =
                whileFairExists
                    && alpha < Math.min(cutoff, AlphaEvaluator.UNFAIR)
                    && best.evaluate(candidate, AlphaEvaluator.UNFAIR) < AlphaEvaluator.UNFAIR;
            return hasNoFairAllocation ? cutoff : alpha;
          };
        };
    return new HeuristicSearch(space, evaluator, random, cancellationToken);
  }

  /// Returns the first apparent counterexample of `round`, unsimplified.
  public Optional<Instance> findFirst(long round) {
    sampleTemplates(round, AlphaEvaluator.UNFAIR);
    return getLowestBelow(AlphaEvaluator.UNFAIR);
  }

  /// Returns the apparent counterexample with the lowest α that sampling finds, unsimplified.
  public Optional<Instance> sampleWorst(long round) {
    sampleTemplates(round, NEAR_ZERO);
    return getLowestBelow(AlphaEvaluator.UNFAIR);
  }

  /// Continues from [#sampleWorst], and returns the simplified worst instances of each size, by
  /// increasing α.
  public List<Instance> growWorst(long round) {
    long utilities = (long) space.maxLeaves() * space.maxItems();
    long growths = Math.min(MAX_GROWTHS, 1 + utilities / UTILITIES_PER_GROWTH);
    long length = Math.min(round + 1, ROUNDS_TO_FULL_LENGTH);
    growRandomly(growths * STEPS_TO_GROW * length / ROUNDS_TO_FULL_LENGTH);
    enlargeGreedily(growths * STEPS_TO_GROW * length / ROUNDS_TO_FULL_LENGTH);
    ParetoFront<ScoredCandidate> simplified = new ParetoFront<>(ScoredCandidate::getSizeAndAlpha);
    front.listBelow(AlphaEvaluator.UNFAIR).forEach(found -> simplified.offer(lowerAlpha(found)));
    return simplified.listBelow(AlphaEvaluator.UNFAIR).stream()
        .map(found -> toInstance(found.candidate()))
        .toList();
  }

  /// Returns the instance with the lowest α so far, even if fair; empty if no α was below
  /// [Annealer#MAX_START_ALPHA].
  public Optional<Instance> getLowest() {
    return getLowestBelow(Annealer.MAX_START_ALPHA);
  }

  private Optional<Instance> getLowestBelow(double cutoff) {
    return front.listBelow(cutoff).stream()
        .findFirst()
        .map(lowest -> toInstance(lowest.candidate()));
  }

  /// Returns whether the floating-point α of `instance` is below 1. The result is unverified.
  public boolean isApparentCounterexample(Instance instance) {
    return annealer.evaluate(space.toCandidate(instance), AlphaEvaluator.UNFAIR).isPresent();
  }

  /// Anneals the counterexample `found` within its pattern, and simplifies it.
  public Instance lowerAlpha(Instance found) {
    return annealer
        .evaluate(space.toCandidate(found), AlphaEvaluator.UNFAIR)
        .map(start -> toInstance(lowerAlpha(start).candidate()))
        .orElseGet(() -> InstanceEdits.scaleToIntegers(found));
  }

  private ScoredCandidate lowerAlpha(ScoredCandidate found) {
    ScoredCandidate annealed = annealer.annealWithinPattern(found, LONG_STALL_LIMIT, NEAR_ZERO);
    double threshold =
        Math.min(AlphaEvaluator.UNFAIR, Math.max(NEAR_ZERO, annealed.alpha() * ROUNDING_LOSS));
    return annealer
        .evaluate(createShrinker(threshold).simplify(annealed.candidate()), threshold)
        .orElse(annealed);
  }

  /// Returns a smaller and simpler apparent counterexample than `found`.
  public Instance shrink(Instance found) {
    Shrinker shrinker = createShrinker(AlphaEvaluator.UNFAIR);
    CandidateInstance start = space.toCandidate(found);
    CandidateInstance shrunk =
        shrinker.shrink(sharesBundles ? shrinker.roundEachRow(start) : start);
    return toInstance(sharesBundles ? shrinker.roundEachRow(shrunk) : shrunk);
  }

  /// Returns a simpler form of `found` whose α appears to be at most `alpha`.
  public Instance simplify(Instance found, Alpha alpha) {
    double threshold = Math.max(NEAR_ZERO, alpha.doubleValue() * TOLERANCE);
    return toInstance(createShrinker(threshold).simplify(space.toCandidate(found)));
  }

  private Shrinker createShrinker(double threshold) {
    return new Shrinker(space, annealer, random, stepCounter, threshold);
  }

  private Instance toInstance(CandidateInstance candidate) {
    return InstanceEdits.scaleToIntegers(space.toInstance(candidate));
  }

  /// Anneals this round's small templates and then random ones, until an α is below `target`.
  private void sampleTemplates(long round, double target) {
    if (round % 2 == 1 && guide.isPresent()) {
      guide.get().sampleTemplates(round, NEAR_ZERO);
      guide.get().growRandomly(STEPS_TO_GROW / 2);
      for (ScoredCandidate guideResult : guide.get().front.listBelow(AlphaEvaluator.UNFAIR)) {
        annealer
            .evaluate(guideResult.candidate(), Annealer.MAX_START_ALPHA)
            .ifPresent(start ->
                front.offer(annealer.annealAcrossPatterns(start, LONG_STALL_LIMIT, target)));
      }
      return;
    }
    long stepLimit = stepCounter.getStepCount() + STEPS_TO_SAMPLE;
    while (sharesBundles
        && (round + 1) % ROUNDS_PER_STRUCTURED != 0
        && stepCounter.isWithin(stepLimit)
        && !front.hasAnyBelow(target)) {
      annealer
          .evaluate(sampler.drawUnstructured(), Annealer.MAX_START_ALPHA)
          .ifPresent(
              start -> front.offer(annealer.annealWithinPattern(start, LONG_STALL_LIMIT, target)));
    }
    for (CandidateInstance template :
        SmallTemplates.listSlice(
            space, round * SMALL_TEMPLATES_PER_ROUND, SMALL_TEMPLATES_PER_ROUND)) {
      if (stepCounter.isWithin(stepLimit - STEPS_TO_SAMPLE / 2) && !front.hasAnyBelow(target)) {
        annealTemplate(template, target);
      }
    }
    while (stepCounter.isWithin(stepLimit) && !front.hasAnyBelow(target)) {
      annealTemplate(sampler.drawTemplate(), target);
    }
  }

  /// Anneals from the best of several random fillings of `template`.
  private void annealTemplate(CandidateInstance template, double target) {
    ScoredCandidate best = new ScoredCandidate(template, Annealer.MAX_START_ALPHA);
    long stepLimit = stepCounter.getStepCount() + STEPS_PER_TEMPLATE;
    for (int sample = 0;
        sample < SAMPLES_PER_TEMPLATE && best.alpha() >= target && stepCounter.isWithin(stepLimit);
        sample++) {
      best = annealer.evaluate(sampler.fillTemplate(template), best.alpha()).orElse(best);
    }
    if (best.alpha() < Annealer.MAX_START_ALPHA) {
      best = annealer.annealWithinPattern(best, STALL_LIMIT, target);
      front.offer(
          best.isUnfair() ? annealer.annealAcrossPatterns(best, UNFAIR_STALL_LIMIT, target) : best);
    }
  }

  /// Enlarges each worst instance for as long as some larger variant has a clearly lower α. Random
  /// moves seldom add exactly the leaves and items that a family's next member needs.
  private void enlargeGreedily(long steps) {
    SizeMoves moves = new SizeMoves(space, random);
    long stepLimit = stepCounter.getStepCount() + steps;
    for (ScoredCandidate start : front.listBelow(AlphaEvaluator.UNFAIR)) {
      // Numbers that are good enough at one size may not be at the next.
      Optional<ScoredCandidate> member =
          Optional.of(annealer.annealWithinPattern(start, LONG_STALL_LIMIT, NEAR_ZERO));
      while (member.isPresent() && !front.hasAnyBelow(NEAR_ZERO)) {
        double cutoff = member.get().alpha() * ENLARGE_ALPHA_FACTOR;
        member =
            moves.listUniformVariants(member.get().candidate()).stream()
                .flatMap(uniform -> moves.listLarger(uniform).stream())
                .takeWhile(_ -> stepCounter.isWithin(stepLimit))
                .map(larger -> annealer.evaluate(larger, cutoff))
                .flatMap(Optional::stream)
                .findFirst();
        member.ifPresent(front::offer);
      }
    }
  }

  /// Mutates the worst instances of each size into larger and smaller ones, for `steps` steps.
  private void growRandomly(long steps) {
    SizeMoves moves = new SizeMoves(space, random);
    long stepLimit = stepCounter.getStepCount() + steps;
    while (stepCounter.isWithin(stepLimit)
        && !front.hasAnyBelow(NEAR_ZERO)
        && front.hasAnyBelow(AlphaEvaluator.UNFAIR)) {
      List<ScoredCandidate> unfair = front.listBelow(AlphaEvaluator.UNFAIR);
      ScoredCandidate parent = unfair.get(random.nextInt(1 + random.nextInt(unfair.size())));
      ScoredCandidate best = new ScoredCandidate(parent.candidate(), Annealer.MAX_START_ALPHA);
      for (int tries = 1 << random.nextInt(5); tries > 0; tries--) {
        best = annealer.evaluate(moves.mutateSize(parent.candidate()), best.alpha()).orElse(best);
      }
      if (best.alpha() < Annealer.MAX_START_ALPHA) {
        front.offer(annealer.annealAcrossPatterns(best, STALL_LIMIT, NEAR_ZERO));
      }
    }
  }
}
