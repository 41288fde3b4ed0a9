package org.multifair.search.hunt;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Algorithm;
import org.multifair.algorithms.QuotaGuarantees;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.model.Allocation;
import org.multifair.model.Condition;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.search.internal.enumeration.PatternEnumerator;
import org.multifair.search.internal.symbolic.ProofPreconditions;
import org.multifair.search.run.Runner;

/// A search for a counterexample.
///
/// ```
/// Hunt.of(Target.EXISTENCE, Notion.AGNO_WEF1, Scope.upTo(5, 5).withNormalization()).run(Runner.local())
/// ```
///
/// @param worst whether to minimize α instead of stopping at the first counterexample
/// @param rounds the maximum number of heuristic rounds, each of about a second or less
/// @param algorithm replaces MWRR in the two MWRR targets: the name of an [Algorithm], or of an
///   [org.multifair.solver.Objective] to maximize. The exact method supports only MWRR.
/// @param usesTheorems whether the hunt may cite a [#findGuaranteedAlgorithm] and search by copying
///   leaves; false in journals of releases 0.1.0 and 0.2.0
/// @param given the premise of the target [Target#IMPLICATION]; otherwise null
public record Hunt(
    @JsonProperty("target") Target target,
    @JsonProperty("notion") Condition condition,
    @JsonProperty("scope") Scope scope,
    @JsonProperty("method") Method method,
    @JsonProperty("worst") boolean worst,
    @JsonProperty("seed") long seed,
    @JsonProperty("rounds") int rounds,
    @JsonProperty("proving") ProofOptions proofOptions,
    @JsonProperty("algorithm") String algorithm,
    @JsonProperty("usesTheorems") boolean usesTheorems,
    @JsonProperty("given") @Nullable Condition given) {
  static final String MWRR = "mwrr";

  /// What counts as a counterexample.
  public enum Target {
    /// MWRR's allocation is unfair. If Pareto optimality is asked, a dominated one has α = 0.
    MWRR("mwrr"),
    /// MWRR's allocation is unfair, although a fair one exists.
    MWRR_WHILE_FAIR_EXISTS("mwrr-while-fair-exists"),
    /// No complete allocation is fair.
    EXISTENCE("existence"),
    /// Some complete allocation meets the [Hunt#given] condition, and is unfair.
    IMPLICATION("implication");

    private final String id;

    Target(String id) {
      this.id = id;
    }

    /// Returns the name in options and in JSON.
    @Override
    public String toString() {
      return id;
    }
  }

  /// How to search. Only the exact method can prove that there is no counterexample.
  public enum Method {
    /// Exact where that is expected to finish; otherwise heuristic first.
    AUTO("auto"),
    /// Proofs over the reals, or over bounded integers; the smallest trees first.
    EXACT("exact"),
    /// Enumeration of small patterns, structured sampling, and simulated annealing.
    HEURISTIC("heuristic");

    private final String id;

    Method(String id) {
      this.id = id;
    }

    /// Returns the name in options and in JSON.
    @Override
    public String toString() {
      return id;
    }
  }

  public Hunt {
    if (rounds < 1) {
      throw new InputException("rounds must be at least 1, but was " + rounds);
    }
    // Absent from journals of release 0.1.0.
    proofOptions = Objects.requireNonNullElse(proofOptions, ProofOptions.FIRST_RELEASE);
    if (method == Method.HEURISTIC && (proofOptions.confirms() || proofOptions.keepsQueries())) {
      throw new InputException(
          "the method heuristic gives no proof to confirm or certify; use the method exact or auto");
    }
    algorithm = Objects.requireNonNullElse(algorithm, MWRR);
    if (!TargetAllocations.listAlgorithmNames().contains(algorithm)) {
      throw new InputException(
          "unknown algorithm \"%s\"; choose from %s"
              .formatted(algorithm, String.join(", ", TargetAllocations.listAlgorithmNames())));
    }
    if ((given != null) != (target == Target.IMPLICATION)) {
      throw new InputException(
          "only the target implication takes a given notion, and requires one, but target was %s and given was %s"
              .formatted(target, given));
    }
    if (!algorithm.equals(MWRR) && (target == Target.EXISTENCE || target == Target.IMPLICATION)) {
      throw new InputException(
          "algorithm %s requires the target mwrr, but target was %s".formatted(algorithm, target));
    }
    if (scope.direction() == Direction.CHORES && !TargetAllocations.supportsChores(algorithm)) {
      throw new UnsupportedFeatureException(
          algorithm
              + " is defined for goods, but the scope has chores; use mwrr, repair or leximin");
    }
    if (scope.utilities() != UtilityClass.ANY && readsOwnRows(condition, given)) {
      throw new UnsupportedFeatureException(
          "the utility class "
              + scope.utilities()
              + " is not defined for the internal nodes' rows, which the estimate own reads");
    }
    if (!algorithm.equals(MWRR) && needsProof(method, proofOptions)) {
      throw new UnsupportedFeatureException(
          "the exact method follows only MWRR, so it cannot prove, confirm or certify anything about "
              + algorithm
              + "; use the method auto or heuristic");
    }
  }

  /// Returns a hunt for an allocation that meets `given` but not `condition`; see [#of].
  public static Hunt ofImplication(Condition given, Condition condition, Scope scope) {
    return createDefault(Target.IMPLICATION, condition, scope, given);
  }

  /// Returns a hunt for the first counterexample, with the method auto, seed 1 and 2,000 rounds.
  public static Hunt of(Target target, Condition condition, Scope scope) {
    return createDefault(target, condition, scope, null);
  }

  private static Hunt createDefault(
      Target target, Condition condition, Scope scope, @Nullable Condition given) {
    return new Hunt(
        target,
        condition,
        scope,
        Method.AUTO,
        false,
        1,
        2000,
        ProofOptions.DEFAULT,
        MWRR,
        true,
        given);
  }

  public Hunt withMethod(Method newMethod) {
    return copyWith(copy -> copy.method = newMethod);
  }

  public Hunt forWorst() {
    return copyWith(copy -> copy.worst = true);
  }

  public Hunt withSeed(long newSeed) {
    return copyWith(copy -> copy.seed = newSeed);
  }

  public Hunt withRounds(int newRounds) {
    return copyWith(copy -> copy.rounds = newRounds);
  }

  public Hunt withProofOptions(ProofOptions newOptions) {
    return copyWith(copy -> copy.proofOptions = newOptions);
  }

  public Hunt withAlgorithm(String newAlgorithm) {
    return copyWith(copy -> copy.algorithm = newAlgorithm);
  }

  Hunt withoutTheorems() {
    return copyWith(copy -> copy.usesTheorems = false);
  }

  private Hunt copyWith(Consumer<Builder> edit) {
    Builder copy = new Builder(this);
    edit.accept(copy);
    return new Hunt(
        target,
        condition,
        scope,
        copy.method,
        copy.worst,
        copy.seed,
        copy.rounds,
        copy.proofOptions,
        copy.algorithm,
        copy.usesTheorems,
        given);
  }

  private static final class Builder {
    Method method;
    boolean worst;
    long seed;
    int rounds;
    ProofOptions proofOptions;
    String algorithm;
    boolean usesTheorems;

    Builder(Hunt hunt) {
      method = hunt.method;
      worst = hunt.worst;
      seed = hunt.seed;
      rounds = hunt.rounds;
      proofOptions = hunt.proofOptions;
      algorithm = hunt.algorithm;
      usesTheorems = hunt.usesTheorems;
    }
  }

  /// Returns an algorithm whose guarantee rules out counterexamples in the scope, if the hunt is to
  /// cite it instead of searching: only for goods, with the method auto, and no confirmation or
  /// certificate.
  public Optional<Algorithm> findGuaranteedAlgorithm() {
    if (!usesTheorems
        || scope.direction() == Direction.CHORES
        || given != null
        || method != Method.AUTO
        || needsProof(method, proofOptions)) {
      return Optional.empty();
    }
    Hierarchy tree = scope.createMostUnevenTree();
    return target == Target.EXISTENCE
        ? QuotaGuarantees.findGuaranteedAlgorithm(tree, condition)
        : TargetAllocations.findAlgorithm(algorithm)
            .filter(builtIn -> QuotaGuarantees.isGuaranteed(builtIn, tree, condition));
  }

  /// Returns whether the target is an algorithm, whose ties depend on the order of nodes and items.
  boolean runsAlgorithm() {
    return target == Target.MWRR || target == Target.MWRR_WHILE_FAIR_EXISTS;
  }

  /// Returns the conjunction of all conditions that a proof must encode, in the scope's direction.
  Condition getAllConditions() {
    return (given == null ? condition : given.and(condition)).forDirection(scope.direction());
  }

  /// Returns whether the hunt also ranges over a row for each internal node below the root.
  public boolean rangesOverOwnRows() {
    return readsOwnRows(condition, given);
  }

  private static boolean readsOwnRows(Condition condition, @Nullable Condition given) {
    return ProofPreconditions.readsOwnRows(given == null ? condition : given.and(condition));
  }

  static boolean needsProof(Method method, ProofOptions options) {
    return method == Method.EXACT || options.confirms() || options.keepsQueries();
  }

  /// Returns the patterns that an exact search must cover on `tree` with its own weights.
  PatternEnumerator listPatterns(Hierarchy tree, int itemCount) {
    PatternEnumerator.Ordering order =
        runsAlgorithm()
            ? PatternEnumerator.Ordering.SIBLINGS_AND_ITEMS
            : PatternEnumerator.Ordering.NONE;
    return new PatternEnumerator(
        tree, itemCount, scope.valuations(), scope.leafKinds(), scope.itemKinds(), order);
  }

  /// Returns the random generator of the unit with the index `unit`.
  SplittableRandom createRandom(long unit) {
    return new SplittableRandom(new SplittableRandom(seed).nextLong() ^ unit).split();
  }

  public HuntResult run(Runner runner) {
    HuntJob job = new HuntJob(this);
    return job.aggregate(runner.run(job));
  }

  /// Runs a heuristic hunt against `algorithm` in place of MWRR. It must be deterministic and
  /// thread-safe, and allocate every item.
  ///
  /// @param name identifies the algorithm in journals; change it when the code changes
  public HuntResult runAgainst(
      String name, Function<Instance, Allocation> algorithm, Runner runner) {
    HuntJob job = HuntJob.forAlgorithm(this, name, algorithm, false);
    return job.aggregate(runner.run(job));
  }
}
